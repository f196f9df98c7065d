package extsort

import (
	"cmp"
	"context"
	"errors"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/input"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
	"gsort/runs"
)

// Options describe a sort. The zero value sorts lines by their bytes.
type Options struct {
	// Format delimits the records. A last record that lacks its terminator gets one.
	// The zero value means lines, or the records that Order is for if it is one of binary records or of CSV.
	Format layout.Format
	// Order says what comes first, and whether ties are dropped. Nil means byte order.
	Order *order.Order
	// Unique keeps only the first of the values whose keys tie. It is for [Values] and [Sorter], which take no Order.
	Unique bool

	// Count writes each group of records once, after its size, as uniq -c does. A group is records
	// that tie; in an order of text it is those whose keys tie, or without keys, identical lines.
	Count bool
	// ByCount, beside Count, puts the largest groups first. Those of one size stay in their order.
	ByCount bool
	// Top, if positive, is how many records are written. NoRecords writes none.
	Top int64

	// Memory is the budget in bytes. Zero means half of what is available, or of what is left under GOMEMLIMIT if that is less.
	// A record may take up to an eighth of the available memory, whatever this is.
	Memory int64
	// Threads is how many are used; zero means all processors.
	Threads int
	// TempDirs take spilled runs in turn. None means os.TempDir.
	TempDirs        []string
	TempCompression runs.Compression
	// CompressProgram, if set, compresses spilled runs, and decompresses them when given -d.
	CompressProgram string
	// BatchSize, if positive, is the most runs or inputs in one merge.
	BatchSize int
	// Algorithm, if set, names the one of package mmapsort or varlen that sorts the chunks.
	Algorithm string

	// Progress is told of each step, one call at a time. It should return quickly.
	Progress func(report.Progress)
	// Warn is told of trouble that the sort has got around.
	Warn func(error)
	// Stats, if set, is filled in by the time that the call returns.
	Stats *report.Stats
	// Sized is told the size of the result before any of it is written. It is only for [Sort] of records of one size.
	Sized func(bytes int64) error
}

// A Panic is the value with which a call panics if a function of the caller's has panicked during the sort.
// Its field Value is the original value, and Stack is the stack of the goroutine on which the panic began.
type Panic = par.Panic

// NoRecords is the value of Options.Top that asks for an empty result.
const NoRecords = -1

// Sort writes the records of all inputs to dst, in order. Each Write has whole
// records, and none comes before all inputs have been read. Large files are mapped,
// and if dst is a regular file, all threads write to it at their own offsets.
func Sort(ctx context.Context, dst io.Writer, inputs []io.Reader, options Options) error {
	return run(ctx, dst, inputs, options, sortInputs)
}

// Merge is like Sort for inputs that are each in order already, which it does not check.
// It writes while it reads, and needs temporary files only if the inputs are very many.
func Merge(ctx context.Context, dst io.Writer, inputs []io.Reader, options Options) error {
	if options.Sized != nil {
		return errors.New("extsort: a merge does not know the size of its result")
	}
	return run(ctx, dst, inputs, options, mergeInputs)
}

// A call is what one call of this package has been given, completed and checked.
type call struct {
	ctx     context.Context
	options Options
	inputs  []*input.Input
	dst     io.Writer
	machine plan.Machine
	meter   *meter.Meter
	// keepsCounts leaves the counts in the result as they are in runs. showsCounts says that the inputs have them so.
	keepsCounts, showsCounts bool
	// endRun, if set, follows each run that is written to dst instead of being spilled.
	endRun func() error
}

func (o Options) completed() (Options, error) {
	o.Format, o.Order = sorters.Defaults(o.Format, o.Order)
	switch {
	case o.Memory < 0 || o.Threads < 0 || o.BatchSize < 0 || o.Top < NoRecords:
		return o, errors.New("extsort: a limit is negative")
	case o.Count && !o.Format.Terminated:
		return o, errors.New("extsort: only terminated records can be counted")
	case o.Unique:
		return o, errors.New("extsort: Unique is only for values; for records, make the Order unique")
	case o.ByCount && !o.Count:
		return o, errors.New("extsort: ByCount needs Count")
	case o.Sized != nil && o.Format.Terminated:
		return o, errors.New("extsort: Sized is only for records of one size")
	}
	sorted := o.Order
	if o.Count {
		sorted = groupingOf(o.Order).order
	}
	return o, cmp.Or(o.TempCompression.Check(), sorters.CheckDialect(o.Format, o.Order), sorters.Choice(o.Algorithm).Check(o.Format, sorted))
}

func run(ctx context.Context, dst io.Writer, readers []io.Reader, options Options, do func(call) error) (err error) {
	if ctx == nil || dst == nil {
		return errors.New("extsort: the context or the writer is nil")
	}
	c := call{ctx: ctx, dst: dst, meter: meter.New(options.Progress, options.Stats), machine: plan.Host()}
	defer c.meter.Close()
	if c.options, err = options.completed(); err != nil {
		return err
	}
	if c.inputs, err = input.From(readers, c.options.Format); err != nil {
		return err
	}
	defer interruptWhenDone(ctx, readers, dst)()
	if c.options.ByCount {
		do = ranked(do)
	}
	err = ctx.Err()
	if err == nil {
		err = par.Guard(func() error { return do(c) })
	}
	return par.Conclude(ctx, err)
}

// plan plans for the size known so far. final says that there is no more.
func (c call) plan(size int64, final bool) plan.Plan {
	needs := c.machine.Needs(c.limits(), size, final)
	c.meter.Budget(needs.Reported())
	return plan.For(needs)
}

func (c call) limits() plan.Limits {
	_, _, reserved := input.Totals(c.inputs)
	return plan.Limits{Memory: c.options.Memory, Threads: c.options.Threads, Reserved: reserved}
}

func (c call) chunker() *input.Chunker {
	return input.NewChunker(c.ctx, c.inputs, c.options.Format, c.machine)
}
