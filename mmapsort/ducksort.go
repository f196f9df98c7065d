package mmapsort

import "slices"

// partitionPOET is Ducksort's. Instead of skipping ties it first checks for
// order, of which being all tied is a special case.
func partitionPOET[T any](s []T, pivot int, ties side, compare func(a, b T) int) int {
	if slices.IsSortedFunc(s, compare) {
		return finished
	}
	v, i, j := parkPivot(s, pivot, ties)
	return splitAround(s, v, i, j, ties, compare)
}

// partitionBranchless is DucksortB's. It notes the misplaced elements of a
// block at each end without branching on a comparison, and then swaps them in pairs.
func partitionBranchless[T any](s []T, pivot int, ties side, compare func(a, b T) int) int {
	if slices.IsSortedFunc(s, compare) {
		return finished
	}
	const block = 32
	var leftNotes, rightNotes [block]uint8
	var left, right []uint8
	v, i, j := parkPivot(s, pivot, ties)
	for bound := ties.bound(); j-i+1 >= 2*block; {
		if len(left) == 0 {
			n := 0
			for k, e := range s[i : i+block] {
				leftNotes[n] = uint8(k)
				n += one(compare(e, v) >= bound)
			}
			left = leftNotes[:n]
		}
		if len(right) == 0 {
			n := 0
			for k := range block {
				rightNotes[n] = uint8(k)
				n += one(compare(s[j-k], v) < bound)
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
	return splitAround(s, v, i, j, ties, compare)
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
