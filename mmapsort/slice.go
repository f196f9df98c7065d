package mmapsort

import (
	"fmt"
	"slices"
)

const defaultForSlices = Squidsort2

// Slice sorts s in ascending order, stably, with a buffer of a seventh of its
// length. compare is as for slices.SortStableFunc; one without branches, such as
// a subtraction, is the fastest. For that, the algorithm is Squidsort2 over large leaves.
// For any other it is Squidsort1 in a buffer that is shared as in Frogsort3.
// Either way, ascending and descending input take a linear number of comparisons.
func Slice[T any](s []T, compare func(a, b T) int) {
	_ = SliceWith(s, compare, Options{}) // the defaults are valid
}

// SliceWith is Slice with a choice of algorithm, target and threads. With
// several threads, compare is called concurrently. It fails only on invalid options.
func SliceWith[T any](s []T, compare func(a, b T) int, options Options) error {
	m, err := options.method(defaultForSlices)
	if err != nil {
		return err
	}
	switch ascending := compare; options.Target {
	case AscLeft, AscRight:
	case DescLeft, DescRight:
		compare = func(a, b T) int { return ascending(b, a) }
	default:
		return fmt.Errorf("mmapsort: unknown target %d", options.Target)
	}
	switch {
	case len(s) <= sliceLeaf:
		insertionSort(s, compare)
	case m.sort == nil:
		quicksort(m.name, s, compare, options.Threads, nil)
	default:
		plain := newSliceKernel(compare)
		var k kernel = plain
		switch {
		case options.Algorithm != "":
		case branches(s, compare):
			m.sort = shareLazily
		default:
			k = newTunedKernel(plain, len(s))
		}
		runMethod(m, newWorker(k, options.Threads), plain.space, s, make([]T, m.bufferApart(len(s))), true)
	}
	if options.Target == AscRight || options.Target == DescRight {
		slices.Reverse(s)
	}
	return nil
}

// branches guesses from a few results whether a comparison branches, as cmp.Compare does. One that is arithmetic
// seldom keeps to -1, 0 and 1. Where the comparison mispredicts anyway, only making fewer of them helps.
func branches[T any](s []T, compare func(a, b T) int) bool {
	const tries = 8
	for i := range tries {
		if c := compare(s[i*len(s)/(2*tries)], s[len(s)-1-i]); c < -1 || c > 1 {
			return false
		}
	}
	return true
}

// shareLazily is Frogsort3 with Squidsort's branches. Its merges are even, which takes the fewest comparisons.
func shareLazily(w worker, p share, at, n int) {
	buffer := p.inner(n)
	if buffer == 0 {
		w.sortLeaf(at, n)
		return
	}
	shareBufferLazily(w, at, n, buffer)
}

func shareBufferLazily(w worker, at, n, buffer int) {
	if half.inner(n) <= buffer {
		squidsort(w, half, at, n)
		return
	}
	outer, end := n-buffer, at+n+buffer
	spreadRight(w, half, at+outer, end, buffer)
	inner := ascending(w, squidRight(w, half, end, buffer))
	shareBufferLazily(w, at, outer, buffer)
	if w.less(inner.at, at+outer-1) {
		w.join(down, at, run(at, outer), inner)
	} else {
		w.move(at+outer, inner.at, buffer)
	}
}
