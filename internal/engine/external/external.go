// Package external sorts, merges and checks records of any total size within a budget of memory, on all cores.
//
// A sort cuts its inputs into chunks, and sorts each chunk into a run. The runs stay in memory while they fit,
// and are otherwise spilled to temporary files. One last merge writes the result.
package external

import (
	"context"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/files/output"
)

// A Job is all that a sort needs beside its inputs and its sink.
type Job struct {
	reduce.Reducer
	// OnlyLines, if set, tells whether no quoted cell so far holds a line end, so that records can be split as plain lines.
	OnlyLines func() bool
	plan.Limits
	meter.Observer
	Machine plan.Machine
	// Disorder, if set, has a Merge look for records that are out of order. It is shown each with the one before it, and
	// returns either a fault, which stops the merge, or a warning. Each input gets no more than one warning.
	Disorder func(previous, record []byte) (warning, fault error)
	// Sized, if set, is told the size of the result before any of it is written. It is only for Sort.
	Sized func(bytes int64) error
}

// Sort writes the records of all inputs to dst, in order. It writes nothing before all inputs have been read.
func Sort(ctx context.Context, dst output.Sink, inputs []*input.Input, job Job) error {
	return run(ctx, dst, inputs, job, sortInputs)
}

// Merge is Sort for inputs that are each in order already. It writes while it reads.
func Merge(ctx context.Context, dst output.Sink, inputs []*input.Input, job Job) error {
	return run(ctx, dst, inputs, job, mergeInputs)
}

// A call is one job with its inputs and its sink.
type call struct {
	ctx    context.Context
	job    Job
	inputs []*input.Input
	dst    output.Sink
	meter  *meter.Meter
	// endRun, if set, follows each run that is written to dst instead of being spilled.
	endRun func() error
}

// run returns a panic of any goroutine as an error of par.Guard.
func run(ctx context.Context, dst output.Sink, inputs []*input.Input, job Job, do func(call) error) error {
	c := call{ctx: ctx, job: job, inputs: inputs, dst: dst, meter: meter.New(job.Progress, job.Stats)}
	defer c.meter.Close()
	if err := ctx.Err(); err != nil {
		return err
	}
	return par.Guard(func() error { return c.sortInTurn(do) })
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
	return input.NewChunker(c.ctx, c.inputs, c.job.Input.Format, c.job.Machine)
}

// newResult returns the Writer of the last merge.
func (c call) newResult() *reduce.Writer {
	return c.job.End.NewWriter(c.job.NewShow, func(records, shown []byte) error {
		c.noteResult(records)
		_, err := c.dst.Write(shown)
		return err
	})
}

// noteResult counts records of the result, if anyone wants the statistics. It may be called concurrently.
func (c call) noteResult(records []byte) {
	if c.meter.Counting() {
		c.meter.WroteRecords(int64(c.job.Result.Count(records)))
	}
}
