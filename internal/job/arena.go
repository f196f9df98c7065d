package job

import (
	"errors"
	"sync"

	"github.com/edsrzf/mmap-go"

	"gsort/internal/diag"
	"gsort/internal/sys"
)

// An arena holds runs outside the Go heap, where the collector cannot double them.
type arena struct {
	lock  sync.Mutex
	slabs []mmap.MMap
	free  []byte
	used  int64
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
	if a.used += int64(size); a.used <= smallInput {
		return make([]byte, size), nil
	}
	if size > len(a.free) {
		wanted := max(min(max(4*a.used, 8<<20), 64<<20), min(8*int64(size), 512<<20))
		// Without COPY the map would be shared, which has no huge pages.
		slab, err := mmap.MapRegion(nil, size+int(max(min(wanted, capacity-a.used), 0)), mmap.COPY, mmap.ANON, 0)
		if err != nil {
			return nil, diag.Wrap(diag.Textf("memory exhausted"), err)
		}
		sys.HugePages(slab)
		a.slabs, a.free = append(a.slabs, slab), slab
	}
	kept := a.free[:size:size]
	a.free = a.free[size:]
	return kept, nil
}

func (a *arena) size() int64 {
	a.lock.Lock()
	defer a.lock.Unlock()
	return a.used
}

func (a *arena) release() (err error) {
	for _, slab := range a.slabs {
		err = errors.Join(err, slab.Unmap())
	}
	a.slabs, a.free, a.used = nil, nil, 0
	return err
}
