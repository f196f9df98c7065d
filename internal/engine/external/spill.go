package external

import (
	"cmp"
	"context"
	"io"
	"slices"

	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/engine/spill"
	"gsort/internal/leaf"
	"gsort/layout"
)

const (
	// smallestWindow keeps the reads of a merge from becoming tiny.
	smallestWindow = 16 << 10
	// Through a compress program, each run of a merge is a process with descriptorsPerProgram.
	// No more than mostPrograms run at once, and spareDescriptors are left for starting one.
	mostPrograms, descriptorsPerProgram, spareDescriptors = 16, 2, 10
)

// A spiller keeps runs in temporary files.
type spiller struct {
	call
	store *spill.Store
	// batchSize and throughProgram limit the runs in one merge.
	batchSize      int
	throughProgram bool
	// encoders keep their memory from one run to the next.
	encoders []*spill.Encoder
}

// A spilledRun is a run in a temporary file.
type spilledRun struct {
	*spill.Run
	// longest is the length of its longest record, as leaf.Longest gives it.
	longest int
}

// newSpiller touches no directory until a run is stored.
func (c call) newSpiller(p plan.Plan) *spiller {
	o := c.job
	store := spill.NewStore(spill.StoreOptions{Dirs: o.TempDirs, Compression: o.TempCompression,
		Program: o.CompressProgram, Warn: o.Warn, Expected: p.Size, CacheBytes: o.Machine.CacheBytes, BehindBytes: p.Behind})
	return &spiller{call: c, store: store, batchSize: cmp.Or(o.BatchSize, plan.MaxFanIn), throughProgram: o.CompressProgram != ""}
}

func (s *spiller) close() error {
	s.meter.TempBytes = s.store.Written()
	return s.store.Close()
}

// add stores sorted records as a run. Several threads may call it at the same time.
func (s *spiller) add(encoder *spill.Encoder, records []byte) (spilledRun, error) {
	run, err := s.store.Add(encoder, records)
	return spilledRun{run, leaf.Longest(s.job.Runs.Format, records)}, err
}

// write stores the run that fill merges into a Writer of the step.
func (s *spiller) write(step reduce.Step, fill func(*reduce.Writer) error) (spilledRun, error) {
	var longest []*int
	newEncoding := func() reduce.Render {
		if len(longest) == len(s.encoders) {
			s.encoders = append(s.encoders, s.store.NewEncoder())
		}
		encoder, own := s.encoders[len(longest)], new(int)
		longest = append(longest, own)
		return func(records []byte) []byte {
			*own = max(*own, leaf.Longest(s.job.Runs.Format, records))
			return encoder.Encode(records)
		}
	}
	run, err := s.store.Write(func(write func([]byte) error) error {
		return fill(step.NewWriter(newEncoding, func(_, frames []byte) error { return write(frames) }))
	})
	spilled := spilledRun{Run: run}
	for _, own := range longest {
		spilled.longest = max(spilled.longest, *own)
	}
	return spilled, err
}

// fanIn is how many of the runs are merged at a time.
func (s *spiller) fanIn(p plan.Plan, stored []spilledRun) int {
	var windows []int
	for _, run := range stored {
		if s.job.Runs.Order.Unique() { // it gathers all long records that tie in one slice, which holds each a second time
			run.longest *= 2
		}
		windows = append(windows, run.longest)
	}
	n := min(s.batchSize, p.FanInFor(windows))
	if s.throughProgram {
		free := sys.FreeDescriptors(mostPrograms*descriptorsPerProgram + spareDescriptors)
		n = min(n, (free-spareDescriptors)/descriptorsPerProgram)
	}
	return max(n, 2)
}

// read calls f with windows over stored runs, which are gone afterwards.
func (s *spiller) read(p plan.Plan, stored []spilledRun, f func([]*layout.Window) error) (err error) {
	var readers []io.Closer
	defer func() {
		for _, r := range readers {
			err = cmp.Or(err, r.Close())
		}
	}()
	if slices.ContainsFunc(stored, func(run spilledRun) bool { return run.longest > 0 }) {
		sys.Collect() // or the windows for long records would lie beside those of the merge before
	}
	var windows []*layout.Window
	for _, run := range stored {
		r, err := run.OpenAhead(aheadSize(p, len(stored)))
		if err != nil {
			return err
		}
		readers = append(readers, r)
		size := max(windowSize(p, len(stored), run.Size()), run.longest) // a window that had to grow would leave garbage
		windows = append(windows, layout.NewWindow(cancellable{s.ctx, r}, s.job.Runs.Format, size))
	}
	return f(windows)
}

// windowSize is that for a run of a given size, which is one of so many.
func windowSize(p plan.Plan, runs int, size int64) int {
	share := max(p.Capacity/2/int64(runs), smallestWindow)
	if p.SpillsChunks { // no run stays in memory, and none is read ahead
		share *= 2
	}
	return int(min(share, int64(p.LeafBytes), size))
}

// aheadSize is the memory for reading ahead in each of so many runs. Together they take a quarter of the capacity.
func aheadSize(p plan.Plan, runs int) int {
	const most = 8 << 20 // a disk reads no faster in larger pieces
	return int(min(max(p.Capacity/4/int64(runs), smallestWindow), most))
}

// A merger stores the merge of some runs as a new one.
type merger func([]*layout.Window) (spilledRun, error)

// merge replaces stored runs by one.
func (s *spiller) merge(p plan.Plan, stored []spilledRun, merge merger) (run spilledRun, err error) {
	err = s.read(p, stored, func(windows []*layout.Window) error {
		run, err = merge(windows)
		return err
	})
	return run, err
}

// mergePasses merges neighbouring runs until one merge can take those that are left. It merges no more of them than that takes.
func (s *spiller) mergePasses(p plan.Plan, stored []spilledRun, merge merger) ([]spilledRun, error) {
	fanIn := s.fanIn(p, stored)
	for len(stored) > fanIn {
		var merged []spilledRun
		for len(stored) > 1 && len(merged)+len(stored) > fanIn {
			excess := len(merged) + len(stored) - fanIn
			n := min(fanIn, len(stored), excess+1)
			run, err := s.merge(p, stored[:n], merge)
			if err != nil {
				return nil, err
			}
			merged = append(merged, run)
			stored = stored[n:]
		}
		stored = append(merged, stored...)
		s.meter.Passes++
	}
	return stored, nil
}

// A cancellable reader fails once its context is done.
type cancellable struct {
	ctx context.Context
	io.Reader
}

func (r cancellable) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
