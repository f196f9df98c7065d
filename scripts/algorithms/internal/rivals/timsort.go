package rivals

import "slices"

// Timsort sorts data stably, with a buffer of half its size. compare is as for slices.SortStableFunc.
// Runs wait on a stack, and are merged so that their lengths grow at least like Fibonacci numbers from the top down.
func Timsort[T any](data []T, compare func(a, b T) int) {
	s := newSorter(data, compare)
	var stack []run
	mergeAt := func(i int) {
		stack[i] = s.merge(stack[i], stack[i+1])
		stack = slices.Delete(stack, i+1, i+2)
	}
	for from := 0; from < len(data); from = stack[len(stack)-1].to {
		stack = append(stack, s.nextRun(from))
		for breaksRule(stack) {
			mergeAt(nextMerge(stack))
		}
	}
	for len(stack) > 1 {
		mergeAt(nextMerge(stack))
	}
}

// breaksRule tells whether the top of the stack breaks Timsort's rule:
// each run must be longer than the run above it, and than the two runs above it together.
func breaksRule(stack []run) bool {
	length := func(depth int) int { return stack[len(stack)-1-depth].length() }
	return len(stack) > 1 && length(1) <= length(0) ||
		len(stack) > 2 && length(2) <= length(1)+length(0) ||
		len(stack) > 3 && length(3) <= length(2)+length(1)
}

// nextMerge returns the lower index of the two runs to merge: the second run from the top, and its shorter neighbour.
func nextMerge(stack []run) int {
	second := len(stack) - 2
	if second > 0 && stack[second-1].length() < stack[second+1].length() {
		return second - 1
	}
	return second
}
