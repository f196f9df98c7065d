package external

import (
	"errors"
	"slices"

	"gsort/internal/base/sys"
	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/engine/sorters"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/report"
)

const (
	// reservedDescriptors are for the runtime's poller, a temporary file, a parked input and a replacement.
	reservedDescriptors = 5
	// An input takes less memory than a spilled run, so inputsPerRun of them fit in the place of one.
	inputsPerRun = 4
	// ampleWindow is enough for reading, and the windows together need show no more than slicesInView.
	ampleWindow, slicesInView = 128 << 10, 4
	// leastRoom keeps a tiny budget from copying each input by itself.
	leastRoom = 8 << 20
)

// A merging is sort -m. If the inputs are more than the batch size, memory or the
// descriptors allow at once, groups of them are merged into spilled runs first.
type merging struct {
	call    call
	plan    plan.Plan
	spiller *spiller
	// room is the memory for the inputs that are open at one time.
	room int64
	*slicing
}

// slicing is what the merges by slices keep from one to the next.
type slicing struct {
	pool    sorters.Pool
	density plan.Density
	// threads is 0 if the tournament does it all.
	threads int
}

func mergeInputs(c call) (err error) {
	size, final, reserved := input.Totals(c.inputs)
	m := merging{call: c, plan: c.plan(size, final)}
	// The plan has left out what one input takes. A quarter remains for the output and for garbage.
	m.room = max((m.plan.Budget+reserved)/4*3, leastRoom)
	m.spiller = c.newSpiller(m.plan)
	defer func() { err = errors.Join(err, m.spiller.close()) }()
	m.slicing = new(slicing)
	m.pool.New = func() merge.Sorter {
		return sorters.New(sorters.Options{Format: c.job.Input.Format, Order: c.job.Input.Order, LeafBytes: m.plan.LeafBytes, Meter: c.meter})
	}
	// A small input does not repay the threads. A merge that may stop must not wait for input that it has no use for.
	if !m.plan.Small() && !c.job.MayStop() {
		m.threads = m.plan.Threads
	}
	c.meter.Runs = int64(len(c.inputs))
	c.meter.Passes = 1
	c.meter.Begin(report.Merging, input.Size(c.inputs))

	width := max(min(m.spiller.batchSize, inputsPerRun*m.plan.FanIn), 2)
	descriptors := sys.FreeDescriptors(min(len(c.inputs), width)+reservedDescriptors) - reservedDescriptors
	overwritten := slices.ContainsFunc(c.inputs, func(in *input.Input) bool { return in.Overwritten })
	largestWindow := int64(max(ampleWindow, slicesInView*m.plan.LeafBytes/max(min(len(c.inputs), width), 2)))
	windowBytes := min(max(m.plan.Capacity/int64(min(len(c.inputs), width)+1), smallestWindow), largestWindow)
	var stored []spilledRun
	for waiting := c.inputs; len(waiting) > 0; {
		group, err := m.openGroup(waiting[:min(len(waiting), width)], descriptors, windowBytes)
		if err != nil {
			return err
		}
		if len(group.streams) == len(c.inputs) && !overwritten {
			return group.use(m.writeGroup)
		}
		waiting = waiting[len(group.streams):]
		err = group.use(func(g *inputGroup) error {
			spilled, err := m.storeGroup(g)
			stored = append(stored, spilled...)
			return err
		})
		if err != nil {
			return err
		}
		if group.isFull {
			sys.Collect()
		}
	}
	result := c.newResult()
	return result.Close(m.mergeStored(stored, m.newInterleaver(), result))
}

// writeGroup merges all inputs into the result.
func (m merging) writeGroup(g *inputGroup) error {
	interleaver, result := m.newInterleaver(), m.call.newResult()
	interleaver.MayWait = g.mayWait()
	if err := interleaver.Merge(g.runs, result.NewSteps); !errors.Is(err, errCrowded) {
		return result.Close(err)
	}
	stored, err := m.storeEach(g)
	if err != nil {
		return err
	}
	interleaver.Threads = m.threads
	return result.Close(m.mergeStored(stored, interleaver, result))
}

// storeGroup merges some of the inputs into a run, or into several if long records crowd them.
func (m merging) storeGroup(g *inputGroup) ([]spilledRun, error) {
	run, err := m.store(g.runs, g.mayWait())
	if !errors.Is(err, errCrowded) {
		return []spilledRun{run}, err
	}
	rest, err := m.storeEach(g)
	return append([]spilledRun{run}, rest...), err
}

// storeEach copies what is left of each input to a run of its own, which takes only one long record at a time.
func (m merging) storeEach(g *inputGroup) (stored []spilledRun, err error) {
	g.crowd.isUnbounded = true
	*m.slicing = slicing{} // long records need the memory that slices would take
	for i, rest := range g.runs {
		g.runs[i] = merge.Run{} // its memory is needed for the next
		run, err := m.store([]merge.Run{rest}, false)
		if err != nil {
			return nil, err
		}
		stored = append(stored, run)
	}
	return stored, nil
}

// mergeStored takes as many passes as the runs need.
func (m merging) mergeStored(stored []spilledRun, interleaver *merge.Interleaver, result *reduce.Writer) (err error) {
	m.call.meter.Passes++
	storeAgain := func(windows []*layout.Window) (spilledRun, error) { return m.store(merge.Unwatched(windows), false) }
	if stored, err = m.spiller.mergePasses(m.plan, stored, storeAgain); err != nil {
		return err
	}
	return m.spiller.read(m.plan, stored, func(windows []*layout.Window) error {
		return interleaver.Merge(merge.Unwatched(windows), result.NewSteps)
	})
}

func (m merging) store(runs []merge.Run, mayWait bool) (spilledRun, error) {
	interleaver := m.newInterleaver()
	interleaver.MayWait = mayWait
	return m.spiller.write(reduce.Step{}, func(w *reduce.Writer) error { return interleaver.Merge(runs, w.NewSteps) })
}

func (m merging) newInterleaver() *merge.Interleaver {
	records := m.call.job.Input
	return &merge.Interleaver{Tournament: merge.Tournament{Format: records.Format, Order: records.Order},
		Sorters: m.pool.Dispenser, Threads: m.threads, SliceBytes: m.sliceBytes, Meter: m.call.meter}
}

// sliceBytes keeps a slice within a leaf. Before any record has been seen, it allows for the shortest.
func (m merging) sliceBytes(sample []byte) int {
	if sample == nil {
		return m.plan.LeafBytes / leaf.BytesPerRecord
	}
	m.density.Add(m.call.job.Input.Format, sample)
	return m.plan.LeafSlice(m.density)
}
