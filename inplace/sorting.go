package inplace

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/engine/journal"
	"gsort/internal/engine/jumpsort"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/guard"
	"gsort/internal/keys/locale"
	"gsort/internal/keys/value"
	"gsort/mmapsort"
	"gsort/order"
	"gsort/report"
)

const (
	// leastMemory keeps the runs few enough for the journal's slots.
	leastMemory = 1 << 20
	// Of the budget, an eighth is for resident pages of the mapping, and a quarter for the windows of a merge.
	// More than these gains nothing.
	mostResident, windowsPerThread = 64 << 20, 16 << 20
	// The records' density is taken from so many places, as a file's start is often unlike the rest.
	samples, sampleBytes = 16, 8 << 10
)

// A sorting is one attempt to take a file to its order.
type sorting struct {
	ctx     context.Context
	file    *File
	options Options
	limits  plan.Limits
	machine plan.Machine
	meter   *meter.Meter

	resolved
	// headSum is the checksum of the bytes before the records, as they were when the options were resolved.
	headSum uint32
	plan    plan.Plan
	grain   plan.Grain
}

func (f *File) run(ctx context.Context, options Options, do func(*sorting) error) error {
	switch {
	case ctx == nil || f.used:
		return errors.New("inplace: a sort needs a context, and a File that has served no other")
	case min(options.Start, options.Spare, options.Memory) < 0 || min(options.Header, options.Threads, options.BatchSize) < 0:
		return errors.New("inplace: a size is negative")
	}
	s := &sorting{ctx: ctx, file: f, options: options, meter: meter.New(options.Progress, options.Stats), machine: plan.Host()}
	s.limits = plan.Limits{Memory: options.Memory, Threads: options.Threads, BatchSize: options.BatchSize,
		Algorithm: options.Algorithm, Spare: options.Spare, NoSync: options.NoSync}
	if options.Algorithm == string(mmapsort.Jumpsort) { // that sorts the whole file, and leaves the chunks to the plan
		s.limits.Algorithm = ""
	}
	defer s.meter.Close()
	*f.disk.settings = settings{ctx: ctx, noSync: options.NoSync, meter: s.meter}
	err := par.Guard(func() error { return do(s) })
	f.used = !errors.Is(err, ErrOtherOrder) // which has touched nothing, so other options may be tried
	if !errors.Is(err, guard.ErrChanged) {  // that must be told, also after a cancellation
		err = par.Conclude(ctx, err)
	}
	if ctx.Err() == nil {
		err = diag.About(f.disk.name, err)
	}
	return f.withConsequence(err)
}

// withConsequence adds to a sort's error what has become of the records.
func (f *File) withConsequence(err error) error {
	switch {
	case err == nil || errors.Is(err, ErrChanged) || errors.Is(err, ErrLostWrite):
		return err
	case errors.Is(err, guard.ErrChanged) && f.disk.adopted:
		return errors.Join(err, ErrChanged)
	case errors.Is(err, guard.ErrChanged):
		return diag.Append(err, diag.Textf("gsort has not written to it"))
	case f.disk.adopted:
		return errors.Join(err, ErrUnfinished)
	}
	return err
}

func (s *sorting) warn(err error) {
	if s.options.Warn != nil {
		s.options.Warn(diag.About(s.file.disk.name, err))
	}
}

func (s *sorting) choice() sorters.Choice { return sorters.Choice(s.limits.Algorithm) }

// makePlan plans for a file whose records begin at start.
func (s *sorting) makePlan(start int64) error {
	limits := s.limits
	if limits.Memory > 0 {
		limits.Memory = max(limits.Memory, leastMemory)
	}
	data, size := s.file.disk.data, s.file.Size()
	needs := s.machine.Needs(limits, size, true)
	needs.InPlace = true
	s.plan = plan.For(needs)
	s.meter.Budget(needs.Reported())
	switch {
	case data.adviser != nil || data.mapping != nil: // an attempt with other options has set that up
	case !needs.Small() && size > s.machine.CacheBytes():
		data.adviser = newCacheAdviser(data.File, size-s.machine.CacheBytes())
	default:
		data.mapWithin(size, min(needs.Budget/8, mostResident))
	}

	var density plan.Density
	sample := make([]byte, sampleBytes)
	for at := start; at < size; at += max((size-start)/samples, sampleBytes) {
		n, err := data.ReadAt(sample[:min(sampleBytes, size-at)], at)
		if err != nil {
			return err
		}
		density.Add(s.format, sample[:n])
	}
	s.grain = s.plan.Grain(s.format, s.order, density)
	return nil
}

// revision stands for what may change the order between two attempts. It is never 0.
func (s *sorting) revision() (uint64, error) {
	if describe(s.format, s.order).Unnamed || s.file.job.Description.Unnamed {
		return rand.Uint64() | 1, nil // nothing says that the functions are the same
	}
	text, _ := s.order.Options()
	l, err := locale.Open(locale.Names(text.Locale))
	if err != nil {
		return 0, err
	}
	if slices.ContainsFunc(text.Keys, func(key order.Key) bool { return key.Reading.Type != "" }) {
		return max(l.Revision()+value.Revision, 1), nil
	}
	return l.Revision(), nil
}

// engineJob tells the engine how to sort the file.
func (s *sorting) engineJob() (job jumpsort.Job, err error) {
	if err := s.makePlan(s.start); err != nil {
		return job, err
	}
	pool := sorters.Pool{New: func() merge.Sorter {
		return s.reducer().NewSorter(sorters.Options{Format: s.format, Order: s.order, Choice: s.choice(),
			Lines: s.plan.Lines, LeafBytes: s.plan.LeafBytes, Meter: s.meter})
	}}
	job = jumpsort.Job{Format: s.format, Order: s.order, Sorters: pool.Dispenser, Threads: s.plan.Threads, SliceBytes: s.grain.Slice,
		WindowBytes: int(min(s.plan.Budget/4, windowsPerThread*int64(s.plan.Threads))), Observe: s.observer()}
	if s.preamble != nil && s.order.Unique() {
		job.Prefix = s.preambleFor
	}
	if adviser := s.file.disk.data.adviser; adviser != nil {
		job.Prefetch = adviser.prefetch
	}
	job.Revision, err = s.revision()
	return job, err
}

func (s *sorting) observer() func(jumpsort.Step) {
	phases := map[journal.Phase]report.Phase{journal.FormRuns: report.Sorting, journal.Merge: report.Merging, journal.Place: report.Placing}
	var last jumpsort.Step
	return func(step jumpsort.Step) {
		if step.Phase != last.Phase || step.Done < last.Done {
			s.meter.Begin(phases[step.Phase], step.Total)
			s.meter.Passes++
			last.Done = 0
		}
		s.meter.Advance(step.Done - last.Done)
		last = step
		if step.Merged != nil && s.meter.Counting() {
			s.meter.WroteRecords(int64(s.format.Count(step.Merged)))
		}
		if step.Chunk != nil && s.meter.Counting() {
			s.meter.Runs++
			s.meter.Records += int64(s.format.Count(step.Chunk))
		}
	}
}

func (s *sorting) finish(log *journal.Journal, job jumpsort.Job) error {
	s.meter.TempBytes = log.JournalSize()
	s.meter.Bytes = log.Size
	s.meter.Ran(string(mmapsort.Jumpsort))
	outcome, err := jumpsort.Finish(log, job)
	s.meter.Distance = new(log.Distance())
	switch {
	case err != nil:
		return err
	case s.file.disk.rescued != "":
		return diag.Errorf("another program has removed or replaced it meanwhile; its records are sorted, and kept as %s", diag.Name(s.file.disk.rescued))
	}
	if warning := outcome.Warning(); warning != nil {
		s.warn(warning)
	}
	if s.file.disk.watch.HasBeenRead() {
		s.warn(guard.ErrReadMeanwhile)
	}
	if s.file.disk.stuckJournal {
		s.warn(diag.Errorf("warning: it is sorted, but only its owner can remove %s, which is now empty", diag.Name(s.file.disk.journalName())))
	}
	return outcome.Err()
}
