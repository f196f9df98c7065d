package external

import (
	"errors"

	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/engine/sorters"
	"gsort/layout"
	"gsort/report"
)

// A sorting cuts the inputs into chunks, sorts each into a run, and merges the
// runs. They stay in memory while they fit, and are then merged into one that is spilled.
type sorting struct {
	call
	plan plan.Plan
	pool sorters.Pool

	forming forming
	arena   *arena
	memory  [][]byte
	// compacted is the size of the runs in memory after their last compaction. The next one waits until they have outgrown baseline.
	compacted, baseline int64
	runDensity          plan.Density

	spiller *spiller
	spills  int
	spilled []spilledRun
}

func sortInputs(c call) (err error) {
	s := &sorting{call: c, arena: new(arena), forming: forming{position: new(position)}}
	chunks := c.chunker()
	defer func() { err = errors.Join(chunks.Close(err), s.arena.release()) }()
	size, final, _ := input.Totals(c.inputs)
	if size <= plan.SmallInput {
		peeked, all, err := chunks.Peek(plan.SmallInput + 1)
		if err != nil {
			return err
		}
		size = max(size, int64(len(peeked)))
		final = all || final && len(peeked) <= plan.SmallInput
	}
	s.plan = c.plan(size, final)
	if err := s.offerSample(chunks); err != nil {
		return err
	}
	s.arena.onHeap = s.plan.OnHeap
	s.spiller = s.newSpiller(s.plan)
	defer func() { err = errors.Join(err, s.spiller.close()) }()
	s.chooseSorters()
	s.forming.checkLength = sorters.Choice(s.job.Algorithm).LengthCheck(s.job.Input.Format)
	if spilling, fits := s.plan.SpillingChunks(s.spiller.batchSize); fits && s.canSpillChunks() {
		s.plan = spilling
	}

	s.meter.Begin(report.Sorting, input.Size(c.inputs))
	for !chunks.Exhausted() {
		if err := s.formRuns(chunks); err != nil {
			return err
		}
		if chunks.Exhausted() {
			break
		}
		if err := s.makeRoom(); err != nil {
			return err
		}
	}
	s.forming.chunks = nil // their memory is needed for the merge
	if c.endRun != nil {
		return s.spill()
	}
	if err := s.prepareLastMerge(); err != nil {
		return err
	}
	return s.write()
}

// offerSample plans for the reducer's tags, or lets the reducer name a faster one. That is not taken if its tags would push a sort out of memory.
func (s *sorting) offerSample(chunks *input.Chunker) error {
	if s.job.Instead == nil && s.job.NewTagger == nil || s.endRun != nil || s.plan.Small() {
		return nil
	}
	sampleBytes, isRoomy := plan.SmallInput, s.plan.Final && s.plan.Size <= s.plan.Capacity/2
	if isRoomy && s.job.Instead != nil {
		sampleBytes = 1 << 20
	}
	sample, _, err := chunks.Peek(sampleBytes)
	sample = sample[:s.job.Input.Whole(sample)]
	if s.job.NewTagger != nil {
		s.job.MeasureGrowth(sample)
		s.plan = s.call.plan(int64(s.job.Growth*float64(s.plan.Size)), s.plan.Final)
		return err
	}
	faster := s.job.Instead(sample, isRoomy)
	if faster == nil {
		return err
	}
	grown := int64(faster.Growth * float64(s.plan.Size))
	if !s.plan.Final || s.plan.Size > s.plan.Capacity || grown <= s.plan.Capacity {
		s.job.Reducer = *faster
		s.plan = s.call.plan(grown, s.plan.Final)
	}
	return err
}

// With tiny runs the threads' buffers would be all the memory. So there are no more than tinyThreads, with leaves of up to tinyLeaf.
const tinyThreads, tinyLeaf = 4, 512 << 10

func (s *sorting) chooseSorters() {
	s.pool.New = func() merge.Sorter {
		return s.job.NewSorter(sorters.Options{Format: s.job.Tagged.Format, Order: s.job.Tagged.Order, Choice: sorters.Choice(s.job.Algorithm),
			Lines: s.plan.Lines, LeafBytes: s.plan.LeafBytes, Meter: s.meter, OnlyLines: s.job.OnlyLines, Condensed: s.forming.noteCondensed})
	}
	if s.job.Shrinkage == reduce.Tiny {
		s.plan.Threads = min(s.plan.Threads, tinyThreads)
		s.plan.LeafBytes = min(s.plan.LeafBytes, tinyLeaf)
	}
}

// canSpillChunks tells whether each chunk can go to the disk as it is. Runs that shrink when they are merged are better merged first.
func (s *sorting) canSpillChunks() bool {
	return s.job.Shrinkage == reduce.None && s.endRun == nil && !s.spiller.throughProgram && !s.spiller.store.ExceedsCache()
}

// runFormat is the simplest that finds the records of the runs so far.
func (s *sorting) runFormat() layout.Format {
	if s.job.OnlyLines != nil && s.job.OnlyLines() {
		return layout.Lines(s.job.Runs.Terminator)
	}
	return s.job.Runs.Format
}

func (s *sorting) memoryWindows() (windows []*layout.Window) {
	for _, run := range s.memory {
		windows = append(windows, layout.WindowOver(run, s.runFormat()))
	}
	return windows
}

// mergeRuns merges runs into a Writer, and closes that.
func (s *sorting) mergeRuns(windows []*layout.Window, w *reduce.Writer) error {
	return w.Close(s.merger().Merge(windows, func() merge.Steps {
		steps := w.NewSteps()
		emit := func(slice merge.Slice) error {
			if err := s.merged(slice); err != nil {
				return err
			}
			return steps.Emit(slice)
		}
		return merge.Steps{Prepare: steps.Prepare, Emit: emit}
	}))
}

func (s *sorting) merger() merge.Merger {
	return merge.Merger{Format: s.runFormat(), Order: s.job.Runs.Order, NewSorter: s.pool.Dispenser(), Threads: s.plan.Threads,
		SliceBytes: s.plan.Grain(s.job.Runs.Format, s.job.Tagged.Order, s.runDensity).Slice}
}

// merged notes a step of a merge, and stops that if the sort has been cancelled.
func (s *sorting) merged(slice merge.Slice) error {
	if s.forming.over() {
		s.meter.Advance(int64(slice.Size()))
	}
	return s.ctx.Err()
}

func (s *sorting) storeMerged(windows []*layout.Window) (spilledRun, error) {
	return s.spiller.write(s.job.Slice, func(w *reduce.Writer) error { return s.mergeRuns(windows, w) })
}

// spill merges the runs in memory into a stored one.
func (s *sorting) spill() error {
	if len(s.memory) == 0 {
		return s.arena.release()
	}
	var err error
	if s.endRun != nil {
		err = s.handOver()
	} else {
		err = s.store()
	}
	s.spills++
	s.memory = nil
	s.baseline = 0
	s.forming.taken = 0
	if raised, ok := s.plan.AfterSpilling(s.spills); ok {
		s.plan = raised.ForRecord(s.forming.longest)
		s.pool = sorters.Pool{New: s.pool.New}
	}
	if s.forming.over() || s.forming.longest > 0 { // slabs that were mapped for long records may suit no later run
		return errors.Join(err, s.arena.release())
	}
	s.arena.recycle()
	return err
}

func (s *sorting) store() error {
	if s.spills == 0 {
		s.meter.Passes++
	}
	run, err := s.storeMerged(s.memoryWindows())
	s.spilled = append(s.spilled, run)
	return err
}

// prepareLastMerge makes the runs few enough, and the memory free enough, for one last merge.
func (s *sorting) prepareLastMerge() (err error) {
	if len(s.spilled) == 0 {
		return nil
	}
	s.meter.Begin(report.Narrowing, report.Unknown)
	// The runs in memory may stay there if they hold on to only a quarter of it, and the windows need no more.
	if s.arena.size() > s.plan.Capacity/4 || s.arena.isRecycled || len(s.spilled) > s.plan.FanIn/4 {
		if err := s.spill(); err != nil {
			return err
		}
	}
	s.spilled, err = s.spiller.mergePasses(s.plan, s.spilled, s.storeMerged)
	return err
}
