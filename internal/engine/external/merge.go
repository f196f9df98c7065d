package external

import (
	"cmp"
	"errors"
	"slices"

	"gsort/internal/base/meter"
	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
	"gsort/internal/files/archive"
	"gsort/internal/files/input"
	"gsort/layout"
	"gsort/report"
	"gsort/runs"
)

const (
	// reservedDescriptors are for the runtime's poller, a temporary file, a parked input and a replacement.
	reservedDescriptors = 5
	// An input takes less memory than a spilled run, so inputsPerRun of them fit in the place of one.
	inputsPerRun = 4
	// largestWindow is ample, as a tournament takes one record at a time.
	largestWindow = 128 << 10
)

// A merging is sort -m. If the inputs are more than the batch size, memory or the
// descriptors allow at once, groups of them are merged into spilled runs first.
type merging struct {
	call    call
	plan    plan.Plan
	spiller *spiller
}

func mergeInputs(c call) (err error) {
	size, final, _ := input.Totals(c.inputs)
	m := merging{call: c, plan: c.plan(size, final)}
	m.spiller = c.newSpiller(m.plan)
	defer func() { err = errors.Join(err, m.spiller.close()) }()
	c.meter.Ran(meter.Tournament)
	c.meter.Runs = int64(len(c.inputs))
	c.meter.Passes = 1
	c.meter.Begin(report.Merging, input.Size(c.inputs))

	width := max(min(m.spiller.batchSize, inputsPerRun*m.plan.FanIn), 2)
	descriptors := sys.FreeDescriptors(min(len(c.inputs), width)+reservedDescriptors) - reservedDescriptors
	overwritten := slices.ContainsFunc(c.inputs, func(in *input.Input) bool { return in.Overwritten })
	var stored []*runs.Run
	for waiting := c.inputs; len(waiting) > 0; {
		group, err := openGroup(waiting[:min(len(waiting), width)], descriptors)
		if err != nil {
			return err
		}
		if len(group) == len(c.inputs) && !overwritten {
			return m.read(group, m.write)
		}
		waiting = waiting[len(group):]
		err = m.read(group, func(windows []*layout.Window) error {
			run, err := m.store(windows)
			stored = append(stored, run)
			return err
		})
		if err != nil {
			return err
		}
	}
	c.meter.Passes++
	if stored, err = m.spiller.mergePasses(m.plan, stored, m.spiller.fanIn(m.plan, 0), m.store); err != nil {
		return err
	}
	return m.spiller.read(m.plan, stored, m.write)
}

// openGroup opens as many of the inputs as it can. Those beyond the descriptors
// are parked; the first that cannot be ends the group.
func openGroup(inputs []*input.Input, descriptors int) (group []*input.Stream, err error) {
	for _, in := range inputs {
		stream, err := in.Open()
		later := sys.OutOfDescriptors(err) || errors.Is(err, archive.ErrNoRoom) && in.Reopens
		if later && len(group) > 0 {
			break
		}
		if err != nil {
			return nil, errors.Join(err, closeAll(group))
		}
		group = append(group, stream)
		if len(group) > descriptors && !stream.Park() {
			break
		}
	}
	return group, nil
}

func closeAll(group []*input.Stream) (err error) {
	for _, stream := range group {
		err = cmp.Or(err, stream.Close())
	}
	return err
}

// read calls f with windows over the streams, and closes them.
func (m merging) read(group []*input.Stream, f func([]*layout.Window) error) (err error) {
	defer func() { err = cmp.Or(err, closeAll(group)) }()
	share := min(max(m.plan.Capacity/int64(len(group)), smallestWindow), largestWindow)
	var windows []*layout.Window
	for i, stream := range group {
		if !slices.ContainsFunc(group[:i], stream.SharesPosition) { // or else the first takes it all
			windows = append(windows, m.window(stream, share))
		}
	}
	return f(windows)
}

func (m merging) window(stream *input.Stream, size int64) *layout.Window {
	format, stats := m.call.job.Format, m.call.meter
	limit := 0
	if stream.Size() == input.Unknown || stream.Size() > plan.ShortRecord {
		limit = m.call.job.Machine.LongestRecord()
	} else {
		size = min(size, stream.Size()+1)
	}
	var count func(data []byte)
	if stats.Counting() {
		count = func(data []byte) {
			stats.Records += int64(format.Count(data))
			stats.Bytes += int64(len(data))
		}
	}
	window := layout.NewWindow(cancellable{m.call.ctx, stats.Advancing(stream.Observed(limit, count))}, format, int(size))
	window.Limit = limit
	return window
}

func (m merging) write(windows []*layout.Window) error {
	return m.call.writeResult(false, func(emit emitter) error {
		return runs.Interleave(m.call.job.Format, m.call.job.Order, windows, emit)
	})
}

func (m merging) store(windows []*layout.Window) (*runs.Run, error) {
	encoder := m.spiller.store.NewEncoder()
	return m.spiller.store.Write(func(write func([]byte) error) error {
		emit := func(data []byte) error { return write(encoder.Encode(data)) }
		return runs.Interleave(m.call.job.Format, m.call.job.Order, windows, emit)
	})
}
