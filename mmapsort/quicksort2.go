package mmapsort

// partitionEvenly is Quicksort2's, the baseline. Both scans stop at ties, so
// the halves are balanced on any input, but tied data is never finished early.
func partitionEvenly[T any](s []T, pivot int, _ side, compare func(a, b T) int) int {
	s[0], s[pivot] = s[pivot], s[0]
	v, i, j := s[0], 1, len(s)-1
	for ; ; i, j = i+1, j-1 {
		for i <= j && compare(s[i], v) < 0 {
			i++
		}
		for i <= j && compare(s[j], v) > 0 {
			j--
		}
		if i >= j {
			s[0], s[j] = s[j], s[0]
			return j
		}
		s[i], s[j] = s[j], s[i]
	}
}
