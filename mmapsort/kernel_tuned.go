package mmapsort

import "slices"

// A tunedKernel is the default's: a sliceKernel with large leaves, which it
// sorts through scratch space without a branch on any comparison.
type tunedKernel[T any] struct {
	*sliceKernel[T]
	scratch []T
}

// scratchShare keeps the scratch space and a buffer of a seventh within 15% of the data.
const scratchShare = 180

func newTunedKernel[T any](k *sliceKernel[T], n int) tunedKernel[T] {
	return tunedKernel[T]{k, make([]T, max(n/scratchShare, sliceLeaf))}
}

func (k tunedKernel[T]) leafSize() int { return len(k.scratch) }

func (k tunedKernel[T]) fork() kernel {
	return tunedKernel[T]{k.sliceKernel, make([]T, len(k.scratch))}
}

func (k tunedKernel[T]) sortLeaf(at, n int) {
	if s := k.view(at, n); !slices.IsSortedFunc(s, k.compare) {
		sortInto(s, k.scratch[:copy(k.scratch, s)], k.compare)
	}
}

// sortInto sorts dst, and overwrites src, which starts as a copy of it.
func sortInto[T any](dst, src []T, compare func(a, b T) int) {
	switch half := len(dst) / 2; {
	case len(dst) == 2:
		swap := one(compare(src[1], src[0]) < 0)
		dst[0], dst[1] = src[swap], src[1-swap]
	case len(dst) > 2:
		sortInto(src[:half], dst[:half], compare)
		sortInto(src[half:], dst[half:], compare)
		mergeHalves(dst, src, compare)
	}
}

// mergeHalves merges from both ends at once, so that two comparisons are in
// flight. Each end fills half of dst, so neither can leave src.
func mergeHalves[T any](dst, src []T, compare func(a, b T) int) {
	half, last := len(src)/2, len(src)-1
	a, aLast := 0, half-1
	for o := range half {
		b, bLast := half+o-a, last-o+half-1-aLast
		takeB := one(compare(src[b], src[a]) < 0)
		dst[o], a = src[a+(b-a)&-takeB], a+1-takeB
		takeA := one(compare(src[bLast], src[aLast]) < 0)
		dst[last-o], aLast = src[bLast+(aLast-bLast)&-takeA], aLast-takeA
	}
	switch odd := len(src) % 2; {
	case uint(aLast+1-a) > uint(odd): // the ends passed each other: the comparison contradicts itself
		mergeUp(dst, src[:half], src[half:], compare)
	case odd == 1:
		dst[half] = src[a+(2*half-2*a)*(a-aLast)] // what is left of the first half, or else of the second
	}
}
