package external

import (
	"bytes"
	"math"
	"slices"
	"sync/atomic"

	"gsort/internal/base/par"
	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/engine/sorters"
	"gsort/internal/engine/spill"
)

// mostShrinkage bounds how much larger chunks get because their records repeat.
const mostShrinkage = 4

// forming is what a sort knows of its input while it forms runs.
type forming struct {
	// chunks has one for each thread, kept for its memory. It is nil once all are sorted.
	chunks  []*formingMemory
	density plan.Density
	// read is the input so far, and taken is the part of it that the runs in memory stand for.
	read, taken int64
	// shrinkage is the last chunk's size over that of the records that hashing has left to sort.
	shrinkage atomic.Int64
	// growth has the bits of the factor by which tags have made the last chunk larger.
	growth atomic.Uint64
	// position is that of the next chunk.
	position *position
	// longest is the longest record that has exceeded a chunk.
	longest     int
	checkLength func(chunk []byte) error
}

// formingMemory is what a thread keeps from one spill to the next.
type formingMemory struct {
	chunk input.Chunk
	// tagger is nil if chunks are sorted as they are.
	tagger reduce.Tagger
}

func (s *sorting) newFormingMemory() *formingMemory {
	if s.job.NewTagger == nil {
		return new(formingMemory)
	}
	return &formingMemory{tagger: s.job.NewTagger()}
}

func (f *forming) over() bool { return f.chunks == nil }

func (f *forming) noteCondensed(before, after int) {
	f.shrinkage.Store(int64(min(before/max(after, 1), mostShrinkage)))
}

// formRuns sorts chunks until the inputs end or the runs in memory need attention.
func (s *sorting) formRuns(chunks *input.Chunker) error {
	for {
		threads := s.plan.Threads
		if err := s.formOnThreads(chunks, threads); err != nil || s.plan.Threads == threads {
			return err
		}
		s.forming.chunks = slices.Delete(s.forming.chunks, min(s.plan.Threads, len(s.forming.chunks)), len(s.forming.chunks))
	}
}

// formOnThreads is formRuns, except that it also ends once a long record has left the plan fewer threads.
func (s *sorting) formOnThreads(chunks *input.Chunker, threads int) error {
	f := &s.forming
	nextSorter, goal := s.pool.Dispenser(), s.goal()
	workers, taken := 0, 0
	return par.Pipeline(threads, func() par.Worker {
		if workers == len(f.chunks) {
			f.chunks = append(f.chunks, s.newFormingMemory())
		}
		w := &runFormer{sorting: s, formingMemory: f.chunks[workers]}
		workers++
		take := func() (bool, error) {
			size, inMemory := s.chunkSize(), s.arena.size()
			full := inMemory >= goal || inMemory+int64(s.growth()*float64(s.plan.Threads*size)) > s.plan.Capacity
			if full && taken > 0 && !s.plan.SpillsChunks || s.plan.Threads < threads {
				return false, nil
			}
			taken++
			return w.take(chunks, size, nextSorter)
		}
		return par.Worker{Take: take, Work: w.work, Leave: w.leave}
	})
}

// growth returns the factor by which tags are expected to make the next chunk larger. Later records may be unlike the reducer's sample.
func (s *sorting) growth() float64 {
	return max(s.job.Growth, math.Float64frombits(s.forming.growth.Load()))
}

func (s *sorting) chunkSize() int {
	g := s.plan.Grain(s.job.Tagged.Format, s.job.Tagged.Order, s.forming.density)
	g.LeastChunk *= int(max(s.forming.shrinkage.Load(), 1)) // it is the distinct records that must fit a leaf
	size := s.plan.ChunkSize(int64(s.job.Growth*float64(s.forming.read)), g)
	if s.job.Shrinkage >= reduce.Bounded {
		size = min(size, s.plan.LeafBytes)
	}
	if s.job.NewTagger != nil {
		return s.plan.BeforeTags(size, s.growth())
	}
	return size
}

// A runFormer is one thread that turns chunks into runs.
type runFormer struct {
	sorting *sorting
	*formingMemory
	sorter merge.Sorter
	relay  relay
	// tagged is the chunk as the sorter takes it.
	tagged []byte
	run    []byte
	// records and ownSize are of the chunk, if anyone wants the statistics.
	records, ownSize int
	// stored is the run if chunks are spilled, and run is then only a sample of it.
	stored  spilledRun
	encoder *spill.Encoder
}

func (w *runFormer) take(chunks *input.Chunker, size int, nextSorter func() merge.Sorter) (bool, error) {
	if ok, err := chunks.Next(&w.chunk, size); !ok || err != nil {
		return false, err
	}
	if w.sorter == nil {
		w.sorter = nextSorter()
		w.encoder = w.sorting.spiller.store.NewEncoder()
	}
	s, data := w.sorting, w.chunk.Data
	if len(data) > size {
		s.forming.longest = max(s.forming.longest, len(data))
		s.plan.Threads = s.plan.ForRecord(len(data)).Threads
	}
	s.forming.density.Add(s.job.Input.Format, data)
	s.forming.taken += int64(len(data))
	s.forming.read += int64(len(data))
	w.relay = relay{before: s.forming.position, after: unknownPosition()}
	s.forming.position = w.relay.after
	return true, nil
}

func (w *runFormer) work() error {
	defer w.relay.end()
	return w.chunk.Use(w.tag, w.sort)
}

// tag tells whether it has found the keys of a chunk sound.
func (w *runFormer) tag(data []byte) (areKeysSound bool) {
	w.tagged = data
	if w.tagger != nil {
		count := func() int { return w.sorting.job.Input.Count(data) }
		w.tagged, areKeysSound = w.tagger(data, func() int64 { return w.relay.first(count) })
	}
	return areKeysSound
}

func (w *runFormer) sort(data []byte) (err error) {
	s := w.sorting
	if err := s.forming.checkLength(data); err != nil {
		return err
	}
	if s.meter.Counting() {
		w.records = s.job.Input.Count(data)
		w.ownSize = s.job.Input.OwnSize(data)
	}
	// The run's place can be reserved before the sort only if no record is dropped.
	if direct, ok := w.sorter.(*sorters.Sorter); ok && s.job.Shrinkage == reduce.None && !s.plan.SpillsChunks {
		if w.run, err = s.arena.reserve(len(w.tagged), s.plan.Capacity); err == nil {
			direct.SortTo(w.run, w.tagged)
		}
		return err
	}
	data = w.sorter.Sort(w.tagged)
	if s.plan.SpillsChunks {
		w.run = bytes.Clone(plan.Sample(data))
		w.stored, err = s.spiller.add(w.encoder, data)
		return err
	}
	w.run, err = s.arena.keep(data, s.plan.Capacity)
	return err
}

// leave returns what adds the run to those in memory, which must be in the order of the input.
func (w *runFormer) leave() func() error {
	s, done := w.sorting, w.chunk.Done()
	run, size, records := w.run, len(w.chunk.Data), w.records
	stored, ownSize, taggedSize := w.stored, w.ownSize, len(w.tagged)
	return func() error {
		if err := done(); err != nil {
			return err
		}
		s.meter.Records += int64(records)
		s.meter.Bytes += int64(ownSize)
		s.meter.Advance(int64(size))
		s.forming.growth.Store(math.Float64bits(max(float64(taggedSize)/float64(size), 1)))
		switch {
		case len(run) == 0:
			return nil
		case stored.Run != nil:
			s.spilled = append(s.spilled, stored)
		default:
			s.memory = append(s.memory, run)
		}
		s.meter.Runs++
		s.runDensity.Add(s.job.Runs.Format, run)
		return nil
	}
}
