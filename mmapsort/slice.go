package mmapsort

import (
	"fmt"
	"slices"
)

const defaultForSlices = Squidsort2

// Slice sorts s in ascending order, stably, with a buffer of a seventh of its
// length. compare is as for slices.SortStableFunc; one without branches, such as
// a subtraction, is the fastest. The algorithm is Squidsort2 over large leaves,
// so ascending and descending input take a linear number of comparisons.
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
		quicksort(m.name, s, compare, options.Threads)
	default:
		plain := newSliceKernel(compare)
		var k kernel = plain
		if options.Algorithm == "" {
			k = newTunedKernel(plain, len(s))
		}
		runMethod(m, newWorker(k, options.Threads), plain.space, s, make([]T, m.bufferApart(len(s))), true)
	}
	if options.Target == AscRight || options.Target == DescRight {
		slices.Reverse(s)
	}
	return nil
}
