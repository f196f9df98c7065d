package stones

// Quicksort2B is Quicksort2 in blocks: it notes the elements at which each scan would stop without branching, and then swaps them in pairs.
func Quicksort2B[T any](s []T, compare Compare[T]) { quicksort(s, compare, partitionInBlocks) }

func partitionInBlocks[T any](s []T, compare Compare[T]) (from, to int) {
	parkRandomPivot(s)
	pivot := s[0]
	i, j := swapInBlocks(s, func(e T) bool { return compare(e, pivot) >= 0 }, func(e T) bool { return compare(e, pivot) <= 0 })
	return stopAtTies(s, i, j, compare)
}

// swapInBlocks partitions all but the first element, until no more than two blocks are left from i to j.
func swapInBlocks[T any](s []T, goesRight, goesLeft func(T) bool) (i, j int) {
	const block = 32
	var leftNotes, rightNotes [block]uint8
	var left, right []uint8
	i = 1
	j = len(s) - 1
	for j-i+1 >= 2*block {
		if len(left) == 0 {
			n := 0
			for k := range block {
				leftNotes[n] = uint8(k)
				n += one(goesRight(s[i+k]))
			}
			left = leftNotes[:n]
		}
		if len(right) == 0 {
			n := 0
			for k := range block {
				rightNotes[n] = uint8(k)
				n += one(goesLeft(s[j-k]))
			}
			right = rightNotes[:n]
		}
		for ; len(left) > 0 && len(right) > 0; left, right = left[1:], right[1:] {
			x, y := i+int(left[0]), j-int(right[0])
			s[x], s[y] = s[y], s[x]
		}
		i += block * one(len(left) == 0)
		j -= block * one(len(right) == 0)
	}
	return i, j
}
