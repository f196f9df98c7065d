package external

import (
	"context"
	"errors"
	"io"

	"gsort/internal/engine/input"
	"gsort/internal/files/output"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

var errWholeSortOnly = errors.New("extsort: ByCount and Sized are only for a whole sort")

// FormRuns is the first half of Sort, for a caller that keeps the runs itself, as on several machines.
// Whenever memory is full, and at the end, it writes a sorted run to dst and calls endRun.
func FormRuns(ctx context.Context, dst io.Writer, endRun func() error, inputs []*input.Input, job Job) error {
	if job.ByCount || job.Sized != nil || endRun == nil {
		return errWholeSortOnly
	}
	return run(ctx, output.Stream{Writer: dst}, inputs, job, func(c call) error {
		c.endRun = endRun
		return sortInputs(c)
	})
}

// RunOrder returns the order of the records in the runs of FormRuns. If keepsEqualsTogether is set, records
// that tie in that order make one record of the result, so they must all go to the same call of MergeRuns.
func RunOrder(job Job) (_ *order.Order, keepsEqualsTogether bool) {
	_, runOrder, _ := ordersOf(job)
	return runOrder, job.Count || runOrder.Unique()
}

// MergeRuns is the second half of Sort: it merges runs, or a range of keys from each, with the job that formed them.
func MergeRuns(ctx context.Context, dst output.Sink, runs []*io.SectionReader, job Job) error {
	if job.ByCount || job.Sized != nil {
		return errWholeSortOnly
	}
	return run(ctx, dst, nil, job, func(c call) error {
		var total int64
		for _, r := range runs {
			total += r.Size()
		}
		s := &sorting{call: c, format: c.job.Format, meter: c.meter, plan: c.plan(total, true)}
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
		window := layout.NewWindow(cancellable{s.call.ctx, r}, s.format, windowSize(s.plan, len(runs), r.Size()))
		if err := window.Fill(); err != nil {
			return nil, err
		}
		s.runDensity.Add(s.format, window.Records())
		windows = append(windows, window)
	}
	return windows, nil
}

// handOver merges the runs in memory into one for the caller.
func (s *sorting) handOver() error {
	s.meter.Passes = 1
	err := s.mergeRuns(s.memoryWindows(), nil, func(data []byte) error {
		_, err := s.call.dst.Write(data)
		return err
	})
	if err != nil {
		return err
	}
	return s.call.endRun()
}
