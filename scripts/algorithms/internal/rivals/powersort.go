package rivals

// Powersort sorts data stably, with a buffer of half its size. compare is as for slices.SortStableFunc.
// Each boundary between two runs gets a power, which is its depth in a balanced tree over all the data.
// Deeper boundaries are merged away first, which is nearly the cheapest order of merges.
func Powersort[T any](data []T, compare func(a, b T) int) {
	// A waiting run has the power of the boundary at its right end.
	type waiting struct {
		run
		power int
	}
	s := newSorter(data, compare)
	var stack []waiting
	current := s.nextRun(0)
	mergeDeeperThan := func(power int) {
		for len(stack) > 0 && stack[len(stack)-1].power > power {
			current = s.merge(stack[len(stack)-1].run, current)
			stack = stack[:len(stack)-1]
		}
	}
	for current.to < len(data) {
		next := s.nextRun(current.to)
		power := boundaryPower(current, next, len(data))
		mergeDeeperThan(power)
		stack = append(stack, waiting{current, power})
		current = next
	}
	mergeDeeperThan(0)
}

// boundaryPower returns the first binary place in which the midpoints of two runs differ, as fractions of n.
func boundaryPower(left, right run, n int) int {
	// The midpoints are a/2n and b/2n.
	a, b := left.from+left.to, right.from+right.to
	power := 1
	for ; a/n == b/n; power++ {
		a = a % n * 2
		b = b % n * 2
	}
	return power
}
