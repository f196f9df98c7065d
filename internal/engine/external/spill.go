package external

import (
	"cmp"
	"context"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
	"gsort/layout"
	"gsort/runs"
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
	ctx     context.Context
	format  layout.Format
	store   *runs.Store
	meter   *meter.Meter
	machine plan.Machine
	// batchSize and throughProgram limit the runs in one merge.
	batchSize      int
	throughProgram bool
}

// newSpiller touches no directory until a run is stored.
func (c call) newSpiller(p plan.Plan) *spiller {
	o := c.job
	store := runs.NewStore(runs.StoreOptions{Dirs: o.TempDirs, Compression: o.TempCompression,
		Program: o.CompressProgram, Warn: o.Warn, Expected: p.Size, CacheBytes: o.Machine.CacheBytes, BehindBytes: p.Behind})
	return &spiller{ctx: c.ctx, format: o.Format, store: store, meter: c.meter, machine: c.job.Machine,
		batchSize: cmp.Or(o.BatchSize, plan.MaxFanIn), throughProgram: o.CompressProgram != ""}
}

func (s *spiller) close() error {
	s.meter.TempBytes = s.store.Written()
	return s.store.Close()
}

// fanIn is how many runs are merged at a time, when each may have to hold a record of the given length.
func (s *spiller) fanIn(p plan.Plan, longest int) int {
	n := min(s.batchSize, p.FanIn)
	if s.throughProgram {
		free := sys.FreeDescriptors(mostPrograms*descriptorsPerProgram + spareDescriptors)
		n = min(n, (free-spareDescriptors)/descriptorsPerProgram)
	}
	if longest > plan.ShortRecord {
		n = min(n, s.machine.LongestRecord()/longest)
	}
	return max(n, 2)
}

// read calls f with windows over stored runs, which are gone afterwards.
func (s *spiller) read(p plan.Plan, stored []*runs.Run, f func([]*layout.Window) error) (err error) {
	var readers []io.Closer
	defer func() {
		for _, r := range readers {
			err = cmp.Or(err, r.Close())
		}
	}()
	var windows []*layout.Window
	for _, run := range stored {
		r, err := run.OpenAhead(aheadSize(p, len(stored)))
		if err != nil {
			return err
		}
		readers = append(readers, r)
		windows = append(windows, layout.NewWindow(cancellable{s.ctx, r}, s.format, windowSize(p, len(stored), run.Size())))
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
type merger func([]*layout.Window) (*runs.Run, error)

// merge replaces stored runs by one.
func (s *spiller) merge(p plan.Plan, stored []*runs.Run, merge merger) (run *runs.Run, err error) {
	err = s.read(p, stored, func(windows []*layout.Window) error {
		run, err = merge(windows)
		return err
	})
	return run, err
}

// mergePasses merges neighbouring runs until no more than fanIn are left. It merges no more of them than that takes.
func (s *spiller) mergePasses(p plan.Plan, stored []*runs.Run, fanIn int, merge merger) ([]*runs.Run, error) {
	for len(stored) > fanIn {
		var merged []*runs.Run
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
