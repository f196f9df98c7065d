package external

import (
	"context"
	"io"

	"gsort/internal/engine/input"
	"gsort/internal/engine/reduce"
	"gsort/internal/files/output"
	"gsort/layout"
	"gsort/report"
)

// FormRuns is the first half of Sort, for a caller that keeps the runs itself, as on several machines.
// Whenever memory is full, and at the end, it writes a sorted run to dst and calls endRun.
func FormRuns(ctx context.Context, dst output.Sink, endRun func() error, inputs []*input.Input, job Job) error {
	return run(ctx, dst, inputs, job, func(c call) error {
		c.endRun = endRun
		return sortInputs(c)
	})
}

// MergeRuns is the second half of Sort: it merges runs, or a range of keys from each, with the job that formed them.
func MergeRuns(ctx context.Context, dst output.Sink, runs []*io.SectionReader, job Job) error {
	job.OnlyLines = nil // it has not seen the records of these runs
	return run(ctx, dst, nil, job, func(c call) error {
		var total int64
		for _, r := range runs {
			total += r.Size()
		}
		s := &sorting{call: c, plan: c.plan(total, true)}
		s.chooseSorters()
		windows, err := s.openRuns(runs)
		if err != nil {
			return err
		}
		s.meter.Passes = 1
		s.meter.Begin(report.Merging, total)
		return s.mergeIntoResult(windows, total)
	})
}

// openRuns returns filled windows, and notes the density of their records.
func (s *sorting) openRuns(runs []*io.SectionReader) (windows []*layout.Window, err error) {
	for _, r := range runs {
		if r.Size() == 0 {
			continue
		}
		window := layout.NewWindow(cancellable{s.ctx, r}, s.job.Runs.Format, windowSize(s.plan, len(runs), r.Size()))
		if err := window.Fill(); err != nil {
			return nil, err
		}
		s.runDensity.Add(s.job.Runs.Format, window.Records())
		windows = append(windows, window)
	}
	return windows, nil
}

// handOver merges the runs in memory into one for the caller.
func (s *sorting) handOver() error {
	s.meter.Passes = 1
	err := s.mergeRuns(s.memoryWindows(), s.job.Slice.NewWriter(reduce.AsTheyAre, func(records, _ []byte) error {
		_, err := s.dst.Write(records)
		return err
	}))
	if err != nil {
		return err
	}
	return s.endRun()
}
