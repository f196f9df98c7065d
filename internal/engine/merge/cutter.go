package merge

import (
	"runtime"

	"gsort/internal/base/par"
	"gsort/layout"
	"gsort/order"
)

// A cutter divides the merge of sorted runs into slices, which threads can merge independently.
//
// For each slice, every run proposes its last record that ends within step bytes. The least proposal is the
// bound. Every run then gives the slice its records that come before the bound, found by binary search:
//
//	         |<- step ->|
//	run 0:    a  d  g [k] m  p      proposes k, gives a d
//	run 1:    b  c  e [f] h  n      proposes f, the bound, gives b c e f
//	run 2:    i  j  l [o] q  r      proposes o, gives nothing
//
// Invariant: every record of a slice comes before every record that is left, in the order of the result. So the
// merged slices only need to be joined. To keep the merge stable, records that tie with the bound are
// taken from the runs before the bound's run, and left in the runs after it. In a unique order they are taken
// from all runs, so that one slice sees all duplicates.
//
// No run gives more than it proposed, which bounds the search. The step
// shrinks after a slice that is too large and grows after a small slice, so slices fill up whether or not the runs overlap.
//
// The runs are not in the cache, and waiting for memory would be most of the cost. So all
// runs take each step of the search together, and first prefetch the bytes that the step needs.
type cutter struct {
	Merger
	runs []cursor
	step int
	// isPatient is set if a window is filled only once it is empty.
	isPatient bool
	// shunsLong is set if the slices end before a record that is longer than a slice. Threads must then be 1.
	shunsLong bool
	// probe is the record that a search is comparing with the bound.
	probe order.Keyed
	// active are the runs that are being refilled or searched.
	active []*cursor
}

// A cursor is the unmerged start of a run. Its keys are kept until records are taken from the run or its window is refilled.
type cursor struct {
	window *layout.Window
	// head is the run's first record, and proposal is its candidate for the bound.
	head, proposal order.Keyed
	headSize       int // 0 if head must be loaded again
	proposalEnd    int // the offset just after the proposal
	step           int // the step that the proposal was made for; 0 if there is no valid proposal
	// During a search, the records before offset low are in the slice, and those from offset high on are not.
	low, high int
	// takesTies is set if this run's records that tie with the bound belong to the slice.
	takesTies bool
}

func newCutter(m Merger, runs []*layout.Window) *cutter {
	c := &cutter{Merger: m, runs: make([]cursor, len(runs)), step: max(1, m.SliceBytes/max(1, len(runs)))}
	for i, window := range runs {
		c.runs[i].window = window
	}
	return c
}

func (f *cursor) invalidate() {
	f.headSize = 0
	f.step = 0
}

func (c *cutter) take(run, size int) []byte {
	f := &c.runs[run]
	piece := f.window.Records()[:size]
	f.window.Discard(size)
	f.invalidate()
	return piece
}

// cut stores in taken how much each run gives to the next slice, and returns the sum.
func (c *cutter) cut(taken []int) (int, error) {
	if err := c.refill(); err != nil {
		return 0, err
	}
	if len(c.runs) == 1 {
		taken[0] = c.Format.Cut(c.runs[0].window.Records(), c.SliceBytes)
		return taken[0], nil
	}
	// The size of the slices may have changed. With no larger a step, only a proposal of one record can exceed that size.
	c.step = min(c.step, c.SliceBytes)
	for {
		bound := c.chooseBound()
		long := bound >= 0 && c.runs[bound].proposalEnd > c.SliceBytes // a record larger than a slice waits for a slice of its own
		size := c.cutBefore(bound, taken, !long)
		switch {
		case long && size == 0:
			return c.cutBefore(bound, taken, true), nil
		case size > c.SliceBytes && c.step > 1:
			c.step = max(1, int(int64(c.step)*int64(c.SliceBytes)/int64(size)*7/8)) // with a margin, to succeed next time
			continue
		case size < c.SliceBytes/2:
			c.step = min(c.step+c.step/2+1, c.SliceBytes)
		}
		return size, nil
	}
}

// refillsPerThread is how many windows make a further thread worth starting.
const refillsPerThread = 4

// stepsInView is how many steps of records a window should still show. What is in view is moved when the window is filled.
const stepsInView = 2

func (c *cutter) needsMore(window *layout.Window) bool {
	inView := len(window.Records())
	return window.Low() && (inView == 0 || inView <= stepsInView*c.step && !c.isPatient)
}

func (c *cutter) refill() error {
	c.active = c.active[:0]
	for i := range c.runs {
		if f := &c.runs[i]; c.needsMore(f.window) {
			f.invalidate()
			c.active = append(c.active, f)
		}
	}
	if len(c.active) == 0 {
		return nil
	}
	threads := min(c.Threads, 1+len(c.active)/refillsPerThread)
	return par.Each(len(c.active), threads, func(i int) error { return c.fill(c.active[i].window) })
}

// fill makes a cutter that shuns long records patient at the first sign of one. A run's reader may hold such a record whole,
// and that memory is counted only when the window grows, which takes an empty window.
func (c *cutter) fill(window *layout.Window) error {
	if !c.needsMore(window) {
		return nil
	}
	inView := len(window.Records())
	err := window.Fill()
	if c.shunsLong && len(window.Records()) == inView && !window.Ended() {
		c.isPatient = true
	}
	return err
}

// touch starts fetching the records around an offset. Its result must be kept alive, or the compiler drops it.
func touch(records []byte, at int) byte {
	const near = 32 // about a record
	return records[max(at-near, 0)] ^ records[min(at+near, len(records)-1)]
}

// chooseBound returns the run with the least proposal, or -1 if every run ends within the step.
func (c *cutter) chooseBound() int {
	var touched byte
	for i := range c.runs {
		if f := &c.runs[i]; f.step != c.step && len(f.window.Records()) > c.step {
			touched ^= touch(f.window.Records(), c.step-1)
		}
	}
	runtime.KeepAlive(touched)
	bound := -1
	for i := range c.runs {
		f := &c.runs[i]
		if c.propose(f) && (bound < 0 || c.Order.CompareKeyed(&f.proposal, &c.runs[bound].proposal) < 0) {
			bound = i
		}
	}
	return bound
}

// propose brings a cursor up to date, and reports whether it has a proposal. A run that ends within the step has none.
func (c *cutter) propose(f *cursor) bool {
	records := f.window.Records()
	if len(records) > 0 && f.headSize == 0 {
		f.headSize = c.Format.First(records)
		c.Order.Load(&f.head, c.Format.Trim(records[:f.headSize]))
	}
	if len(records) < c.step && f.window.Ended() {
		f.proposalEnd = len(records)
		f.step = 0
		return false
	}
	if f.step == c.step || f.step != 0 && max(f.step, c.step) <= f.headSize {
		return true
	}
	f.step = c.step
	f.proposalEnd = f.headSize
	last := records[:f.headSize]
	if c.step > f.headSize {
		f.proposalEnd = c.Format.Cut(records, c.step)
		last = c.Format.Last(records[:f.proposalEnd])
	}
	c.Order.Load(&f.proposal, c.Format.Trim(last))
	return true
}

// cutBefore stores in taken how many bytes of each run come before the proposal of the run numbered bound,
// and returns their sum. If inclusive is set, the proposal itself is taken too.
func (c *cutter) cutBefore(bound int, taken []int, inclusive bool) (size int) {
	c.active = c.active[:0]
	for i := range c.runs {
		f := &c.runs[i]
		f.takesTies = i < bound
		if c.Order.Unique() {
			f.takesTies = inclusive
		}
		switch {
		case i == bound && !inclusive:
			f.low = 0
		case i == bound || bound < 0 || f.proposalEnd == 0:
			f.low = f.proposalEnd
		case !c.precedes(f, &f.head, bound):
			f.low = 0
		default:
			f.low = f.headSize
			f.high = f.proposalEnd
			c.active = append(c.active, f)
		}
	}
	c.search(bound)
	for i := range c.runs {
		taken[i] = c.runs[i].low
		size += taken[i]
	}
	return size
}

func (c *cutter) precedes(f *cursor, record *order.Keyed, bound int) bool {
	comparison := c.Order.CompareKeyed(record, &c.runs[bound].proposal)
	return comparison < 0 || comparison == 0 && f.takesTies
}

// search halves the ranges of the active runs until each range is empty.
func (c *cutter) search(bound int) {
	for len(c.active) > 0 {
		var touched byte
		open := c.active[:0]
		for _, f := range c.active {
			if f.low < f.high {
				touched ^= touch(f.window.Records(), (f.low+f.high)/2)
				open = append(open, f)
			}
		}
		runtime.KeepAlive(touched)
		c.active = open
		for _, f := range c.active {
			c.bisect(f, bound)
		}
	}
}

// bisect compares the record in the middle of a run's range with the bound, and keeps the half that has the cut.
func (c *cutter) bisect(f *cursor, bound int) {
	records := f.window.Records()
	start := f.low + c.Format.Whole(records[f.low:(f.low+f.high)/2])
	end := start + c.Format.First(records[start:f.high])
	c.Order.Load(&c.probe, c.Format.Trim(records[start:end]))
	if c.precedes(f, &c.probe, bound) {
		f.low = end
	} else {
		f.high = start
	}
}
