package job

import (
	"slices"
	"sync"

	"gsort/layout"
)

// hugePage is the most that one fault maps.
const hugePage = 2 << 20

// loans are the chunks of a mapping that are in use. What lies before all of
// them is released, by whole huge pages, so that no page is faulted in twice.
type loans struct {
	sync.WaitGroup
	lock          sync.Mutex
	starts        []int
	released, end int
}

// lend returns what ends the loan of mapping[from:to]. Loans must be made in order.
func (l *loans) lend(mapping *layout.Mapping, from, to int) (giveBack func()) {
	l.Add(1)
	l.lock.Lock()
	defer l.lock.Unlock()
	l.starts, l.end = append(l.starts, from), to
	return func() {
		defer l.Done()
		l.lock.Lock()
		l.starts = slices.DeleteFunc(l.starts, func(start int) bool { return start == from })
		previous, needed := l.released, l.end
		if len(l.starts) > 0 {
			needed = l.starts[0]
		}
		needed &^= hugePage - 1
		l.released = needed
		l.lock.Unlock()
		mapping.Release(previous, needed)
	}
}
