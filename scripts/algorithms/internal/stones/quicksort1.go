package stones

import "math/rand/v2"

// Quicksort1 is Hoare's. Both scans pass over ties, so all-tied data ends at once, but some tied inputs take quadratic time.
func Quicksort1[T any](s []T, compare Compare[T]) { quicksort(s, compare, partitionPastTies) }

func partitionPastTies[T any](s []T, compare Compare[T]) (from, to int) {
	at := rand.IntN(len(s))
	pivot, i, j := s[at], 0, len(s)-1
	for {
		for i < len(s) && compare(s[i], pivot) <= 0 {
			i++
		}
		for j >= 0 && compare(s[j], pivot) >= 0 {
			j--
		}
		if i > j {
			break
		}
		s[i], s[j] = s[j], s[i]
		i++
		j--
	}
	// What both scans have passed ties with the pivot, which joins that if it is not there.
	from = j + 1
	to = i
	if at < from {
		from--
		s[at], s[from] = s[from], s[at]
	} else if at >= to {
		s[at], s[to] = s[to], s[at]
		to++
	}
	return from, to
}
