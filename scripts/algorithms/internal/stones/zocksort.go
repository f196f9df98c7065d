package stones

import "math/rand/v2"

// Zocksort has DIET but not FLIP: ties always go to the low side. Many high keys and one low one make it quadratic.
func Zocksort[T any](s []T, compare Compare[T]) { quicksort(s, compare, partitionTiesLow) }

// partitionTiesLow first passes over ties, and is finished if that is all.
func partitionTiesLow[T any](s []T, compare Compare[T]) (from, to int) {
	parkRandomPivot(s)
	pivot, i, j := s[0], 1, len(s)-1
	for i <= j && compare(s[i], pivot) == 0 {
		i++
	}
	if i > j {
		return 0, len(s)
	}
	for ; ; i, j = i+1, j-1 {
		for i <= j && compare(s[i], pivot) <= 0 {
			i++
		}
		for i < j && compare(s[j], pivot) > 0 {
			j--
		}
		if i >= j {
			s[0], s[i-1] = s[i-1], s[0]
			return i - 1, i
		}
		s[i], s[j] = s[j], s[i]
	}
}

// partitionTiesHigh mirrors partitionTiesLow.
func partitionTiesHigh[T any](s []T, compare Compare[T]) (from, to int) {
	at, last := rand.IntN(len(s)), len(s)-1
	s[last], s[at] = s[at], s[last]
	pivot, i, j := s[last], 0, last-1
	for i <= j && compare(s[j], pivot) == 0 {
		j--
	}
	if i > j {
		return 0, len(s)
	}
	for ; ; i, j = i+1, j-1 {
		for i <= j && compare(s[j], pivot) >= 0 {
			j--
		}
		for i < j && compare(s[i], pivot) < 0 {
			i++
		}
		if i >= j {
			s[last], s[j+1] = s[j+1], s[last]
			return j + 1, j + 2
		}
		s[i], s[j] = s[j], s[i]
	}
}
