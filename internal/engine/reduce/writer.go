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
	// fold is the first of the step's, or nil. later has the folders of the others, which get each slice in its turn.
	fold  *Fold
	later []folder
	cut   Cut
	// open has the last group so far, and render is for what that gives.
	open   *folder
	render Render
}

// NewWriter returns a Writer that gives write the records that are kept, in order, with their rendering.
func (s Step) NewWriter(newRender func() Render, write func(records, rendered []byte) error) *Writer {
	w := &Writer{newRender: newRender, write: write, render: newRender()}
	for i, fold := range s.Folds {
		if i == 0 {
			w.fold, w.open = fold, &folder{Fold: fold}
		} else {
			w.later = append(w.later, folder{Fold: fold})
		}
	}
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
			kept = own.more(slice.Data[len(firstGroup):], false)
		}
		if len(w.later) == 0 {
			rendered = render(kept)
		}
	}
	emit := func(merge.Slice) error {
		if own.Fold != nil {
			if err := w.pass(w.open.more(firstGroup, own.group.Size > 0), nil, false); err != nil {
				return err
			}
		}
		if own.group.Size > 0 {
			own, w.open = w.open, own
		}
		return w.pass(kept, rendered, false)
	}
	return merge.Steps{Prepare: prepare, Emit: emit}
}

// pass takes what the first Fold has left through the others, and writes that as far as the Cut allows.
// rendered is nil unless the records have been rendered already. areLast says that no more will come.
func (w *Writer) pass(records, rendered []byte, areLast bool) error {
	for i := range w.later {
		records = w.later[i].more(records, areLast)
	}
	kept, isEnough := records, false
	if w.cut != nil {
		kept, isEnough = w.cut(records)
	}
	if rendered == nil || len(kept) < len(records) {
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
		outcome = w.pass(w.open.all(nil), nil, true)
	}
	if errors.Is(outcome, errEnough) {
		return nil
	}
	return outcome
}
