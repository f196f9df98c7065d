package external

import (
	"errors"
	"sync"

	"github.com/edsrzf/mmap-go"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
)

// Slabs grow with the arena, from firstSlab to largestSlab: few calls map them, and little of the last is wasted.
// One for a large run has room for runsPerSlab of that size, up to largestSharedSlab.
const (
	firstSlab, largestSlab, slabGrowth = 8 << 20, 64 << 20, 4
	runsPerSlab, largestSharedSlab     = 8, 512 << 20
)

// An arena holds runs outside the Go heap, where the collector cannot double them.
type arena struct {
	// onHeap keeps the runs on the Go heap after all, where they count towards GOMEMLIMIT.
	onHeap bool

	lock  sync.Mutex
	slabs []mmap.MMap
	// idle are the slabs that recycle has kept, until they are needed again.
	idle []mmap.MMap
	// isRecycled is set if the arena may hold more memory than its runs take.
	isRecycled bool
	free       []byte
	used       int64
}

// keep returns a copy of data. It may be called concurrently. It maps nothing
// ahead beyond capacity, since untouched pages still count against ulimit.
func (a *arena) keep(data []byte, capacity int64) ([]byte, error) {
	kept, err := a.reserve(len(data), capacity)
	copy(kept, data)
	return kept, err
}

func (a *arena) reserve(size int, capacity int64) ([]byte, error) {
	a.lock.Lock()
	defer a.lock.Unlock()
	a.used += int64(size)
	if a.onHeap || a.used <= plan.SmallInput {
		return make([]byte, size), nil
	}
	for size > len(a.free) && len(a.idle) > 0 {
		a.free = a.idle[0]
		a.slabs = append(a.slabs, a.idle[0])
		a.idle = a.idle[1:]
	}
	if size > len(a.free) {
		ahead := min(max(slabGrowth*a.used, firstSlab), largestSlab)
		ahead = max(ahead, min(runsPerSlab*int64(size), largestSharedSlab))
		ahead = max(min(ahead, capacity-a.used), 0)
		// Without COPY the map would be shared, which has no huge pages.
		slab, err := mmap.MapRegion(nil, size+int(ahead), mmap.COPY, mmap.ANON, 0)
		if err != nil {
			return nil, diag.Wrap(diag.Textf("memory exhausted"), err)
		}
		sys.HugePages(slab)
		a.slabs = append(a.slabs, slab)
		a.free = slab
	}
	kept := a.free[:size:size]
	a.free = a.free[size:]
	return kept, nil
}

// giveBack takes the end of the only reservation so far for free.
func (a *arena) giveBack(unused []byte) {
	a.used -= int64(len(unused))
	a.free = unused
}

func (a *arena) size() int64 {
	a.lock.Lock()
	defer a.lock.Unlock()
	return a.used
}

// recycle empties the arena, and keeps its memory for the next runs, which saves clearing it again. No run of it may be in use.
func (a *arena) recycle() {
	*a = arena{onHeap: a.onHeap, isRecycled: true, idle: append(a.slabs, a.idle...)}
}

// release empties the arena. No run of it may be in use.
func (a *arena) release() (err error) {
	for _, slab := range append(a.slabs, a.idle...) {
		err = errors.Join(err, slab.Unmap())
	}
	*a = arena{onHeap: a.onHeap}
	return err
}
