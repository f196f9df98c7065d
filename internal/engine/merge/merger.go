// Package merge merges sorted runs. It reads each run through a layout.Window, so the run may lie in memory,
// in a temporary file, or in the blocks of a file that is being sorted in place.
package merge

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
)

// A Sorter makes and merges runs for one goroutine. Results are valid until its next call, and may be the input itself.
type Sorter interface {
	// Sort returns the records of chunk in order, stably.
	Sort(chunk []byte) []byte
	// Merge is Sort for the concatenation of one or more sorted pieces.
	Merge(pieces [][]byte) []byte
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

// A Slice is the next part of a merge's result. It is valid only until emit returns.
type Slice struct {
	Data []byte
	// Taken is how many bytes of each run it accounts for.
	Taken []int
}

// Size returns how many bytes of the runs the slice accounts for.
func (s Slice) Size() int { return cut(s.Taken).size() }

// Steps are what one thread does with each of its slices, in this order. Only Emit must be set.
type Steps struct {
	// Prepare runs at the same time as other threads' steps.
	Prepare func(Slice)
	// Emit runs for one slice at a time, in the order of the result.
	Emit func(Slice) error
	// Finish runs at the same time as other threads' steps again. It follows every Emit that has succeeded.
	Finish func() error
}

// Merge takes each slice through the steps of a thread. Ties go to the earlier run. newSteps is called once for each thread.
func (m Merger) Merge(runs []*layout.Window, newSteps func() Steps) error {
	return m.merge(runs, func(w *sliceWorker) par.Worker {
		steps := newSteps()
		work := func() error {
			err := w.work()
			if steps.Prepare != nil {
				steps.Prepare(w.slice)
			}
			return err
		}
		return par.Worker{Take: w.take, Work: work, Put: func() error { return steps.Emit(w.slice) }, Finish: steps.Finish}
	})
}

// MergeAt is Merge into a file or the like. Each thread writes its own slices, and then calls done
// with one, concurrently. It returns the length of the result.
func (m Merger) MergeAt(runs []*layout.Window, to io.WriterAt, done func(Slice) error) (size int64, err error) {
	err = m.merge(runs, func(w *sliceWorker) par.Worker {
		var at int64
		reserve := func(n int) {
			at = size
			size += int64(n)
		}
		write := func() error {
			if n, err := to.WriteAt(w.slice.Data, at); err != nil || n < len(w.slice.Data) {
				return cmp.Or(err, io.ErrShortWrite)
			}
			return done(w.slice)
		}
		if m.Order.Unique() { // a slice's place depends on what is left of those before it
			put := func() error {
				reserve(len(w.slice.Data))
				return nil
			}
			return par.Worker{Take: w.take, Work: w.work, Put: put, Finish: write}
		}
		take := func() (bool, error) {
			ok, err := w.take()
			if ok {
				reserve(w.slice.Size())
			}
			return ok, err
		}
		return par.Worker{Take: take, Work: w.work, Finish: write}
	})
	return size, err
}

func (m Merger) merge(runs []*layout.Window, steps func(*sliceWorker) par.Worker) (err error) {
	if m.Order == nil || m.NewSorter == nil || m.SliceBytes < 0 {
		return errors.New("runs: a Merger needs an Order and NewSorter, and no negative size")
	}
	m.SliceBytes = cmp.Or(m.SliceBytes, leaf.DefaultBytes)
	source := &sliceSource{cutter: newCutter(m, runs)}
	if all := inMemory(runs); len(all) > 1 {
		if source.ahead, err = m.cutAhead(all); err != nil {
			return err
		}
	}
	return par.Pipeline(m.Threads, func() par.Worker {
		return steps(&sliceWorker{source: source, slice: Slice{Taken: make([]int, len(runs))}})
	})
}

// A sliceSource gives the cuts that were made ahead, and when there are none, makes them in turn.
type sliceSource struct {
	*cutter
	ahead []cut
}

func (s *sliceSource) next(taken cut) (size int, err error) {
	if len(s.ahead) == 0 {
		size, err = s.cut(taken)
		if s.shunsLong && slices.Max(taken) > s.SliceBytes {
			return 0, err
		}
		return size, err
	}
	copy(taken, s.ahead[0])
	s.ahead = s.ahead[1:]
	return taken.size(), nil
}

// A sliceWorker is one thread of a merge.
type sliceWorker struct {
	source *sliceSource
	sorter Sorter
	slice  Slice
	pieces [][]byte
	// copies holds the pieces if any of their windows will move.
	copies []byte
}

func (w *sliceWorker) take() (bool, error) {
	size, err := w.source.next(w.slice.Taken)
	if size == 0 || err != nil {
		return false, err
	}
	if w.sorter == nil {
		w.sorter = w.source.NewSorter()
	}
	w.pieces = w.pieces[:0]
	willMove := false
	for i, n := range w.slice.Taken {
		if n > 0 {
			w.pieces = append(w.pieces, w.source.take(i, n))
			willMove = willMove || !w.source.runs[i].window.Ended()
		}
	}
	if willMove {
		w.copyPieces(size)
	}
	return true, nil
}

func (w *sliceWorker) work() error {
	w.slice.Data = w.sorter.Merge(w.pieces)
	return nil
}

// copyPieces joins the pieces in the worker's own memory, with the spare capacity that lets a leaf sort them from there.
func (w *sliceWorker) copyPieces(size int) {
	if cap(w.copies) < size+simd.Group {
		w.copies = sys.Scratch[byte](0, max(size, w.source.SliceBytes)+simd.Group)
	}
	copies := w.copies
	for i, piece := range w.pieces {
		copies = append(copies, piece...)
		w.pieces[i] = copies[len(copies)-len(piece):]
	}
}
