package external

import (
	"errors"

	"gsort/internal/base/meter"
	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// A sorting cuts the inputs into chunks, sorts each into a run, and merges the
// runs. They stay in memory while they fit, and are then merged into one that is spilled.
type sorting struct {
	call   call
	format layout.Format
	meter  *meter.Meter
	plan   plan.Plan

	// chunkOrder sorts the chunks, and runOrder the records of runs. They differ if those carry counts.
	chunkOrder, runOrder *order.Order
	counted              bool
	// countInSlices is set if the records are counted only in the last merge, instead.
	countInSlices bool
	// onlyLines, if set, tells whether no quoted cell so far holds a line end, so that records can be split as plain lines.
	onlyLines func() bool
	top       *topFilter // nil unless records can be dropped early
	pool      sorters.Pool

	forming forming
	arena   *arena
	memory  [][]byte
	// compacted is the size of the runs in memory when they were last merged there.
	compacted  int64
	runDensity plan.Density

	spiller *spiller
	spills  int
	spilled []spilledRun
}

func sortInputs(c call) (err error) {
	s := &sorting{call: c, format: c.job.Format, meter: c.meter, arena: new(arena)}
	if s.format.Quoted {
		s.onlyLines = c.job.OnlyLines
	}
	chunks := c.chunker()
	defer func() { err = errors.Join(chunks.Close(err), s.arena.release()) }()
	size, final, _ := input.Totals(c.inputs)
	if size <= plan.SmallInput {
		peeked, all, err := chunks.Peek(plan.SmallInput + 1)
		if err != nil {
			return err
		}
		size = max(size, int64(peeked))
		final = all || final && peeked <= plan.SmallInput
	}
	s.plan = c.plan(size, final)
	s.arena.onHeap = s.plan.OnHeap
	s.spiller = c.newSpiller(s.plan)
	defer func() { err = errors.Join(err, s.spiller.close()) }()
	if s.countInSlices, err = s.countsSlices(chunks); err != nil {
		return err
	}
	s.chooseSorters()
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

// ordersOf returns the orders of chunks and of runs, and whether the records of those carry counts.
func ordersOf(job Job) (chunks, runs *order.Order, counted bool) {
	if job.Count {
		if groups := groupingOf(job.Order); groups.early {
			return groups.order, countedOrder(groups.order, true), true
		}
	}
	return job.Order, job.Order, false
}

func (s *sorting) chooseSorters() {
	job := s.call.job
	s.chunkOrder, s.runOrder, s.counted = ordersOf(job)
	if s.countInSlices {
		s.runOrder = s.chunkOrder
		s.counted = false
	}
	s.pool.New = func() merge.Sorter {
		o := sorters.Options{Format: s.format, Order: s.chunkOrder, Choice: sorters.Choice(job.Algorithm),
			Lines: s.plan.Lines, LeafBytes: s.plan.LeafBytes, Meter: s.meter, OnlyLines: s.onlyLines}
		if s.counted {
			return newCounter(o)
		}
		return sorters.New(o)
	}
	// When groups are only counted on the way out, the records of the first few cannot be told in advance.
	if job.Top != 0 && job.Count == s.counted {
		s.top = &topFilter{format: s.format, order: s.chunkOrder, counted: s.counted, most: max(job.Top, 0)}
		if job.Top <= fewRecords {
			s.plan.Threads = min(s.plan.Threads, topThreads)
			s.plan.LeafBytes = min(s.plan.LeafBytes, topLeaf)
		}
	}
}

// canSpillChunks tells whether each chunk can go to the disk as it is. Runs that shrink when they are merged are better merged first.
func (s *sorting) canSpillChunks() bool {
	shrinks := s.runOrder.Unique() || s.top != nil
	return !shrinks && s.call.endRun == nil && !s.spiller.throughProgram && !s.spiller.store.ExceedsCache()
}

// Runs that shrink when merged are merged in memory each time that they have grown by these factors,
// and for duplicates not before firstCompaction.
const (
	topGrowth, duplicatesGrowth = 3, 4
	firstCompaction             = 16 << 20
)

// goal is the size at which the runs in memory next need attention.
func (s *sorting) goal() int64 {
	switch {
	case s.top != nil:
		return max(topGrowth*s.compacted, 1)
	case s.runOrder.Unique():
		return max(duplicatesGrowth*s.compacted, min(firstCompaction, s.plan.Capacity/2))
	}
	return s.plan.Capacity
}

// makeRoom compacts or spills the runs in memory.
func (s *sorting) makeRoom() error {
	size := s.arena.size()
	switch {
	case size == 0:
		return nil
	case size < s.goal() || size > s.plan.Capacity/2:
		return s.spill()
	case s.top != nil || s.counted || size < s.forming.taken/2:
		return s.compact()
	}
	s.compacted = size // there are few duplicates so far
	return nil
}

// compact merges the runs in memory into one that is smaller.
func (s *sorting) compact() error {
	next, size := &arena{onHeap: s.arena.onHeap}, s.arena.size()
	room, err := next.reserve(int(size), size)
	if err != nil {
		return err
	}
	merged := room[:0]
	err = s.mergeRuns(s.memoryWindows(), nil, func(data []byte) error {
		merged = append(merged, data...)
		return nil
	})
	if s.top != nil {
		s.top.tighten(merged)
	}
	err = errors.Join(err, s.arena.release())
	next.giveBack(room[len(merged):])
	s.arena = next
	s.memory = [][]byte{merged}
	s.compacted = int64(len(merged))
	return err
}

// runFormat is the simplest that finds the records of the runs so far.
func (s *sorting) runFormat() layout.Format {
	if s.onlyLines != nil && s.onlyLines() {
		return layout.Lines(s.format.Terminator)
	}
	return s.format
}

func (s *sorting) memoryWindows() (windows []*layout.Window) {
	for _, run := range s.memory {
		windows = append(windows, layout.WindowOver(run, s.runFormat()))
	}
	return windows
}

// mergeRuns merges runs, up to the limit of Top. encoder, if set, is called
// once for each thread, and what it returns is applied to that thread's slices.
func (s *sorting) mergeRuns(windows []*layout.Window, encoder func() encoding, emit emitter) error {
	m := s.merger()
	nextSorter := m.NewSorter
	if len(windows) == 1 && windows[0].Ended() && encoder == nil {
		m.Threads = 1
	}
	switch {
	case s.top != nil && encoder != nil: // records must be counted before they are encoded
		encode, write := encoder(), emit
		emit = firstRecords(s.format, s.top.most, func(data []byte) error { return write(encode(data)) })
	case s.top != nil:
		emit = firstRecords(s.format, s.top.most, emit)
	case encoder != nil:
		m.NewSorter = func() merge.Sorter { return encodingSorter{nextSorter(), encoder()} }
	}
	return unlessEnough(m.Merge(windows, func() merge.Steps {
		return merge.Steps{Emit: func(slice merge.Slice) error {
			if err := s.merged(slice); err != nil {
				return err
			}
			return emit(slice.Data)
		}}
	}))
}

func (s *sorting) merger() merge.Merger {
	return merge.Merger{Format: s.runFormat(), Order: s.runOrder, NewSorter: s.pool.Dispenser(), Threads: s.plan.Threads,
		SliceBytes: s.plan.Grain(s.format, s.call.job.Order, s.runDensity).Slice}
}

// merged notes a step of a merge, and stops that if the sort has been cancelled.
func (s *sorting) merged(slice merge.Slice) error {
	if s.forming.over() {
		s.meter.Advance(int64(slice.Size()))
	}
	return s.call.ctx.Err()
}

type encodingSorter struct {
	merge.Sorter
	encode encoding
}

func (e encodingSorter) Merge(pieces [][]byte) []byte { return e.encode(e.Sorter.Merge(pieces)) }

func (s *sorting) storeMerged(windows []*layout.Window) (spilledRun, error) {
	return s.spiller.write(func(newEncoding func() encoding, emit emitter) error { return s.mergeRuns(windows, newEncoding, emit) })
}

// spill merges the runs in memory into a stored one.
func (s *sorting) spill() error {
	if len(s.memory) == 0 {
		return s.arena.release()
	}
	var err error
	if s.call.endRun != nil {
		err = s.handOver()
	} else {
		err = s.store()
	}
	s.spills++
	s.memory = nil
	s.compacted = 0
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
	if s.arena.size() > s.plan.Capacity/4 || s.arena.isRecycled() || len(s.spilled) > s.plan.FanIn/4 {
		if err := s.spill(); err != nil {
			return err
		}
	}
	s.spilled, err = s.spiller.mergePasses(s.plan, s.spilled, s.storeMerged)
	return err
}
