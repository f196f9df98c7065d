// Package runs merges runs, for a program that builds a sort of its own. A run is a sorted sequence of records.
// To merge sorted files or readers, extsort.Merge is simpler.
//
// A [Merger] merges on all cores. It reads each run through a layout.Window, so the run may lie in memory or come from any reader.
package runs

import (
	"io"

	"gsort/internal/engine/merge"
	"gsort/layout"
	"gsort/order"
)

// A Sorter makes and merges runs for one goroutine. Packages mmapsort and varlen have one each. It has two methods:
// Sort(chunk) returns the records of a chunk in order, stably, and Merge(pieces) does that for the concatenation of sorted pieces.
// Results are valid until the next call, and may be the input itself.
type Sorter merge.Sorter

// A Slice is the next part of a merge's result. It is valid only until emit returns.
// Its field Data has the records, and Taken says how many bytes of each run they account for.
type Slice merge.Slice

// Size returns how many bytes of the runs the slice accounts for.
func (s Slice) Size() int { return merge.Slice(s).Size() }

// Steps are what one thread does with each of its slices, in this order. Only Emit must be set.
type Steps struct {
	// Prepare runs at the same time as other threads' steps.
	Prepare func(Slice)
	// Emit runs for one slice at a time, in the order of the result.
	Emit func(Slice) error
	// Finish runs at the same time as other threads' steps again. It follows every Emit that has succeeded.
	Finish func() error
}

// A Merger merges any number of runs in one pass. It cuts them all at the same
// keys into slices that fit the cache, and each thread merges a slice at a time.
type Merger struct {
	Format layout.Format
	// If Order is unique, no run may hold equal records; those of different runs share a slice.
	Order *order.Order
	// NewSorter is called once for each thread.
	NewSorter func() Sorter
	Threads   int
	// SliceBytes is the most that a slice takes from the runs, unless it is one record and its equals.
	SliceBytes int
}

// Merge calls emit with each slice, in order. Ties go to the earlier run.
func (m Merger) Merge(runs []*layout.Window, emit func(Slice) error) error {
	return m.MergeBy(runs, func() Steps { return Steps{Emit: emit} })
}

// MergeBy is Merge for a caller that has more to do with each slice than one thread should. newSteps is called once for each thread.
func (m Merger) MergeBy(runs []*layout.Window, newSteps func() Steps) error {
	return m.engine().Merge(runs, func() merge.Steps {
		own := newSteps()
		steps := merge.Steps{Emit: func(s merge.Slice) error { return own.Emit(Slice(s)) }, Finish: own.Finish}
		if own.Prepare != nil {
			steps.Prepare = func(s merge.Slice) { own.Prepare(Slice(s)) }
		}
		return steps
	})
}

// MergeAt is Merge into a file or the like. Each thread writes its own slices, and then calls done
// with one, concurrently. It returns the length of the result.
func (m Merger) MergeAt(runs []*layout.Window, to io.WriterAt, done func(Slice) error) (size int64, err error) {
	return m.engine().MergeAt(runs, to, func(s merge.Slice) error { return done(Slice(s)) })
}

func (m Merger) engine() merge.Merger {
	engine := merge.Merger{Format: m.Format, Order: m.Order, Threads: m.Threads, SliceBytes: m.SliceBytes}
	if m.NewSorter != nil {
		engine.NewSorter = func() merge.Sorter { return m.NewSorter() }
	}
	return engine
}

// Interleave merges runs by taking the least of their first records again and
// again, as sort -m does; ties go to the earlier run. If the order is unique it
// drops each record that equals the one before. emit gets whole records, and must not keep them.
//
// Deprecated: It is only the loop of extsort.Merge. Use that.
func Interleave(format layout.Format, o *order.Order, runs []*layout.Window, emit func(data []byte) error) error {
	return (&merge.Tournament{Format: format, Order: o}).Merge(merge.Unwatched(runs), emit)
}
