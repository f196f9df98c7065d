package stones

import "math/rand/v2"

// Quicksort3 collects the pivot's ties in a third part, at the cost of further tests and moves.
func Quicksort3[T any](s []T, compare Compare[T]) { quicksort(s, compare, partitionInThree) }

// partitionInThree parks ties at both ends while it scans, and then swaps them to the middle.
func partitionInThree[T any](s []T, compare Compare[T]) (from, to int) {
	pivot := s[rand.IntN(len(s))]
	left, i, j, right := 0, 0, len(s)-1, len(s)-1
	for {
		for ; i <= j; i++ {
			if c := compare(s[i], pivot); c > 0 {
				break
			} else if c == 0 {
				s[left], s[i] = s[i], s[left]
				left++
			}
		}
		for ; i < j; j-- {
			if c := compare(s[j], pivot); c < 0 {
				break
			} else if c == 0 {
				s[right], s[j] = s[j], s[right]
				right--
			}
		}
		if i >= j {
			break
		}
		s[i], s[j] = s[j], s[i]
		i++
		j--
	}
	lesser, greater := i-left, right+1-i
	swapEnds(s[:i], min(left, lesser))
	swapEnds(s[i:], min(len(s)-1-right, greater))
	return lesser, len(s) - greater
}

func swapEnds[T any](s []T, n int) {
	for i := range n {
		s[i], s[len(s)-n+i] = s[len(s)-n+i], s[i]
	}
}
