package merge

import (
	"slices"

	"gsort/internal/base/meter"
	"gsort/internal/base/sys"
	"gsort/internal/leaf"
	"gsort/order"
)

// A checkingWorker is one thread of a merge whose runs may be out of order.
type checkingWorker struct {
	*slicing
	sliceWorker
	steps  Steps
	leaf   *leaf.Sorter
	merged []byte
	// number is that of the slice, from 1 on. It is 0 once the slice has been written.
	number int
	// before is the last record of the slice before this one, if the order is unique.
	before    []byte
	isInOrder bool
	watched   []watchedPiece
	key       order.Keyed
}

// A watchedPiece is what a Watch needs of a piece.
type watchedPiece struct {
	watch       *Watch
	first, last []byte
	lines       int64
}

func (w *checkingWorker) take() (bool, error) {
	var ok bool
	if ok, w.readErr = w.sliceWorker.take(); !ok {
		return false, nil
	}
	w.taken++
	w.number = w.taken
	w.source.SliceBytes = w.SliceBytes(w.pieces[w.taken%len(w.pieces)])
	if w.Order.Unique() {
		w.before = append(w.before[:0], w.last...)
		w.last = append(w.last[:0], w.greatestLast()...)
	}
	return true, nil
}

// greatestLast returns the record that ends the slice, if its pieces are in order.
func (w *checkingWorker) greatestLast() (greatest []byte) {
	for _, piece := range w.pieces {
		if last := w.Format.Last(piece); greatest == nil || w.compare(last, greatest) > 0 {
			greatest = last
		}
	}
	return greatest
}

func (w *checkingWorker) compare(a, b []byte) int {
	return w.Order.Compare(w.Format.Trim(a), w.Format.Trim(b))
}

func (w *checkingWorker) work() error {
	if w.slice.Data, w.isInOrder = w.mergeIfInOrder(); !w.isInOrder {
		return nil
	}
	// A run's own duplicates may reach over the end of a slice.
	if first := w.Format.First(w.slice.Data); len(w.before) > 0 && w.compare(w.before, w.slice.Data[:first]) == 0 {
		w.slice.Data = w.slice.Data[first:]
	}
	w.watched = w.watched[:0]
	for run, piece := range w.piecesByRun {
		if run.Watch != nil {
			w.watched = append(w.watched, watchedPiece{run.Watch, piece[:w.Format.First(piece)], w.Format.Last(piece), linesOf(w.Format, piece)})
		}
	}
	w.steps.Prepare(w.slice)
	return nil
}

func (w *checkingWorker) piecesByRun(yield func(run Run, piece []byte) bool) {
	pieces := w.pieces
	for i, size := range w.slice.Taken {
		if size == 0 {
			continue
		}
		if !yield(w.runs[i], pieces[0]) {
			return
		}
		pieces = pieces[1:]
	}
}

// lopsidedShare is how much of a slice the longer of two pieces must be, for a scan of both and a search to beat sorting them.
const lopsidedShare = 0.97

// mergeIfInOrder merges the pieces, unless one is out of order.
func (w *checkingWorker) mergeIfInOrder() (merged []byte, ok bool) {
	size, longest := w.slice.Size(), slices.Max(w.slice.Taken)
	isLopsided := len(w.pieces) <= 2 && float64(longest) >= lopsidedShare*float64(size)
	if isLopsided && !slices.ContainsFunc(w.pieces, w.failsScan) {
		return w.sorter.Merge(w.pieces), true
	}
	if w.leaf == nil {
		w.leaf = leaf.New(w.Order, w.Order.Unique())
	}
	w.counts.Leaves.Add(1)
	w.merged = sys.Resized(w.merged, size)
	size, ok = w.leaf.TryMerge(w.Format, w.merged, w.pieces)
	return w.merged[:size], ok
}

// failsScan tells whether a piece is out of order, or has duplicates that a unique order drops.
func (w *checkingWorker) failsScan(piece []byte) bool {
	_, _, all := leaf.InOrder(w.Format, w.Order, piece)
	return !all
}

func (w *checkingWorker) put() error {
	if !w.isInOrder || slices.ContainsFunc(w.watched, w.overtakes) {
		return errDisorder
	}
	for _, piece := range w.watched {
		piece.watch.lines += piece.lines
		piece.watch.hold(w.Format, w.Order, piece.last)
	}
	if len(w.slice.Data) > 0 && w.Order.Unique() {
		w.keep(w.Format.Last(w.slice.Data))
	}
	if w.number == 1 {
		w.Meter.Ran(meter.SliceMerge)
	}
	w.number = 0
	return w.steps.Emit(w.slice)
}

// overtakes tells whether a piece is out of order with the one that its run gave before.
func (w *checkingWorker) overtakes(piece watchedPiece) bool {
	w.Order.Load(&w.key, w.Format.Trim(piece.first))
	return piece.watch.isOvertaken(w.Order, &w.key)
}

// giveBack returns a slice that has not been written to the windows.
func (w *checkingWorker) giveBack() {
	if w.number > 0 {
		for run, piece := range w.piecesByRun {
			run.Unread(piece)
		}
	}
}
