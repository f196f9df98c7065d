package extsort

import (
	"context"
	"errors"
	"io"

	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

var errHalves = errors.New("extsort: ByCount and Sized are only for a whole sort")

// FormRuns is the first half of [Sort], for a caller that keeps the runs itself, as on several machines.
// Whenever memory is full, and at the end, it writes a sorted run to dst and calls endRun. It uses no temporary files.
// With Count, the records of runs may carry their counts, in a form that only the same release reads.
func FormRuns(ctx context.Context, dst io.Writer, endRun func() error, inputs []io.Reader, options Options) error {
	if options.ByCount || options.Sized != nil || endRun == nil {
		return errHalves
	}
	return run(ctx, dst, inputs, options, func(c call) error {
		c.endRun = endRun
		return sortInputs(c)
	})
}

// RunOrder returns the order of the records in the runs of [FormRuns]. If whole is set, records that
// tie in it make one record of the result, so they must all go to the same call of [MergeRuns].
func RunOrder(options Options) (_ *order.Order, whole bool, err error) {
	if options, err = options.completed(); err != nil {
		return nil, false, err
	}
	_, runOrder, _ := ordersOf(options)
	return runOrder, options.Count || runOrder.Unique(), nil
}

// MergeRuns is the second half: it merges runs, or a range of keys from each, with the options that formed them.
// Ties go to the earlier run. Unlike [Merge] it uses all threads, and keeps all runs open at once.
func MergeRuns(ctx context.Context, dst io.Writer, runs []*io.SectionReader, options Options) error {
	if options.ByCount || options.Sized != nil {
		return errHalves
	}
	return run(ctx, dst, nil, options, func(c call) error {
		var total int64
		for _, r := range runs {
			total += r.Size()
		}
		s := &sorting{call: c, format: c.options.Format, meter: c.meter, plan: c.plan(total, true)}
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
		n, err := s.call.dst.Write(data)
		s.meter.Wrote(int64(n))
		return err
	})
	if err != nil {
		return err
	}
	return s.call.endRun()
}
