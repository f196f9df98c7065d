package mmapsort

import "math/rand/v2"

// Storksort writes the elements of src to dst in ascending order, stably, and leaves src in disorder.
// It takes a buffer of half of them, and O(N log D) comparisons for D distinct keys. Like copy, it sorts only
// as many as both slices have, and returns that number. They must not overlap.
func Storksort[T any](dst, src []T, compare func(a, b T) int) int {
	n := min(len(dst), len(src))
	stork(dst[:n], src[:n], make([]T, n/2), low, compare)
	return n
}

// stork moves only the smaller part of each partition to the buffer. That is sorted first, with the
// space that it has left as its own buffer. Each leaf is sent to its place in dst.
//
//	AC b  →  Ac B
func stork[T any](dst, data, buffer []T, ties side, compare func(a, b T) int) {
	for ; len(data) > sliceLeaf; ties = !ties { // FLIP
		pivot, bound := data[rand.IntN(len(data))], ties.bound()
		var lows, tied int
		for _, e := range data {
			c := compare(e, pivot)
			lows += one(c < bound)
			tied += one(c == 0)
		}
		if tied == len(data) {
			copy(dst, data)
			return
		}
		lowsMove := lows <= len(data)-lows
		stay, moved := data[:0], buffer[:0:min(lows, len(data)-lows)]
		for _, e := range data {
			if compare(e, pivot) < bound == lowsMove && len(moved) < cap(moved) {
				moved = append(moved, e)
			} else {
				stay = append(stay, e)
			}
		}
		movedTo, stayTo := dst[:len(moved)], dst[len(moved):]
		if !lowsMove {
			stayTo = dst[:len(stay)]
			movedTo = dst[len(stay):]
		}
		stork(movedTo, moved, data[len(stay):], !ties, compare)
		dst = stayTo
		data = stay
	}
	copy(dst, data)
	insertionSort(dst, compare)
}
