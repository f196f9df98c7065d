package stones

// Quicksort2B is Quicksort2 in blocks: it notes the elements at which each scan would stop without branching, and then swaps them in pairs.
func Quicksort2B[T any](s []T, compare Compare[T]) { quicksort(s, compare, partitionInBlocks) }

func partitionInBlocks[T any](s []T, compare Compare[T]) (from, to int) {
	const block = 32
	var leftNotes, rightNotes [block]uint8
	var left, right []uint8
	parkRandomPivot(s)
	pivot, i, j := s[0], 1, len(s)-1
	for j-i+1 >= 2*block {
		if len(left) == 0 {
			n := 0
			for k := range block {
				leftNotes[n] = uint8(k)
				n += one(compare(s[i+k], pivot) >= 0)
			}
			left = leftNotes[:n]
		}
		if len(right) == 0 {
			n := 0
			for k := range block {
				rightNotes[n] = uint8(k)
				n += one(compare(s[j-k], pivot) <= 0)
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
	return stopAtTies(s, i, j, compare)
}
