package external

import (
	"slices"

	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/files/output"
	"gsort/layout"
	"gsort/report"
)

// write merges all runs into the result.
func (s *sorting) write() error {
	if sized := s.call.job.Sized; sized != nil {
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
func (s *sorting) mergeIntoResult(windows []*layout.Window, total int64) error {
	if s.countInSlices {
		return s.mergeAndCount(windows)
	}
	file, err := s.positioned(total)
	switch {
	case err != nil:
		return err
	case file == nil:
		return s.call.writeResult(s.counted, func(emit emitter) error { return s.mergeRuns(windows, nil, emit) })
	}
	size, err := s.merger().MergeAt(windows, file, func(slice merge.Slice) error {
		s.call.noteResult(slice.Data)
		return s.merged(slice)
	})
	if err != nil {
		return err
	}
	return file.Finish(size)
}

// positioned returns the writer as a file for all threads to write to, if it is one and that pays.
func (s *sorting) positioned(total int64) (*output.Positioned, error) {
	if job := s.call.job; job.Count || s.call.inputsCounted || job.Top != 0 || total <= plan.SmallInput {
		return nil, nil
	}
	return s.call.dst.Position()
}

// resultSize takes a merge of its own if there are duplicates to drop.
func (s *sorting) resultSize() (size int64, err error) {
	switch {
	case !s.runOrder.Unique():
		size = s.meter.Bytes
	case len(s.spilled) > 0:
		if err := s.spill(); err != nil {
			return 0, err
		}
		run, err := s.spiller.merge(s.plan, s.spilled, s.storeMerged)
		if err != nil {
			return 0, err
		}
		s.spilled = []spilledRun{run}
		size = run.Size()
	default:
		err = s.mergeRuns(s.memoryWindows(), nil, func(data []byte) error {
			size += int64(len(data))
			return nil
		})
	}
	if recordSize := int64(s.format.Size); s.top != nil {
		size = min(size/recordSize, s.top.most) * recordSize
	}
	return size, err
}
