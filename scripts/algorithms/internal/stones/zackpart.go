package stones

// Zackpart is mmapsort.Duckpart with Zacksort's partitions, which flip in both branches.
func Zackpart[T any](s []T, from, to int, compare Compare[T]) (start, end int) {
	flipping[T]{compare, true}.sort(s, from, to, false)
	return gatherTies(s, from, to, compare)
}

// Zuckpart is the same with Zucksort's, which flip only in the branch that has the ties.
func Zuckpart[T any](s []T, from, to int, compare Compare[T]) (start, end int) {
	flipping[T]{compare, false}.sort(s, from, to, false)
	return gatherTies(s, from, to, compare)
}

// Zackselect is Zackpart for one element.
func Zackselect[T any](s []T, rank int, compare Compare[T]) (start, end int) {
	return Zackpart(s, rank, rank+1, compare)
}

// Zuckselect is Zuckpart for one element.
func Zuckselect[T any](s []T, rank int, compare Compare[T]) (start, end int) {
	return Zuckpart(s, rank, rank+1, compare)
}

type flipping[T any] struct {
	compare Compare[T]
	both    bool
}

func (f flipping[T]) sort(s []T, from, to int, tiesHigh bool) {
	if from >= min(to, len(s)) || to <= 0 {
		return
	}
	if len(s) <= leaf {
		insertionSort(s, f.compare)
		return
	}
	split := partitionTiesLow[T]
	if tiesHigh {
		split = partitionTiesHigh[T]
	}
	start, end := split(s, f.compare)
	f.sort(s[:start], from, to, !f.both || !tiesHigh)
	f.sort(s[end:], from-end, to-end, f.both && !tiesHigh)
}

// gatherTies brings all ties of a sorted range's ends next to it, and returns the range with them.
func gatherTies[T any](s []T, from, to int, compare Compare[T]) (start, end int) {
	start = from
	end = to
	for i := range s {
		if mirror := from - 1 - i; mirror >= 0 && compare(s[mirror], s[from]) == 0 {
			start--
			s[mirror], s[start] = s[start], s[mirror]
		}
		if at := to + i; at < len(s) && compare(s[at], s[to-1]) == 0 {
			s[at], s[end] = s[end], s[at]
			end++
		}
	}
	return start, end
}
