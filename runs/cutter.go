package runs

import (
	"runtime"

	"gsort/internal/base/par"
	"gsort/layout"
	"gsort/order"
)

// A cutter finds where each slice of a merge ends.
//
// Each run proposes the last record within step bytes. The least proposal is
// the bound, and every run gives what comes before it, which is never more than
// it proposed. The step adapts, so slices fill up whether or not the runs overlap.
//
// The runs are not in the cache, and waiting for memory would be most of the
// cost. So all runs take each step together, and first only touch what it needs.
type cutter struct {
	Merger
	runs  []front
	step  int
	probe order.Keyed
	// busy are the runs that take part in the current step.
	busy []*front
}

// A front is the unmerged start of a run. Its keys are kept until the run moves.
type front struct {
	window         *layout.Window
	head, proposal order.Keyed
	headSize       int // 0 if head is stale
	reach          int // where the proposal ends
	step           int // that the proposal was made for; 0 if it is stale
	// The cut lies between low and high. orEqual tells whether records that tie with the bound are before it.
	low, high int
	orEqual   bool
}

func newCutter(m Merger, runs []*layout.Window) *cutter {
	c := &cutter{Merger: m, runs: make([]front, len(runs)), step: max(1, m.SliceBytes/max(1, len(runs)))}
	for i, window := range runs {
		c.runs[i].window = window
	}
	return c
}

func (f *front) outdate() {
	f.headSize = 0
	f.step = 0
}

func (c *cutter) take(run, size int) []byte {
	f := &c.runs[run]
	piece := f.window.Records()[:size]
	f.window.Discard(size)
	f.outdate()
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
	for {
		bound := c.chooseBound()
		long := bound >= 0 && c.runs[bound].reach > c.SliceBytes // such a record waits for a slice of its own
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

func (c *cutter) refill() error {
	c.busy = c.busy[:0]
	for i := range c.runs {
		if f := &c.runs[i]; f.window.Low() {
			f.outdate()
			c.busy = append(c.busy, f)
		}
	}
	if len(c.busy) == 0 {
		return nil
	}
	threads := min(c.Threads, 1+len(c.busy)/refillsPerThread)
	return par.Each(len(c.busy), threads, func(i int) error { return c.busy[i].window.Fill() })
}

// touch starts fetching the records around an offset. Its result must be kept alive, or the compiler drops it.
func touch(records []byte, at int) byte {
	const near = 32 // about a record
	return records[max(at-near, 0)] ^ records[min(at+near, len(records)-1)]
}

// chooseBound returns the run with the least proposal, or -1 if all that is left is within reach.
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

// propose brings a front up to date, and tells whether it has a proposal. One that is wholly within reach has none.
func (c *cutter) propose(f *front) bool {
	records := f.window.Records()
	if len(records) > 0 && f.headSize == 0 {
		f.headSize = c.Format.First(records)
		c.Order.Load(&f.head, c.Format.Trim(records[:f.headSize]))
	}
	if len(records) < c.step && f.window.Ended() {
		f.reach = len(records)
		f.step = 0
		return false
	}
	if f.step == c.step || f.step != 0 && max(f.step, c.step) <= f.headSize {
		return true
	}
	f.step = c.step
	f.reach = f.headSize
	last := records[:f.headSize]
	if c.step > f.headSize {
		f.reach = c.Format.Cut(records, c.step)
		last = c.Format.Last(records[:f.reach])
	}
	c.Order.Load(&f.proposal, c.Format.Trim(last))
	return true
}

// cutBefore takes all that precedes the bound's proposal in the result, and that too if inclusive.
func (c *cutter) cutBefore(bound int, taken []int, inclusive bool) (size int) {
	c.busy = c.busy[:0]
	for i := range c.runs {
		f := &c.runs[i]
		f.orEqual = i < bound
		if c.Order.Unique() {
			f.orEqual = inclusive
		}
		switch {
		case i == bound && !inclusive:
			f.low = 0
		case i == bound || bound < 0 || f.reach == 0:
			f.low = f.reach
		case !c.precedes(f, &f.head, bound):
			f.low = 0
		default:
			f.low = f.headSize
			f.high = f.reach
			c.busy = append(c.busy, f)
		}
	}
	c.search(bound)
	for i := range c.runs {
		taken[i] = c.runs[i].low
		size += taken[i]
	}
	return size
}

func (c *cutter) precedes(f *front, record *order.Keyed, bound int) bool {
	comparison := c.Order.CompareKeyed(record, &c.runs[bound].proposal)
	return comparison < 0 || comparison == 0 && f.orEqual
}

// search halves the ranges of the busy runs until each is empty.
func (c *cutter) search(bound int) {
	for len(c.busy) > 0 {
		var touched byte
		open := c.busy[:0]
		for _, f := range c.busy {
			if f.low < f.high {
				touched ^= touch(f.window.Records(), (f.low+f.high)/2)
				open = append(open, f)
			}
		}
		runtime.KeepAlive(touched)
		c.busy = open
		for _, f := range c.busy {
			c.halve(f, bound)
		}
	}
}

func (c *cutter) halve(f *front, bound int) {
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
