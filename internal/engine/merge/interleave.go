package merge

import (
	"cmp"
	"errors"
	"slices"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/layout"
	"gsort/report"
)

// An Interleaver is sort -m. It gives the result of a Tournament, but merges by slices, on all threads, while the runs are in order.
//
// The cutter's searches prove, even in a run that is out of order, that the last record which the run gives comes before the slice's
// bound, and that the first which it keeps comes after that. So if each piece of a slice is in order, a tournament too would
// write just that slice next. The first slice that fails this test goes back into the windows, with those that other threads
// have taken since, and the tournament does the rest:
//
//	slices    1 written │ 2 written │ 3 has a piece out of order │ 4 taken │ in the windows
//	                                └───────────────── to the tournament ─────────────────┘
//
// The tournament also takes over at a record that is longer than a slice, as it holds fewer copies of such a record.
type Interleaver struct {
	Tournament
	// Sorters is called once for each merge, and its result once for each thread.
	Sorters func() func() Sorter
	// If Threads is 0, the tournament does it all.
	Threads int
	// SliceBytes is shown some records of each slice, and none at the start. It returns the most that the next slice takes.
	SliceBytes func(sample []byte) int
	// MayWait is set if reading a run may wait for a program that feeds another run too. No run is then read before it must be.
	MayWait bool
	Meter   *meter.Meter
}

// errDisorder stops the slices.
var errDisorder = errors.New("a run is out of order")

// Merge takes the result through the steps, a part at a time. newSteps is called once for each thread, and its Finish is not used.
// A further call continues the same result.
func (v *Interleaver) Merge(runs []Run, newSteps func() Steps) error {
	if v.Threads > 0 && len(runs) > 0 {
		if err := v.mergeSlices(runs, newSteps); err != nil {
			return err
		}
	}
	if v.Threads == 0 || slices.ContainsFunc(runs, func(run Run) bool { return len(run.Records()) > 0 }) {
		v.Meter.Ran(meter.Tournament)
	}
	steps := newSteps()
	return v.Tournament.Merge(runs, func(records []byte) error {
		steps.Prepare(Slice{Data: records})
		return steps.Emit(Slice{Data: records})
	})
}

// slicing is what the threads of an Interleaver share.
type slicing struct {
	*Interleaver
	runs   []Run
	counts *report.Work
	// taken counts the slices, and last is the greatest record of the latest, if the order is unique.
	taken int
	last  []byte
	// readErr has ended the taking. It is returned once the slices before it have been written.
	readErr error
}

// mergeSlices leaves in the windows what it has not written.
func (v *Interleaver) mergeSlices(runs []Run, newSteps func() Steps) error {
	windows := make([]*layout.Window, len(runs))
	for i, run := range runs {
		windows[i] = run.Window
	}
	// The cutter gets one thread, as the readers of a format's inputs may share their state.
	merger := Merger{Format: v.Format, Order: v.Order, NewSorter: v.Sorters(), Threads: 1, SliceBytes: v.SliceBytes(nil)}
	source := &sliceSource{cutter: newCutter(merger, windows)}
	source.shunsLong = true
	source.isPatient = v.MayWait
	shared := &slicing{Interleaver: v, runs: runs, last: slices.Clone(v.kept), counts: v.Meter.Work(meter.SliceMerge)}
	var workers []*checkingWorker
	err := par.Pipeline(v.Threads, func() par.Worker {
		w := &checkingWorker{slicing: shared, steps: newSteps()}
		w.sliceWorker = sliceWorker{source: source, slice: Slice{Taken: make([]int, len(runs))}}
		workers = append(workers, w)
		return par.Worker{Take: w.take, Work: w.work, Put: w.put}
	})
	if !errors.Is(err, errDisorder) {
		return cmp.Or(err, shared.readErr)
	}
	slices.SortFunc(workers, func(a, b *checkingWorker) int { return b.number - a.number })
	for _, w := range workers {
		w.giveBack()
	}
	return shared.readErr
}
