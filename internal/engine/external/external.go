// Package external sorts, merges and checks records of any total size within a budget of memory, on all cores.
//
// A sort cuts its inputs into chunks, and sorts each chunk into a run. The runs stay in memory while they fit,
// and are otherwise spilled to temporary files. One last merge writes the result.
package external

import (
	"cmp"
	"context"
	"errors"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/output"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// A Selection says which of the sorted records are written. The zero value writes all.
type Selection struct {
	// Count writes each group of records once, after its size. ByCount then puts the largest groups first.
	Count, ByCount bool
	// Top, if positive, is how many records are written. NoRecords writes none.
	Top int64
}

// NoRecords is the value of Selection.Top that asks for an empty result.
const NoRecords = -1

// A Job is all that a sort needs beside its inputs and its sink.
type Job struct {
	Format layout.Format
	Order  *order.Order
	// OnlyLines, if set, tells whether no quoted cell so far holds a line end, so that records can be split as plain lines.
	OnlyLines func() bool
	// CorrectStats is as in a format.Plan.
	CorrectStats func(*report.Stats)
	Selection
	plan.Limits
	meter.Observer
	Machine plan.Machine
	// Sized, if set, is told the size of the result before any of it is written. It is only for Sort, and records of one size.
	Sized func(bytes int64) error
}

// Check fails if the job cannot be done.
func (j Job) Check() error {
	switch {
	case j.Memory < 0 || j.Threads < 0 || j.BatchSize < 0 || j.Top < NoRecords:
		return errors.New("extsort: a limit is negative")
	case j.Count && !j.Format.Terminated:
		return errors.New("extsort: only terminated records can be counted")
	case j.ByCount && !j.Count:
		return errors.New("extsort: ByCount needs Count")
	case j.Sized != nil && j.Format.Terminated:
		return errors.New("extsort: Sized is only for records of one size")
	}
	chunkOrder := j.Order
	if j.Count {
		chunkOrder = groupingOf(j.Order).order
	}
	return cmp.Or(j.TempCompression.Check(), sorters.Choice(j.Algorithm).Check(j.Format, chunkOrder))
}

// Sort writes the records of all inputs to dst, in order. It writes nothing before all inputs have been read.
func Sort(ctx context.Context, dst output.Sink, inputs []*input.Input, job Job) error {
	return run(ctx, dst, inputs, job, sortInputs)
}

// Merge is Sort for inputs that are each in order already, which it does not check. It writes while it reads.
func Merge(ctx context.Context, dst output.Sink, inputs []*input.Input, job Job) error {
	if job.Sized != nil {
		return errors.New("extsort: a merge does not know the size of its result")
	}
	return run(ctx, dst, inputs, job, mergeInputs)
}

// A call is one job with its inputs and its sink.
type call struct {
	ctx    context.Context
	job    Job
	inputs []*input.Input
	dst    output.Sink
	meter  *meter.Meter
	// resultCounted leaves each record of the result with its count in front, as in a spilled run.
	resultCounted bool
	// inputsCounted is set if each input record starts with its count in that form.
	inputsCounted bool
	// endRun, if set, follows each run that is written to dst instead of being spilled.
	endRun func() error
}

// run returns a panic of any goroutine as an error of par.Guard.
func run(ctx context.Context, dst output.Sink, inputs []*input.Input, job Job, do func(call) error) error {
	written := &output.Counter{Sink: dst}
	c := call{ctx: ctx, job: job, inputs: inputs, dst: written, meter: meter.New(job.Progress, job.Stats)}
	defer func() {
		if job.CorrectStats != nil {
			job.CorrectStats(&c.meter.Stats)
		}
		c.meter.Wrote(written.Bytes() + c.meter.TempBytes)
		c.meter.Close()
	}()
	if err := cmp.Or(job.Check(), ctx.Err()); err != nil {
		return err
	}
	if job.ByCount {
		do = ranked(do)
	}
	return par.Guard(func() error { return do(c) })
}

// plan plans for the size known so far. final says that there is no more.
func (c call) plan(size int64, final bool) plan.Plan {
	needs := c.job.Machine.Needs(c.limits(), size, final)
	c.meter.Budget(needs.Reported())
	return plan.For(needs)
}

func (c call) limits() plan.Limits {
	limits := c.job.Limits
	_, _, forInputs := input.Totals(c.inputs)
	limits.Reserved += forInputs
	return limits
}

func (c call) chunker() *input.Chunker {
	return input.NewChunker(c.ctx, c.inputs, c.job.Format, c.job.Machine)
}
