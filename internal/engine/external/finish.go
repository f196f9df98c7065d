package external

import (
	"slices"

	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/files/output"
	"gsort/layout"
	"gsort/report"
)

// write merges all runs into the result.
func (s *sorting) write() error {
	if sized := s.job.Sized; sized != nil {
		size, err := s.resultSize()
		if err == nil {
			err = sized(size)
		}
		if err != nil {
			return err
		}
	}
	s.meter.Passes++
	if len(s.memory)+len(s.spilled) > 1 {
		s.meter.Passes++
	}
	total := s.arena.size()
	for _, run := range s.spilled {
		total += run.Size()
	}
	s.meter.Begin(report.Merging, total)
	return s.spiller.read(s.plan, s.spilled, func(windows []*layout.Window) error {
		return s.mergeIntoResult(slices.Concat(windows, s.memoryWindows()), total)
	})
}

// mergeIntoResult merges runs that have so many bytes in all.
func (s *sorting) mergeIntoResult(windows []*layout.Window, total int64) (err error) {
	var file *output.Positioned
	if s.job.EndsPlainly() && total > plan.SmallInput {
		if file, err = s.dst.Position(); err != nil {
			return err
		}
	}
	if file == nil {
		return s.mergeRuns(windows, s.newResult())
	}
	size, err := s.merger().MergeAt(windows, file, func(slice merge.Slice) error {
		s.noteResult(slice.Data)
		return s.merged(slice)
	})
	if err != nil {
		return err
	}
	return file.Finish(size)
}

// resultSize is for records of one size. It takes a merge of its own, unless the result has all records.
func (s *sorting) resultSize() (size int64, err error) {
	if s.job.Shrinkage == reduce.None && s.job.EndsWithAll() {
		return s.job.Input.OwnSizeOfFixed(s.forming.read), nil
	}
	measure := func(_, shown []byte) error {
		size += int64(len(shown))
		return nil
	}
	if len(s.spilled) == 0 {
		err = s.mergeRuns(s.memoryWindows(), s.job.End.NewWriter(s.job.NewShow, measure))
		return size, err
	}
	// A stored run can be read only once. So the result itself is stored, and is then left to be copied.
	if err := s.spill(); err != nil {
		return 0, err
	}
	s.job.Slice, s.job.End = s.job.End, reduce.Step{}
	run, err := s.spiller.merge(s.plan, s.spilled, s.storeMerged)
	if err != nil {
		return 0, err
	}
	s.spilled = []spilledRun{run}
	return s.job.Result.OwnSizeOfFixed(run.Size()), nil
}
