// Package core is the one way from a description of a sort to its result. The command, its tasks on
// a cluster, and the packages extsort and inplace all go through it, so they sort and check alike.
package core

import (
	"cmp"
	"context"
	"errors"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/engine/external"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/output"
	"gsort/internal/format"
	"gsort/internal/format/formats"
	"gsort/internal/format/given"
	"gsort/layout"
	"gsort/order"
)

// A Request is all that decides the result of a sort.
type Request struct {
	By order.Spec
	external.Selection
	// Decompress reads compressed inputs.
	Decompress bool
}

// Options are a Request, and the circumstances in which it runs.
type Options struct {
	Request
	// Given, if set, stands in the place of Request.By.
	Given  *Given
	Limits plan.Limits
	meter.Observer
	// AllAtOnce is set if the inputs will be open at the same time, as in a merge.
	AllAtOnce bool
}

// A Given is the layout and the order that a Go program has made itself. Their zero values mean lines in byte order.
type Given struct {
	Layout layout.Format
	Order  *order.Order
	// Header is how many records stay on top.
	Header int
}

// A Sort is one request with its inputs. After Inputs.Survey and Resolve, it serves one of WriteSorted, WriteMerged, Check and Inspect.
type Sort struct {
	Inputs *input.Set
	// Job is complete once Resolve has succeeded.
	Job external.Job
	// Decorate, if set, returns a writer that shows the sorted records in another way. The header does not pass through it.
	Decorate func(io.Writer) io.Writer

	// watchesMerge is set for a merge by a description that reads its inputs in one pass. badKeysLast is from that description.
	watchesMerge, badKeysLast bool
}

// New checks the description. It opens no input.
func New(origins []input.Origin, options Options) (*Sort, error) {
	machine := plan.Host()
	env := format.Env{Inputs: len(origins), LongestRecord: machine.LongestRecord, Warn: options.Warning}
	if len(options.Limits.TempDirs) > 0 {
		env.TempDir = options.Limits.TempDirs[0]
	}
	f, err := newFormat(options, env)
	if err != nil {
		return nil, err
	}
	inputs := input.NewSet(origins, input.Options{Format: f, Decompress: options.Decompress, AllAtOnce: options.AllAtOnce, Machine: machine, Limits: options.Limits, Warn: options.Warning})
	job := external.Job{Selection: options.Selection, Limits: options.Limits, Observer: options.Observer, Machine: machine}
	watchesMerge := options.AllAtOnce && options.Given == nil && (options.By.Footer == 0 || options.Top == 0)
	return &Sort{Inputs: inputs, Job: job, watchesMerge: watchesMerge, badKeysLast: options.By.BadKeysLast}, nil
}

func newFormat(options Options, env format.Env) (format.Format, error) {
	if options.Given == nil {
		return formats.New(options.By, env)
	}
	if !options.By.IsZero() {
		return nil, errors.New("a Spec describes the format and the order, so it takes no Format, Order or header beside it")
	}
	records, o := sorters.Defaults(options.Given.Layout, options.Given.Order)
	if err := cmp.Or(sorters.CheckDialect(records, o), sorters.Choice("").Check(records, o)); err != nil {
		return nil, err
	}
	return given.New(records, o, options.Given.Header, env), nil
}

// Resolve reads the header of the first input that is not blank, and a sample if the keys need one, and completes the job.
func (s *Sort) Resolve() error {
	if err := s.Inputs.Resolve(); err != nil {
		return err
	}
	if s.watchesMerge {
		watchMissingKeys(s.Plan(), s.badKeysLast)
	}
	s.Job.Format = s.Plan().Layout
	s.Job.Order = s.Plan().Order
	s.Job.OnlyLines = s.Plan().OnlyLines
	s.Job.CorrectStats = s.Plan().CorrectStats
	return nil
}

// Plan returns what Resolve has found.
func (s *Sort) Plan() *format.Plan { return &s.Inputs.Plan }

// Close closes any input that is still open.
func (s *Sort) Close() { s.Inputs.Close() }

// WriteSorted writes the header and the sorted records.
func (s *Sort) WriteSorted(ctx context.Context, dst output.Sink) error {
	result, job := s.newResult(dst), s.Job
	if s.Plan().Preamble != nil || job.Sized != nil {
		job.Sized = func(size int64) error {
			result.size = size
			if s.Job.Sized == nil {
				return nil
			}
			return s.Job.Sized(int64(len(s.Plan().Top(size))) + size)
		}
	}
	return result.finish(external.Sort(ctx, s.decorated(result), s.Inputs.Inputs(), job))
}

// WriteMerged is WriteSorted for inputs that are each in order already.
func (s *Sort) WriteMerged(ctx context.Context, dst output.Sink) error {
	if s.Plan().Preamble != nil { // it needs the size of the result first, and sorting sorted inputs merges them
		return s.WriteSorted(ctx, dst)
	}
	if s.Plan().Foot != nil && s.Job.Top != 0 { // a merge would stop before the footer
		return s.WriteSorted(ctx, dst)
	}
	result := s.newResult(dst)
	return result.finish(external.Merge(ctx, s.decorated(result), s.Inputs.Inputs(), s.Job))
}

func (s *Sort) decorated(sink output.Sink) output.Sink {
	if s.Decorate == nil {
		return sink
	}
	return output.Stream{Writer: s.Decorate(sink)}
}

// Check returns an *external.Disorder if the first input is out of order. Its Number counts the header's records too.
func (s *Sort) Check(ctx context.Context) error {
	err := external.Check(ctx, s.Inputs.Inputs()[0], s.Job)
	var disorder *external.Disorder
	if errors.As(err, &disorder) {
		disorder.Number += s.Plan().HeadRecords
		if original := s.Plan().Original; original != nil {
			disorder.Number, disorder.Record = original(disorder.Record)
			disorder.Offset = input.Unknown
		}
	}
	return err
}

// inspectionChunk is small, so that a fault near the start is found soon, and large enough for the cost of a chunk not to matter.
const inspectionChunk = 256 << 10

// Inspect reads all records only to check them, if they need any check.
func (s *Sort) Inspect(ctx context.Context) error {
	if s.Plan().Inspector == nil {
		return nil
	}
	chunks := input.NewChunker(ctx, s.Inputs.Inputs(), s.Job.Format, s.Job.Machine)
	scanner := input.Scanner{Work: func([]byte) error { return nil }}
	return chunks.Scan(s.Job.Machine.Threads(s.Job.Limits), inspectionChunk, func() input.Scanner { return scanner })
}
