// Package core is the one way from a description of a sort to its result. The command, its tasks on
// a cluster, and the packages extsort and inplace all go through it, so they sort and check alike.
package core

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/engine/external"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/archive"
	"gsort/internal/files/output"
	"gsort/internal/format"
	"gsort/internal/format/given"
	"gsort/internal/format/keycheck"
	"gsort/internal/tag"
	"gsort/layout"
	"gsort/order"
)

// A Request is all that decides the result of a sort.
type Request struct {
	By order.Spec
	// KeepLast has a unique order keep the last of equal records, and Repeated keeps only groups of several.
	KeepLast, Repeated bool
	// Count writes each group of records once, after its size. CountKeys then shows its keys for it, and ByCount puts the largest groups first.
	Count, CountKeys, ByCount bool
	// Shuffle writes the records in a random order, which ShuffleSeed decides if it is set.
	Shuffle     bool
	ShuffleSeed *string
	// Top, if positive, is how many records are written, or how many of each group of By.Per. NoRecords writes none.
	Top int64
	// InputOrder writes the records that are left in the order in which they were read.
	InputOrder bool
	// Decompress reads compressed inputs.
	Decompress bool
	// CompressOutput is a format for archive.Compress, or empty. The owner of the output applies it.
	CompressOutput string
}

// NoRecords is the value of Request.Top that asks for an empty result.
const NoRecords = -1

// Options are a Request, and the circumstances in which it runs.
type Options struct {
	Request
	// Given, if set, stands in the place of Request.By.
	Given *format.Kind
	Mode  Mode
	// Named has the options of a command line, by their short names where they have them.
	Named []string
	plan.Limits
	meter.Observer
	// Sized, if set, is told the size of the result before any of it is written.
	Sized func(bytes int64) error
}

// Given returns the format of a Go program that brings its own layout and order, whose zero values mean lines in byte order.
// The first header records stay on top.
func Given(records layout.Format, o *order.Order, header int) *format.Kind {
	records, o = sorters.Defaults(records, o)
	kind := &format.Kind{Name: order.Binary, Takes: format.OneSize | format.FreeSize}
	if records.Terminated {
		kind = &format.Kind{Name: order.Lines, Takes: format.Text | format.FreeSize}
	}
	kind.IsUnique = o.Unique()
	kind.New = func(_ order.Spec, env format.Env) (format.Format, error) {
		return given.New(records, o, header, env), cmp.Or(sorters.CheckDialect(records, o), sorters.Choice("").Check(records, o))
	}
	return kind
}

// A Sort is one request with its inputs. After Inputs.Survey and Resolve, it serves one call of a method that takes a context.
type Sort struct {
	Inputs *input.Set
	// Job is complete once Resolve has succeeded.
	Job external.Job
	// Gaps is nil unless the records that lack a key are counted.
	Gaps *keycheck.Gaps

	options Options
	// summary is set for Request.CountKeys.
	summary format.Summary
}

// New checks the options. It opens no input.
func New(origins []input.Origin, options Options) (*Sort, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	machine := plan.Host()
	kind, _ := options.kind() // Check has found it
	env := format.Env{Inputs: len(origins), LongestRecord: machine.LongestRecord, Warn: options.Warning, HasOwnReducer: options.usesAny(isOwnReducer)}
	f, err := kind.Start(options.By, env)
	if err != nil {
		return nil, err
	}
	inputs := input.NewSet(origins, input.Options{Format: f, Decompress: options.Decompress, AllAtOnce: options.Mode == Merging,
		Machine: machine, Limits: options.Limits, Warn: options.Warning})
	job := external.Job{Limits: options.Limits, Observer: options.Observer, Machine: machine}
	return &Sort{Inputs: inputs, Job: job, options: options}, nil
}

// Open is New, Inputs.Survey and Resolve. The Sort must be closed, unless there is an error.
func Open(origins []input.Origin, options Options) (*Sort, error) {
	s, err := New(origins, options)
	if err != nil {
		return nil, err
	}
	if err = s.Inputs.Survey(); err == nil {
		err = s.Resolve()
	}
	if err != nil {
		s.Close()
	}
	return s, err
}

// Resolve reads the header of the first input that is not blank, and a sample if the keys need one, and completes the job.
func (s *Sort) Resolve() error {
	if err := s.Inputs.Resolve(); err != nil {
		return err
	}
	o, p := &s.options, s.Plan()
	if err := s.completePlan(); err != nil {
		return err
	}
	s.watchGaps()
	// Sorting sorted inputs merges them. It also knows the size for a preamble first, and reads on to a footer where a merge would stop.
	// And logs are in the order of their times, never in that of other keys or of their texts.
	needsOtherOrder := p.Conversion.Tag.Has(tag.Key) && (p.Per != nil || o.Repeated)
	if o.Mode == Merging && (p.Preamble != nil || p.Foot != nil && o.Top != 0 || needsOtherOrder) {
		o.Mode = Sorting
	}
	if o.Mode == Merging {
		s.Job.Disorder = o.judgeOfDisorder(p.Order)
	}
	// Sorting any other records than the file's own bytes within that file would destroy it.
	if o.Mode == InPlace && (s.Inputs.AreConverted || p.Conversion.Undo != nil || !p.Conversion.Tag.IsPlain()) {
		kind, _ := o.kind() // Check has found it
		return cmp.Or(p.Conversion.NotInPlace, fmt.Errorf("--%s cannot sort in place; use -o", cmp.Or(kind.Option, string(kind.Name))))
	}
	s.Job.OnlyLines = p.OnlyLines
	s.Job.Reducer = s.reducer()
	chunks := s.Job.First().Tagged
	return sorters.Choice(o.Algorithm).Check(chunks.Format, chunks.Order)
}

// ReserveForCompression returns how many blocks of the output may be compressed at a time, and takes their memory from the job's budget.
func (s *Sort) ReserveForCompression() (blocks int) {
	if s.options.CompressOutput != "" {
		needs := s.Job.Machine.Needs(s.options.Limits, 0, false)
		blocks, s.Job.Reserved = archive.CompressionPlan(s.options.CompressOutput, needs.Threads, needs.Budget)
	}
	return blocks
}

// Plan returns what Resolve has found.
func (s *Sort) Plan() *format.Plan { return &s.Inputs.Plan }

// Close closes any input that is still open.
func (s *Sort) Close() { s.Inputs.Close() }

// Write writes the header and the records, sorted or merged as the mode says.
func (s *Sort) Write(ctx context.Context, dst output.Sink) error {
	result, job := s.newResult(dst, s.Plan().Head), s.Job
	if s.Plan().Preamble != nil || s.options.Sized != nil {
		job.Sized = func(size int64) error {
			result.top = s.Plan().Top(size)
			if s.options.Sized == nil {
				return nil
			}
			return s.options.Sized(int64(len(result.top)) + size)
		}
	}
	write := external.Sort
	if s.options.Mode == Merging {
		write = external.Merge
	}
	return s.conclude(result.finish(write(ctx, result, s.Inputs.Inputs(), job)))
}

// conclude gives the warnings that need all records, unless reading those has failed.
func (s *Sort) conclude(outcome error) error {
	if outcome == nil {
		s.Inputs.WarnOfEnds()
		s.WarnOfGaps()
	}
	return outcome
}

// FormRuns is the first half of Write, for some of the inputs. It writes sorted runs to dst, and calls endRun after each.
func (s *Sort) FormRuns(ctx context.Context, dst io.Writer, endRun func() error, inputs []*input.Input) error {
	runs := &output.Stream{Writer: dst}
	defer func() { s.noteWritten(runs.Written()) }()
	if err := external.FormRuns(ctx, runs, endRun, inputs, s.Job); err != nil {
		return err
	}
	s.Inputs.WarnOfEnds()
	return nil
}

// MergeRuns is the second half. It writes top, and then the merge of the runs, or of a range of keys from each.
func (s *Sort) MergeRuns(ctx context.Context, dst io.Writer, top []byte, runs []*io.SectionReader) error {
	result := s.newResult(&output.Stream{Writer: dst}, top)
	return result.finish(external.MergeRuns(ctx, result, runs, s.Job))
}

// noteWritten completes the statistics with what the engine does not see: the size of the output, and the copies of inputs.
func (s *Sort) noteWritten(output int64) {
	if stats := s.Job.Stats; stats != nil {
		stats.TempBytes += s.Inputs.CopiedBytes
		stats.WrittenBytes = output + stats.TempBytes
	}
}

// Check returns an *external.Disorder if the first input is out of order. Its Number counts the header's records too.
func (s *Sort) Check(ctx context.Context) error {
	defer s.noteWritten(0)
	err := external.Check(ctx, s.Inputs.Inputs()[0], s.Job)
	var disorder *external.Disorder
	if !errors.As(err, &disorder) {
		return err
	}
	disorder.Number += s.Plan().HeadRecords
	if shape := s.Plan().Shape(); !shape.IsPlain() {
		if shape.Has(tag.Position) {
			disorder.Number = shape.Number(disorder.Record, tag.Position)
		}
		disorder.Offset = input.Unknown
		own := shape.TakeOff(nil, disorder.Record)
		disorder.Record = own[:cmp.Or(bytes.IndexByte(own, '\n')+1, len(own))] // an entry of a log is shown by its first line
	}
	return err
}

// inspectionChunk is small, so that a fault near the start is found soon, and large enough for the cost of a chunk not to matter.
const inspectionChunk = 256 << 10

// Inspect reads all records only to check them, if they need any check.
func (s *Sort) Inspect(ctx context.Context) error {
	if p := s.Plan(); p.Inspector == nil && p.Keys.Inspect == nil && p.InspectEnd == nil {
		return nil
	}
	chunks := input.NewChunker(ctx, s.Inputs.Inputs(), s.Plan().Layout, s.Job.Machine)
	scanner := input.Scanner{Work: func([]byte) error { return nil }}
	return s.conclude(chunks.Scan(s.Job.Machine.Threads(s.Job.Limits), inspectionChunk, func() input.Scanner { return scanner }))
}
