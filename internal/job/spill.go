package job

import (
	"cmp"
	"errors"
	"io"
	"os"

	"gsort/internal/sys"
	"gsort/layout"
	"gsort/runs"
)

func (j *job) tempDirs() []string {
	if len(j.TempDirs) > 0 {
		return j.TempDirs
	}
	return []string{os.TempDir()}
}

func (j *job) tempStore() *runs.Store {
	if j.store == nil {
		j.store = runs.NewStore(runs.StoreOptions{Dirs: j.tempDirs(), Compression: j.TempCompression,
			Program: j.CompressProgram, Warn: func(err error) { j.warn("%s", err) }, Expected: j.plan.size})
	}
	return j.store
}

// fanIn is how many spilled runs are merged at a time, when each may have to hold a record of the given length.
func (j *job) fanIn(longest int) int {
	n := min(cmp.Or(j.BatchSize, maxFanIn), j.plan.fanIn)
	if j.CompressProgram != "" { // each run is then a process with its pipes
		n = min(n, 16, (sys.FreeDescriptors(64)-10)/2)
	}
	if longest > 1<<20 {
		n = min(n, j.longestRecord()/longest)
	}
	return max(n, 2)
}

// withSpilled calls f with windows over stored runs, which are gone afterwards.
func (j *job) withSpilled(stored []*runs.Run, f func([]*layout.Window) error) (err error) {
	var readers []io.ReadCloser
	defer func() {
		for _, r := range readers {
			err = cmp.Or(err, r.Close())
		}
	}()
	var windows []*layout.Window
	for _, run := range stored {
		r, err := run.Open()
		if err != nil {
			return err
		}
		size := min(max(j.plan.capacity/2/int64(len(stored)), 16<<10), int64(j.plan.leafBytes), run.Size())
		readers, windows = append(readers, r), append(windows, layout.NewWindow(r, j.Format, int(size)))
	}
	return f(windows)
}

// narrowRuns merges neighbouring runs until no more than fanIn are left. It merges no more of them than that takes.
func (j *job) narrowRuns(stored []*runs.Run, fanIn int, merge func([]*runs.Run) (*runs.Run, error)) ([]*runs.Run, error) {
	for len(stored) > fanIn {
		var merged []*runs.Run
		for len(stored) > 1 && len(merged)+len(stored) > fanIn {
			n := min(fanIn, len(stored), len(merged)+len(stored)-fanIn+1)
			run, err := merge(stored[:n])
			if err != nil {
				return nil, err
			}
			merged, stored = append(merged, run), stored[n:]
		}
		stored = append(merged, stored...)
		j.meter.passes++
	}
	return stored, nil
}

func (s *sorting) storeMerged(windows []*layout.Window) (*runs.Run, error) {
	store := s.tempStore()
	return store.Write(func(write func([]byte) error) error {
		lent := 0
		return s.mergeRuns(windows, func() func([]byte) []byte {
			if lent++; lent > len(s.encoders) {
				s.encoders = append(s.encoders, store.NewEncoder())
			}
			return s.encoders[lent-1].Encode
		}, write)
	})
}

// spill merges the runs in memory into a stored one.
func (s *sorting) spill() error {
	if len(s.memory) == 0 {
		return nil
	}
	if len(s.spilled) == 0 {
		s.meter.passes++
	}
	run, err := s.storeMerged(s.memoryWindows())
	s.spilled, s.memory, s.taken, s.kept = append(s.spilled, run), nil, 0, 0
	// A tiny budget is honoured at first, but not at the price of millions of runs.
	if n := s.plan.needs; len(s.spilled)%32 == 0 && n.budget < 4<<20 {
		n.budget = min(4*max(n.budget, 1<<10), 4<<20)
		s.plan, s.pool.sorters = planFor(n), nil
	}
	return errors.Join(err, s.arena.release())
}

func (s *sorting) mergeSpilled(stored []*runs.Run) (run *runs.Run, err error) {
	err = s.withSpilled(stored, func(windows []*layout.Window) error {
		run, err = s.storeMerged(windows)
		return err
	})
	return run, err
}

// narrow makes the runs few enough, and the memory free enough, for one last merge.
func (s *sorting) narrow() (err error) {
	if len(s.spilled) == 0 {
		return nil
	}
	if s.buffers = nil; s.arena.size() > s.plan.capacity/4 || len(s.spilled) > s.plan.fanIn/4 {
		if err := s.spill(); err != nil {
			return err
		}
	}
	s.meter.begin("merging runs", unknown)
	s.spilled, err = s.narrowRuns(s.spilled, s.fanIn(s.longest), s.mergeSpilled)
	return err
}
