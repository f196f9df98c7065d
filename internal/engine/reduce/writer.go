package reduce

import (
	"errors"

	"gsort/internal/engine/merge"
)

// A Render turns whole records into the bytes to be written, which are valid until its next call. It serves one goroutine.
type Render func(records []byte) []byte

// AsTheyAre returns the Render that changes nothing.
func AsTheyAre() Render { return func(records []byte) []byte { return records } }

// A Writer applies a Step to the slices of one merge, and writes what is left.
//
// A group may reach over several slices. So each thread folds its slice from the second group on, and leaves the last group open.
// When the slice's turn comes, its first group is added to the group that earlier slices have left open:
//
//	slices     a a b c c │ c c │ c d d e
//	threads        b c c │     │   d d e       at the same time
//	in turn    a a       │ c c │ c             and then the thread's open group becomes the Writer's
type Writer struct {
	newRender func() Render
	write     func(records, rendered []byte) error
	fold      *Fold
	cut       Cut
	// open has the last group so far, and render is for what that gives.
	open   *folder
	render Render
}

// NewWriter returns a Writer that gives write the records that are kept, in order, with their rendering.
func (s Step) NewWriter(newRender func() Render, write func(records, rendered []byte) error) *Writer {
	w := &Writer{newRender: newRender, write: write, fold: s.Fold, open: &folder{Fold: s.Fold}, render: newRender()}
	if s.NewCut != nil {
		w.cut = s.NewCut()
	}
	return w
}

// errEnough stops a merge that has given all that its Cut wants.
var errEnough = errors.New("enough records")

// NewSteps returns what one thread does with each of its slices.
func (w *Writer) NewSteps() merge.Steps {
	own, render := &folder{Fold: w.fold}, w.newRender()
	var firstGroup, kept, rendered []byte
	prepare := func(slice merge.Slice) {
		kept = slice.Data
		if own.Fold != nil {
			firstGroup = own.firstGroup(slice.Data)
			own.kept = own.kept[:0]
			own.add(slice.Data[len(firstGroup):])
			own.hold()
			kept = own.kept
		}
		rendered = render(kept)
	}
	emit := func(merge.Slice) error {
		if own.Fold != nil {
			if err := w.join(firstGroup, own.group.Size > 0); err != nil {
				return err
			}
		}
		if own.group.Size > 0 {
			own, w.open = w.open, own
		}
		return w.pass(kept, rendered)
	}
	return merge.Steps{Prepare: prepare, Emit: emit}
}

// join adds records to the open group, or after it. isComplete says that no further record belongs to their group.
func (w *Writer) join(records []byte, isComplete bool) error {
	w.open.kept = w.open.kept[:0]
	w.open.add(records)
	if isComplete {
		w.open.close()
	}
	w.open.hold()
	return w.pass(w.open.kept, w.render(w.open.kept))
}

// pass writes folded records, as far as the Cut allows.
func (w *Writer) pass(records, rendered []byte) error {
	kept, isEnough := records, false
	if w.cut != nil {
		kept, isEnough = w.cut(records)
	}
	if len(kept) < len(records) {
		rendered = w.render(kept)
	}
	if len(kept) > 0 {
		if err := w.write(kept, rendered); err != nil {
			return err
		}
	}
	if isEnough {
		return errEnough
	}
	return nil
}

// Close takes the outcome of the merge, and writes the last group unless the merge has failed or been stopped.
func (w *Writer) Close(outcome error) error {
	if outcome == nil && w.fold != nil {
		outcome = w.join(nil, true)
	}
	if errors.Is(outcome, errEnough) {
		return nil
	}
	return outcome
}
