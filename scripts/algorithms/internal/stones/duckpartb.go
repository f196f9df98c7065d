package stones

import "slices"

// DuckpartB is mmapsort.Duckpart with DucksortB's partitions, which do not branch on a comparison.
func DuckpartB[T any](s []T, from, to int, compare Compare[T]) (start, end int) {
	duckpartB(s, from, to, compare, false)
	return gatherTies(s, from, to, compare)
}

// DuckselectB is DuckpartB for one element.
func DuckselectB[T any](s []T, rank int, compare Compare[T]) (start, end int) {
	return DuckpartB(s, rank, rank+1, compare)
}

func duckpartB[T any](s []T, from, to int, compare Compare[T], tiesHigh bool) {
	switch {
	case from >= min(to, len(s)) || to <= 0:
		return
	case len(s) <= leaf:
		insertionSort(s, compare)
		return
	case slices.IsSortedFunc(s, compare): // POET, which also ends a part that has only ties
		return
	}
	parkRandomPivot(s)
	pivot, bound := s[0], one(!tiesHigh)
	isHigh := func(e T) bool { return compare(e, pivot) >= bound }
	i, j := swapInBlocks(s, isHigh, func(e T) bool { return !isHigh(e) })
	for ; i <= j; i++ {
		for i <= j && isHigh(s[i]) {
			s[i], s[j] = s[j], s[i]
			j--
		}
	}
	s[0], s[j] = s[j], s[0]
	duckpartB(s[:j], from, to, compare, true)
	duckpartB(s[j+1:], from-j-1, to-j-1, compare, false)
}
