package mmapsort

import "slices"

// A tunedKernel is the default's for a comparison that does not branch: a sliceKernel with large leaves, which it
// sorts through scratch space. Its loops do not branch on a comparison, and keep two in flight.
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

// mergeHalves merges from both ends at once.
// Each end fills half of dst, so neither can leave src.
func mergeHalves[T any](dst, src []T, compare func(a, b T) int) {
	half, last := len(src)/2, len(src)-1
	a, aLast := 0, half-1
	for o := range half {
		b, bLast := half+o-a, last-o+half-1-aLast
		takeB := one(compare(src[b], src[a]) < 0)
		dst[o] = src[a+(b-a)&-takeB]
		a += 1 - takeB
		takeA := one(compare(src[bLast], src[aLast]) < 0)
		dst[last-o] = src[bLast+(aLast-bLast)&-takeA]
		aLast -= takeA
	}
	switch odd := len(src) % 2; {
	case uint(aLast+1-a) > uint(odd): // the ends passed each other: the comparison contradicts itself
		mergeUp(dst, src[:half], src[half:], compare)
	case odd == 1:
		dst[half] = src[a+(2*half-2*a)*(a-aLast)] // what is left of the first half, or else of the second
	}
}

// merge goes in rounds of as many elements as the shorter input has, which the
// gap before an input within the output always has room for.
func (k tunedKernel[T]) merge(d direction, to, a, b span) {
	for n := min(a.n, b.n) &^ 1; n >= 4*sliceLeaf; n = min(a.n, b.n) &^ 1 {
		fromA, ok := k.mergeTwice(d, to, a, b, n/2)
		if !ok {
			break
		}
		to = to.without(d, n)
		a = a.without(d, fromA)
		b = b.without(d, n-fromA)
	}
	k.sliceKernel.merge(d, to, a, b)
}

// mergeTwice merges two stretches of n elements side by side, and returns how many came from a.
// It fails if the comparison contradicts itself.
func (k tunedKernel[T]) mergeTwice(d direction, to, a, b span, n int) (fromA int, ok bool) {
	dst, x, y, compare := k.view(to.at, to.n), k.view(a.at, a.n), k.view(b.at, b.n), k.compare
	o, step := to.walk(d)
	i, _ := a.walk(d)
	j, _ := b.walk(d)
	start, flip := i, one(d == down)
	iCut, jCut := cutMerge(n, n, n, func(p, q int) bool { return one(compare(y[j+q*step], x[i+p*step]) < 0) != flip })
	i2, j2 := i+iCut*step, j+jCut*step
	for end := o + n*step; o != end; o += step {
		takeB := one(compare(y[j], x[i]) < 0) ^ flip
		dst[o] = *[2]*T{&x[i], &y[j]}[takeB&1]
		i += step & (takeB - 1)
		j += step & -takeB
		takeB = one(compare(y[j2], x[i2]) < 0) ^ flip
		dst[o+n*step] = *[2]*T{&x[i2], &y[j2]}[takeB&1]
		i2 += step & (takeB - 1)
		j2 += step & -takeB
	}
	return (i2 - start) * step, i == start+iCut*step
}

// without returns what is left of s once a merge has taken n elements.
func (s span) without(d direction, n int) span { return run(s.at+n*one(d == up), s.n-n) }
