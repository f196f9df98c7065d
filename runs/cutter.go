package runs

import (
	"gsort/internal/par"
	"gsort/layout"
	"gsort/order"
)

// A cutter finds where each slice of a merge ends.
//
// Each run proposes the last record within step bytes. The least proposal is
// the bound, and every run gives what comes before it, which is never more than
// it proposed. The step adapts, so slices fill up whether or not the runs overlap.
type cutter struct {
	Merger
	runs  []front
	step  int
	probe order.Keyed
	low   []*front
}

// A front is the unmerged start of a run. Its keys are kept until the run moves.
type front struct {
	window         *layout.Window
	head, proposal order.Keyed
	headSize       int // 0 if head is stale
	reach          int // where the proposal ends
	step           int // that the proposal was made for; 0 if it is stale
}

func newCutter(m Merger, runs []*layout.Window) *cutter {
	c := &cutter{Merger: m, runs: make([]front, len(runs)), step: max(1, m.SliceBytes/max(1, len(runs)))}
	for i, window := range runs {
		c.runs[i].window = window
	}
	return c
}

func (c *cutter) take(run, size int) []byte {
	f := &c.runs[run]
	piece := f.window.Records()[:size]
	f.window.Discard(size)
	f.headSize, f.step = 0, 0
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
		bound, size := c.chooseBound(), 0
		if bound >= 0 && c.runs[bound].reach > c.SliceBytes {
			size = c.cutBefore(bound, taken, false) // a long record waits for a slice of its own
			if size == 0 {
				return c.cutBefore(bound, taken, true), nil
			}
		} else {
			size = c.cutBefore(bound, taken, true)
		}
		switch {
		case size > c.SliceBytes && c.step > 1:
			c.step = max(1, int(int64(c.step)*int64(c.SliceBytes)/int64(size)*7/8))
			continue
		case size < c.SliceBytes/2:
			c.step = min(c.step+c.step/2+1, c.SliceBytes)
		}
		return size, nil
	}
}

func (c *cutter) refill() error {
	c.low = c.low[:0]
	for i := range c.runs {
		if f := &c.runs[i]; f.window.Low() {
			f.headSize, f.step = 0, 0
			c.low = append(c.low, f)
		}
	}
	if len(c.low) == 0 {
		return nil
	}
	return par.Each(len(c.low), min(c.Threads, 1+len(c.low)/4), func(i int) error { return c.low[i].window.Fill() })
}

// chooseBound returns the run with the least proposal, or -1 if all that is left is within reach.
func (c *cutter) chooseBound() int {
	bound := -1
	for i := range c.runs {
		f := &c.runs[i]
		records := f.window.Records()
		if len(records) > 0 && f.headSize == 0 {
			f.headSize = c.Format.First(records)
			c.Order.Load(&f.head, c.Format.Trim(records[:f.headSize]))
		}
		if len(records) < c.step && f.window.Ended() {
			f.reach, f.step = len(records), 0
			continue
		}
		if f.step == 0 || f.step != c.step && max(f.step, c.step) > f.headSize {
			last := records[:f.headSize]
			if f.reach = f.headSize; c.step > f.headSize {
				f.reach = c.Format.Cut(records, c.step)
				last = c.Format.Last(records[:f.reach])
			}
			f.step = c.step
			c.Order.Load(&f.proposal, c.Format.Trim(last))
		}
		if bound < 0 || c.Order.CompareKeyed(&f.proposal, &c.runs[bound].proposal) < 0 {
			bound = i
		}
	}
	return bound
}

// cutBefore takes all that precedes the bound's proposal in the result, and that too if inclusive.
func (c *cutter) cutBefore(bound int, taken []int, inclusive bool) (size int) {
	for i := range c.runs {
		f := &c.runs[i]
		switch {
		case i == bound && !inclusive:
			taken[i] = 0
		case i == bound || bound < 0 || f.reach == 0:
			taken[i] = f.reach
		case c.Order.Unique():
			taken[i] = c.search(f, &c.runs[bound].proposal, inclusive)
		default:
			taken[i] = c.search(f, &c.runs[bound].proposal, i < bound)
		}
		size += taken[i]
	}
	return size
}

// search returns the length of a run's records that are less than the bound, or also equal.
func (c *cutter) search(f *front, bound *order.Keyed, orEqual bool) int {
	precedes := func(k *order.Keyed) bool {
		order := c.Order.CompareKeyed(k, bound)
		return order < 0 || order == 0 && orEqual
	}
	if !precedes(&f.head) {
		return 0
	}
	records, low, high := f.window.Records(), f.headSize, f.reach
	for low < high {
		start := low + c.Format.Whole(records[low:(low+high)/2])
		end := start + c.Format.First(records[start:high])
		if c.Order.Load(&c.probe, c.Format.Trim(records[start:end])); precedes(&c.probe) {
			low = end
		} else {
			high = start
		}
	}
	return low
}
