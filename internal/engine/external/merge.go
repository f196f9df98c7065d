package external

import (
	"errors"
	"slices"

	"gsort/internal/base/meter"
	"gsort/internal/base/sys"
	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/layout"
	"gsort/report"
)

const (
	// reservedDescriptors are for the runtime's poller, a temporary file, a parked input and a replacement.
	reservedDescriptors = 5
	// An input takes less memory than a spilled run, so inputsPerRun of them fit in the place of one.
	inputsPerRun = 4
	// largestWindow is ample, as a tournament takes one record at a time.
	largestWindow = 128 << 10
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
}

func mergeInputs(c call) (err error) {
	size, final, reserved := input.Totals(c.inputs)
	m := merging{call: c, plan: c.plan(size, final)}
	// The plan has left out what one input takes. A quarter remains for the output and for garbage.
	m.room = max((m.plan.Budget+reserved)/4*3, leastRoom)
	m.spiller = c.newSpiller(m.plan)
	defer func() { err = errors.Join(err, m.spiller.close()) }()
	c.meter.Ran(meter.Tournament)
	c.meter.Runs = int64(len(c.inputs))
	c.meter.Passes = 1
	c.meter.Begin(report.Merging, input.Size(c.inputs))

	width := max(min(m.spiller.batchSize, inputsPerRun*m.plan.FanIn), 2)
	descriptors := sys.FreeDescriptors(min(len(c.inputs), width)+reservedDescriptors) - reservedDescriptors
	overwritten := slices.ContainsFunc(c.inputs, func(in *input.Input) bool { return in.Overwritten })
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
	return result.Close(m.mergeStored(stored, m.newTournament(), result))
}

// writeGroup merges all inputs into the result.
func (m merging) writeGroup(g *inputGroup) error {
	tournament, result := m.newTournament(), m.call.newResult()
	if err := tournament.Merge(g.windows, result.NewEmit()); !errors.Is(err, errCrowded) {
		return result.Close(err)
	}
	stored, err := m.storeEach(g)
	if err != nil {
		return err
	}
	return result.Close(m.mergeStored(stored, tournament, result))
}

// storeGroup merges some of the inputs into a run, or into several if long records crowd them.
func (m merging) storeGroup(g *inputGroup) ([]spilledRun, error) {
	run, err := m.store(g.windows)
	if !errors.Is(err, errCrowded) {
		return []spilledRun{run}, err
	}
	rest, err := m.storeEach(g)
	return append([]spilledRun{run}, rest...), err
}

// storeEach copies what is left of each input to a run of its own, which takes only one long record at a time.
func (m merging) storeEach(g *inputGroup) (stored []spilledRun, err error) {
	g.crowd.isUnbounded = true
	for i, window := range g.windows {
		g.windows[i] = nil // its memory is needed for the next
		run, err := m.store([]*layout.Window{window})
		if err != nil {
			return nil, err
		}
		stored = append(stored, run)
	}
	return stored, nil
}

// mergeStored takes as many passes as the runs need.
func (m merging) mergeStored(stored []spilledRun, tournament *merge.Tournament, result *reduce.Writer) (err error) {
	m.call.meter.Passes++
	if stored, err = m.spiller.mergePasses(m.plan, stored, m.store); err != nil {
		return err
	}
	return m.spiller.read(m.plan, stored, func(windows []*layout.Window) error { return tournament.Merge(windows, result.NewEmit()) })
}

func (m merging) newTournament() *merge.Tournament {
	return &merge.Tournament{Format: m.call.job.Input.Format, Order: m.call.job.Input.Order}
}

func (m merging) store(windows []*layout.Window) (spilledRun, error) {
	return m.spiller.write(reduce.Step{}, func(w *reduce.Writer) error { return m.newTournament().Merge(windows, w.NewEmit()) })
}
