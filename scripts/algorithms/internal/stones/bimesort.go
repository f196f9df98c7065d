package stones

import "slices"

// Bimesort is Sedgewick's bitonic merge sort made stable. The left half ascends from the left and the right
// half from the right, so a merge works inwards from both ends, and has one check: whether they have met.
func Bimesort[T any](s []T, compare Compare[T]) { bime(s, slices.Clone(s), false, compare) }

// bime sorts dst, from the right if it is mirrored, and overwrites src, which starts as a copy of it.
func bime[T any](dst, src []T, mirrored bool, compare Compare[T]) {
	if len(dst) <= leaf {
		insertionSort(dst, compare)
		if mirrored {
			slices.Reverse(dst)
		}
		return
	}
	half := len(dst) / 2
	bime(src[:half], dst[:half], false, compare)
	bime(src[half:], dst[half:], true, compare)
	at, step := 0, 1
	if mirrored {
		at = len(dst) - 1
		step = -1
	}
	for i, j := 0, len(src)-1; i <= j; at += step {
		// Once the left half has run out, i is at the right half's greatest, whose ties must come from j.
		if compare(src[j], src[i]) < one(i >= half) {
			dst[at] = src[j]
			j--
		} else {
			dst[at] = src[i]
			i++
		}
	}
}
