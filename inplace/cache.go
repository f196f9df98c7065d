package inplace

import (
	"os"
	"sync"

	"gsort/internal/base/sys"
)

// A cacheAdviser serves a file that the page cache cannot hold. It has ranges read before a sorting thread
// waits for them, and drops what has been read or synced, so that the sort does not push all else out of the cache.
//
// The end of the file stays in the cache, as far as that has room. Every pass over the file then finds those bytes there, and
// most blocks that jump out of the merge's way land there too.
//
// A nil cacheAdviser does nothing.
type cacheAdviser struct {
	file *os.File
	// keptFrom is where the part of the file begins that is never dropped.
	keptFrom int64
	// wanted takes ranges to the goroutine that asks for them, and done is closed when that has ended.
	wanted chan fileRange
	done   chan struct{}

	lock    sync.Mutex
	written []fileRange
}

type fileRange struct{ offset, size int64 }

// mostWanted is how many ranges may wait to be asked for. Further ones are simply read when they are needed.
const mostWanted = 4096

func newCacheAdviser(file *os.File, keptFrom int64) *cacheAdviser {
	a := &cacheAdviser{file: file, keptFrom: keptFrom, wanted: make(chan fileRange, mostWanted), done: make(chan struct{})}
	go func() {
		defer close(a.done)
		for r := range a.wanted {
			sys.Prefetch(file, r.offset, r.size)
		}
	}()
	return a
}

func (a *cacheAdviser) prefetch(offset, size int64) {
	select {
	case a.wanted <- fileRange{offset, size}:
	default:
	}
}

func (a *cacheAdviser) evict(r fileRange) {
	sys.Evict(a.file, r.offset, min(r.size, a.keptFrom-r.offset))
}

// read drops a range that has been read in bulk. A small read is a probe, whose bytes will be read again.
func (a *cacheAdviser) read(offset int64, size int) {
	const probeBytes = 64 << 10
	if a != nil && size > probeBytes {
		a.evict(fileRange{offset, int64(size)})
	}
}

func (a *cacheAdviser) wrote(offset int64, size int) {
	if a == nil {
		return
	}
	a.lock.Lock()
	defer a.lock.Unlock()
	if last := len(a.written) - 1; last >= 0 && a.written[last].offset+a.written[last].size == offset {
		a.written[last].size += int64(size)
		return
	}
	a.written = append(a.written, fileRange{offset, int64(size)})
}

// around calls sync, and then drops what had been written before.
func (a *cacheAdviser) around(sync func() error) error {
	if a == nil {
		return sync()
	}
	a.lock.Lock()
	written := a.written
	a.written = nil
	a.lock.Unlock()
	err := sync()
	for _, r := range written {
		a.evict(r)
	}
	return err
}

// stop must come before the file is closed.
func (a *cacheAdviser) stop() {
	if a != nil {
		close(a.wanted)
		<-a.done
	}
}
