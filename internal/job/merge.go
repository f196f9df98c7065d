package job

import (
	"cmp"
	"errors"
	"slices"

	"gsort/internal/sys"
	"gsort/layout"
	"gsort/runs"
)

// merge is sort -m. If the inputs are more than the batch size, memory or the
// descriptors allow at once, groups of them are merged into spilled runs first.
func (j *job) merge(out *output) error {
	size, final := j.knownSize()
	j.makePlan(size, final)
	j.meter.ran("tournament")
	j.meter.begin("merging", j.totalSize())
	j.meter.runs, j.meter.passes = int64(len(j.Inputs)), 1
	// The runtime's poller, a temporary file, a parked input and a replacement need descriptors too.
	const reserved = 5
	width := min(cmp.Or(j.BatchSize, maxFanIn), 4*j.plan.fanIn)
	descriptors := sys.FreeDescriptors(min(len(j.Inputs), width)+reserved) - reserved

	var stored []*runs.Run
	for next := 0; next < len(j.Inputs); {
		group, err := j.openGroup(next, width, descriptors)
		if err != nil {
			return err
		}
		// Writing over an input must wait until it is read.
		if next += len(group); len(group) == len(j.Inputs) && !out.overwritesInput {
			return j.withInputs(group, func(windows []*layout.Window) error { return j.interleaveTo(out, windows) })
		}
		err = j.withInputs(group, func(windows []*layout.Window) error {
			run, err := j.storeInterleaved(windows)
			stored = append(stored, run)
			return err
		})
		if err != nil {
			return err
		}
	}
	j.meter.passes++
	stored, err := j.narrowRuns(stored, j.fanIn(0), func(group []*runs.Run) (run *runs.Run, err error) {
		err = j.withSpilled(group, func(windows []*layout.Window) error {
			run, err = j.storeInterleaved(windows)
			return err
		})
		return run, err
	})
	if err != nil {
		return err
	}
	return j.withSpilled(stored, func(windows []*layout.Window) error { return j.interleaveTo(out, windows) })
}

// openGroup opens inputs from the given one on. Those beyond the descriptors
// are parked; the first that cannot be ends the group.
func (j *job) openGroup(next, width, descriptors int) (group []*input, err error) {
	for ; next < len(j.Inputs) && len(group) < width; next++ {
		in, err := j.nextInput(next)
		if sys.OutOfDescriptors(err) && len(group) > 0 {
			break
		} else if err != nil {
			return nil, errors.Join(err, closeAll(group))
		}
		if group = append(group, in); len(group) > descriptors && !in.source.park() {
			break
		}
	}
	return group, nil
}

func closeAll(group []*input) (err error) {
	for _, in := range group {
		err = cmp.Or(err, in.Close())
	}
	return err
}

func (j *job) withInputs(group []*input, f func([]*layout.Window) error) error {
	var windows []*layout.Window
	for i, in := range group {
		size := min(max(j.plan.capacity/int64(len(group)), 16<<10), 128<<10)
		if in.start != unknown {
			size = min(size, in.source.info.Size()+1)
		}
		window := layout.NewWindow(j.meter.counting(in, j.Format), j.Format, int(size))
		if in.source.shared && slices.ContainsFunc(group[:i], func(in *input) bool { return in.source.shared }) {
			window = layout.WindowOver(nil, j.Format) // the first "-" takes it all
		}
		if in.start == unknown || in.source.info.Size() > 1<<20 {
			window.Limit = j.longestRecord()
		}
		windows = append(windows, window)
	}
	return cmp.Or(f(windows), closeAll(group))
}

func (j *job) interleaveTo(out *output, windows []*layout.Window) error {
	// Trouble with an input is found before the output is emptied.
	for _, window := range windows {
		if err := window.Fill(); err != nil {
			return err
		}
	}
	emit, finish, err := out.begin(false)
	if err != nil {
		return err
	}
	return finish(runs.Interleave(j.Format, j.order, windows, emit))
}

func (j *job) storeInterleaved(windows []*layout.Window) (*runs.Run, error) {
	encoder := j.tempStore().NewEncoder()
	return j.store.Write(func(write func([]byte) error) error {
		return runs.Interleave(j.Format, j.order, windows, func(data []byte) error { return write(encoder.Encode(data)) })
	})
}
