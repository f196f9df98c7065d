package extsort

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/core"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/spill"
	"gsort/layout"
	"gsort/report"
)

// resolve returns the sort that the options describe. It must be closed.
func (o Options) resolve(readers []io.Reader, mode core.Mode) (*core.Sort, error) {
	if o.Unique {
		return nil, errors.New("extsort: Unique is only for values; for records, make the Spec or the Order unique")
	}
	if mode == core.Clustered && !o.Spec.IsZero() { // a Spec is resolved against its input, of which each half would see another part
		return nil, errors.New("extsort: FormRuns, RunOrder and MergeRuns take a Format and an Order, not a Spec")
	}
	origins, err := originsOf(readers)
	if err != nil {
		return nil, err
	}
	options := core.Options{
		Request: core.Request{By: o.Spec, Decompress: o.Decompress, KeepLast: o.KeepLast, Repeated: o.Repeated,
			Count: o.Count, CountKeys: o.CountKeys, ByCount: o.ByCount, Top: o.Top, InputOrder: o.InputOrder, Shuffle: o.Shuffle, ShuffleSeed: o.ShuffleSeed},
		Mode:  mode,
		Sized: o.Sized,
		Limits: plan.Limits{Memory: o.Memory, Threads: o.Threads, BatchSize: o.BatchSize, Algorithm: o.Algorithm,
			TempDirs: o.TempDirs, TempCompression: spill.Compression(o.TempCompression), CompressProgram: o.CompressProgram},
		Observer: meter.Observer{Progress: o.Progress, Warn: o.Warn, Stats: o.Stats},
	}
	if o.Format != (layout.Format{}) || o.Order != nil {
		options.Given = core.Given(o.Format, o.Order, 0)
	}
	if mode == core.Checking { // it takes any options that a sort would, and leaves out the reducers that change only a result
		asSort := options
		asSort.Mode = core.Sorting
		if err := asSort.Check(); err != nil {
			return nil, err
		}
		options.Request = core.Request{By: o.Spec, Decompress: o.Decompress}
		if len(o.Spec.Per) > 0 { // its keys are part of the order, and only a sort with Top takes them
			options.Mode, options.Top = core.Sorting, o.Top
		}
	}
	return core.Open(origins, options)
}

// originsOf lets a file be mapped, and be checked for changes by other programs. Any other reader gives the same records.
func originsOf(readers []io.Reader) ([]input.Origin, error) {
	origins := make([]input.Origin, len(readers))
	for i, r := range readers {
		f, isFile := r.(*os.File)
		switch {
		case r == nil || isFile && f == nil:
			return nil, errors.New("an input is nil")
		case isFile:
			origins[i] = input.Open(f.Name(), f, f.Name())
		default:
			origins[i] = input.Reader(fmt.Sprint("input ", i+1), r)
		}
	}
	return origins, nil
}

// run is the frame of every public call: it resolves the options, and gives cancelling and panics the form that the package promises.
func run(ctx context.Context, dst io.Writer, readers []io.Reader, options Options, mode core.Mode, do func(*core.Sort) error) error {
	if ctx == nil || dst == nil {
		return errors.New("extsort: the context or the writer is nil")
	}
	if options.Stats != nil {
		*options.Stats = report.Stats{}
	}
	defer interruptWhenDone(ctx, readers, dst)()
	return par.Conclude(ctx, par.Guard(func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		sort, err := options.resolve(readers, mode)
		if err != nil {
			return err
		}
		defer sort.Close()
		return do(sort)
	}))
}
