package external

import (
	"cmp"
	"errors"
	"slices"

	"gsort/internal/base/meter"
	"gsort/internal/base/sys"
	"gsort/internal/engine/leaf"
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
			return group.read(m.write)
		}
		waiting = waiting[len(group.streams):]
		isFull := group.isFull // so that nothing refers to the group once it has been read
		err = group.read(func(windows []*layout.Window) error {
			run, err := m.store(windows)
			stored = append(stored, run)
			return err
		})
		if err != nil {
			return err
		}
		if isFull {
			sys.Collect()
		}
	}
	c.meter.Passes++
	if stored, err = m.spiller.mergePasses(m.plan, stored, m.store); err != nil {
		return err
	}
	return m.spiller.read(m.plan, stored, m.write)
}

// A group is inputs that are open at the same time.
type group struct {
	streams []*input.Stream
	windows []*layout.Window
	// isFull is set if they leave no memory for another.
	isFull bool
}

// openGroup opens as many of the inputs as fit the room, and at least one. Those
// beyond the descriptors are parked; the first that cannot be ends the group.
func (m merging) openGroup(inputs []*input.Input, descriptors int, windowBytes int64) (g group, err error) {
	// What an input takes shows only once it is open, so it is expected to take as much as the one before.
	var taken, expected int64
	for _, in := range inputs {
		if len(g.streams) > 0 && taken+max(in.Reserved, expected) > m.room {
			g.isFull = true
			break
		}
		stream, err := in.Open()
		later := sys.OutOfDescriptors(err) || errors.Is(err, archive.ErrNoRoom) && in.Reopens
		if later && len(g.streams) > 0 {
			break
		}
		if err == nil {
			expected, err = m.add(&g, stream, windowBytes)
		}
		if err != nil {
			return g, errors.Join(err, g.close())
		}
		taken += expected
		if len(g.streams) > descriptors && !stream.Park() {
			break
		}
	}
	return g, nil
}

// add gives a stream its window in a group, and returns the memory that the two take.
func (m merging) add(g *group, stream *input.Stream, windowBytes int64) (memory int64, err error) {
	isTaken := slices.ContainsFunc(g.streams, stream.SharesPosition) // the first of such streams reads it all
	g.streams = append(g.streams, stream)
	if isTaken {
		return 0, nil
	}
	window := m.window(stream, windowBytes)
	g.windows = append(g.windows, window)
	// The first record shows whether the records are long. The writer of a pipe may wait until the other inputs are open.
	if stream.IsRegular() {
		err = window.Fill()
	}
	long := int64(leaf.Longest(m.call.job.Format, window.Records()))
	return stream.Memory(long) + max(windowBytes, input.Growth*long), err
}

func (g group) close() (err error) {
	for _, stream := range g.streams {
		err = cmp.Or(err, stream.Close())
	}
	return err
}

// read calls f with the windows, and closes the streams.
func (g group) read(f func([]*layout.Window) error) (err error) {
	defer func() { err = cmp.Or(err, g.close()) }()
	return f(g.windows)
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

func (m merging) store(windows []*layout.Window) (spilledRun, error) {
	return m.spiller.write(func(newEncoding func() encoding, emit emitter) error {
		encode := newEncoding()
		return runs.Interleave(m.call.job.Format, m.call.job.Order, windows, func(data []byte) error { return emit(encode(data)) })
	})
}
