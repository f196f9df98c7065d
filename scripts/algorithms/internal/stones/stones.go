// Package stones has the stepping stones of the paper: the algorithms that its results
// compare its own with, and those that lead up to them. They are only for the benchmark.
package stones

// A Compare is as for slices.SortFunc.
type Compare[T any] = func(a, b T) int

// leaf is the most elements that are sorted by insertion, as in package mmapsort.
const leaf = 16

func insertionSort[T any](s []T, compare Compare[T]) {
	for i := 1; i < len(s); i++ {
		v, j := s[i], i
		for ; j > 0 && compare(v, s[j-1]) < 0; j-- {
			s[j] = s[j-1]
		}
		s[j] = v
	}
}

// A partition splits s about a random pivot. It returns the range s[from:to] that is then in its final place.
type partition[T any] func(s []T, compare Compare[T]) (from, to int)

// quicksort recurses into the smaller part only, so that even a quadratic run keeps a shallow stack.
func quicksort[T any](s []T, compare Compare[T], split partition[T]) {
	for len(s) > leaf {
		from, to := split(s, compare)
		small, large := s[:from], s[to:]
		if len(small) > len(large) {
			small, large = large, small
		}
		quicksort(small, compare, split)
		s = large
	}
	insertionSort(s, compare)
}

// knuthMerge checks only the input that it has taken from. Ties go to a. b may be the end of dst.
func knuthMerge[T any](dst, a, b []T, compare Compare[T]) {
	for i, j := 0, 0; ; {
		if compare(b[j], a[i]) < 0 {
			dst[i+j] = b[j]
			j++
			if j == len(b) {
				copy(dst[i+j:], a[i:])
				return
			}
		} else {
			dst[i+j] = a[i]
			i++
			if i == len(a) {
				copy(dst[i+j:], b[j:])
				return
			}
		}
	}
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
