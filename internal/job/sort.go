package job

import (
	"errors"
	"slices"
	"sync/atomic"

	"gsort/internal/par"
	"gsort/layout"
	"gsort/order"
	"gsort/runs"
)

// A sorting cuts the inputs into chunks, sorts each into a run, and merges the
// runs. They stay in memory while they fit, and are then merged into one that is spilled.
type sorting struct {
	*job
	chunks *chunker
	// runOrder orders the records of runs, which for --count carry their counts.
	runOrder *order.Order
	pool     sorterPool
	buffers  []*chunk
	encoders []*runs.Encoder
	top      *topFilter // nil without --top
	counted  bool

	arena   *arena
	memory  [][]byte
	spilled []*runs.Run
	// taken is the input that the runs in memory stand for; kept is their size when last condensed.
	taken, kept  int64
	read, inRuns density
	// shrinkage is the last chunk's size over that of its run, within limits.
	shrinkage atomic.Int64
	longest   int
}

func (j *job) sort(out *output) error {
	s := &sorting{job: j, chunks: &chunker{job: j}, arena: new(arena), runOrder: j.order}
	defer s.chunks.abandon()
	size, final := j.knownSize()
	if size <= smallInput {
		all, err := s.chunks.peek(smallInput + 1)
		if err != nil {
			return err
		}
		size, final = max(size, int64(len(s.chunks.carry))), all
	}
	j.makePlan(size, final)
	if err := s.chooseSorters(); err != nil {
		return err
	}
	j.meter.begin("sorting", j.totalSize())
	for !s.chunks.exhausted() {
		if err := s.formRuns(); err != nil {
			return err
		}
		if err := s.makeRoom(); err != nil {
			return err
		}
	}
	if err := s.narrow(); err != nil {
		return err
	}
	return errors.Join(s.write(out), s.arena.release())
}

func (s *sorting) chooseSorters() error {
	s.pool.newSorter = func() runs.Sorter { return s.newSorter(s.order) }
	chunkOrder := s.order
	if s.counted = s.countsInRuns(); s.counted {
		groups, err := s.groupOrder()
		if err != nil {
			return err
		}
		chunkOrder, s.runOrder = groups, countedOrder(groups, true)
		s.pool.newSorter = func() runs.Sorter { return s.newCounter(groups) }
	}
	// When groups are only counted on the way out, the records of the first few cannot be told in advance.
	if s.HasTop && s.Count == s.counted {
		s.top = &topFilter{format: s.Format, order: chunkOrder, counted: s.counted, most: s.Top}
		if s.Top <= fewRecords { // little is left to sort, so the threads' buffers would be all the memory
			s.plan.threads, s.plan.leafBytes = min(s.plan.threads, 4), min(s.plan.leafBytes, 512<<10)
		}
	}
	return nil
}

// formRuns sorts chunks until the inputs end or the runs in memory need attention.
func (s *sorting) formRuns() error {
	lend, checkLengths, workers := s.pool.lender(), s.lengthCheck(), 0
	goal, first := s.goal(), true
	return par.Pipeline(s.plan.threads, func() par.Worker {
		if workers++; workers > len(s.buffers) {
			s.buffers = append(s.buffers, new(chunk))
		}
		c := s.buffers[workers-1]
		var sorter runs.Sorter
		var run, scratch []byte
		var records int
		return par.Worker{
			Take: func() (bool, error) {
				size := s.chunkSize()
				if !first && (s.arena.size() >= goal || s.arena.size()+int64(s.plan.threads*size) > s.plan.capacity) {
					return false, nil
				}
				ok, err := s.chunks.next(c, size)
				if !ok || err != nil {
					return false, err
				}
				if first = false; sorter == nil {
					sorter = lend()
				}
				if len(c.data) > size {
					s.longest = max(s.longest, len(c.data))
				}
				s.read.add(s.Format, c.data)
				s.taken, s.meter.bytes = s.taken+int64(len(c.data)), s.meter.bytes+int64(len(c.data))
				return true, nil
			},
			Work: func() error {
				return c.use(func(data []byte) (err error) {
					if err := checkLengths(data); err != nil {
						return err
					}
					if s.Stats != "" {
						records = s.Format.Count(data)
					}
					if s.top != nil {
						data = s.top.sortBest(sorter, data, &scratch)
					} else {
						data = sorter.Sort(data)
					}
					run, err = s.arena.keep(data, s.plan.capacity)
					return err
				})
			},
			Put: func() error {
				if s.meter.records += int64(records); len(run) > 0 {
					s.memory, s.meter.runs = append(s.memory, run), s.meter.runs+1
					s.inRuns.add(s.Format, run)
					s.shrinkage.Store(int64(min(len(c.data)/len(run), 8)))
				}
				return nil
			},
		}
	})
}

func (s *sorting) chunkSize() int {
	g := s.plan.grain(s.Format, s.order, s.read)
	if s.top != nil {
		return min(s.plan.chunkSize(s.meter.bytes, g), s.plan.leafBytes)
	}
	g.least *= int(max(s.shrinkage.Load(), 1)) // it is the distinct records that must fit a leaf
	return s.plan.chunkSize(s.meter.bytes, g)
}

// goal is the size at which runs that shrink when merged are next merged in memory.
func (s *sorting) goal() int64 {
	switch {
	case s.top != nil:
		return max(3*s.kept, 1)
	case s.counted || s.order.Unique():
		return max(4*s.kept, 8<<20)
	}
	return s.plan.capacity
}

// makeRoom condenses or spills the runs in memory, if more are to come.
func (s *sorting) makeRoom() error {
	size := s.arena.size()
	switch {
	case s.chunks.exhausted() || size == 0:
		return nil
	case size < s.goal() || size > s.plan.capacity/2:
		return s.spill()
	case s.top != nil || s.counted || size < s.taken/2:
		return s.condense()
	}
	s.kept = size // there are few duplicates so far
	return nil
}

// condense merges the runs in memory into fewer, smaller ones.
func (s *sorting) condense() error {
	old, windows := s.arena, s.memoryWindows()
	var merged []byte
	err := s.mergeRuns(windows, nil, func(data []byte) error {
		merged = append(merged, data...)
		return nil
	})
	if s.top != nil {
		s.top.tighten(merged)
	}
	s.arena, s.memory, s.kept = &arena{used: int64(len(merged))}, [][]byte{merged}, int64(len(merged))
	return errors.Join(err, old.release())
}

func (s *sorting) memoryWindows() (windows []*layout.Window) {
	for _, run := range s.memory {
		windows = append(windows, layout.WindowOver(run, s.Format))
	}
	return windows
}

// mergeRuns merges runs, up to the limit of --top. encode, if set, is called
// once for each thread, and what it returns is applied to that thread's slices.
func (s *sorting) mergeRuns(windows []*layout.Window, encode func() func([]byte) []byte, emit func(data []byte) error) error {
	lend := s.pool.lender()
	m := runs.Merger{Format: s.Format, Order: s.runOrder, NewSorter: lend, Threads: s.plan.threads,
		SliceBytes: s.plan.grain(s.Format, s.order, s.inRuns).leaf}
	if len(windows) == 1 && windows[0].Ended() && encode == nil {
		m.Threads = 1
	}
	switch {
	case s.top != nil && encode != nil:
		encode, write := encode(), emit
		emit = firstRecords(s.Format, s.Top, func(data []byte) error { return write(encode(data)) })
	case s.top != nil:
		emit = firstRecords(s.Format, s.Top, emit)
	case encode != nil:
		m.NewSorter = func() runs.Sorter { return encodingSorter{lend(), encode()} }
	}
	return unlessEnough(m.Merge(windows, func(slice runs.Slice) error {
		for _, n := range slice.Taken {
			s.meter.merged.Add(int64(n))
		}
		return emit(slice.Data)
	}))
}

type encodingSorter struct {
	runs.Sorter
	encode func([]byte) []byte
}

func (e encodingSorter) Merge(pieces [][]byte) []byte { return e.encode(e.Sorter.Merge(pieces)) }

// write merges all runs into the output.
func (s *sorting) write(out *output) error {
	if s.npy != nil {
		if err := s.countForHeader(); err != nil {
			return err
		}
	}
	emit, finish, err := out.begin(s.counted)
	if err != nil {
		return err
	}
	if s.meter.passes++; len(s.memory)+len(s.spilled) > 1 {
		s.meter.passes++
	}
	total := s.arena.size()
	for _, run := range s.spilled {
		total += run.Size()
	}
	s.meter.begin("merging", total)
	err = s.withSpilled(s.spilled, func(windows []*layout.Window) error {
		return s.mergeRuns(slices.Concat(windows, s.memoryWindows()), nil, emit)
	})
	return finish(err)
}

// countForHeader puts the .npy header, with the result's length, before the head.
func (s *sorting) countForHeader() (err error) {
	size := s.meter.bytes
	switch {
	case !s.order.Unique():
	case len(s.spilled) > 0:
		if err := s.spill(); err != nil {
			return err
		}
		run, err := s.mergeSpilled(s.spilled)
		if err != nil {
			return err
		}
		s.spilled, size = []*runs.Run{run}, run.Size()
	default:
		size = 0
		err = s.mergeRuns(s.memoryWindows(), nil, func(data []byte) error {
			size += int64(len(data))
			return nil
		})
	}
	count := size / int64(s.Format.Size)
	if s.HasTop {
		count = min(count, s.Top)
	}
	s.head = slices.Concat(s.npy.WithCount(count+int64(len(s.head)/s.Format.Size)), s.head)
	return err
}
