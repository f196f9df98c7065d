package extsort

import (
	"context"
	"errors"
	"io"

	"gsort/internal/core"
	"gsort/order"
)

// FormRuns is the first half of [Sort], for a caller that keeps the runs itself, as on several machines.
// Whenever memory is full, and at the end, it writes a sorted run to dst and calls endRun. It uses no temporary files.
// With Count, the records of runs may carry their counts, in a form that only the same release reads.
func FormRuns(ctx context.Context, dst io.Writer, endRun func() error, inputs []io.Reader, options Options) error {
	if endRun == nil {
		return errors.New("extsort: FormRuns needs endRun")
	}
	return run(ctx, dst, inputs, options, core.Clustered, func(s *core.Sort) error { return s.FormRuns(ctx, dst, endRun, s.Inputs.Inputs()) })
}

// RunOrder returns the order of the records in the runs of [FormRuns]. If whole is set, records that
// tie in it make one record of the result, so they must all go to the same call of [MergeRuns].
func RunOrder(options Options) (_ *order.Order, whole bool, err error) {
	sort, err := options.resolve(nil, core.Clustered)
	if err != nil {
		return nil, false, err
	}
	runOrder, whole := sort.Job.Ranges()
	return runOrder, whole, nil
}

// MergeRuns is the second half: it merges runs, or a range of keys from each, with the options that formed them.
// Ties go to the earlier run. Unlike [Merge] it uses all threads, and keeps all runs open at once.
func MergeRuns(ctx context.Context, dst io.Writer, runs []*io.SectionReader, options Options) error {
	return run(ctx, dst, nil, options, core.Clustered, func(s *core.Sort) error { return s.MergeRuns(ctx, dst, nil, runs) })
}
