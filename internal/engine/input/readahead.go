package input

import (
	"os"
	"sync/atomic"

	"gsort/internal/base/sys"
)

// A file that the page cache cannot hold is read once, from the disk. A goroutine has it read ahead of the chunks,
// so that no sorting thread waits for the disk. What has been sorted is dropped from the cache, so that it does not push all else out.

// aheadBytes keeps a fast disk busy while all threads sort a chunk each, and stepBytes is how much is asked for at a time.
const aheadBytes, stepBytes = 128 << 20, 8 << 20

type readahead struct {
	file *os.File
	// reached takes the offset up to which chunks have been cut. done is closed when the goroutine has ended.
	reached chan int64
	done    chan struct{}
	evicted atomic.Int64
}

// startReadahead reads at most so many bytes ahead, between two offsets.
func startReadahead(file *os.File, from, to, most int64) *readahead {
	r := &readahead{file: file, reached: make(chan int64, 1), done: make(chan struct{})}
	go func() {
		defer close(r.done)
		asked := from
		for reached := range r.reached {
			for asked = max(asked, reached); asked < min(reached+min(aheadBytes, most), to); asked += stepBytes {
				sys.Prefetch(file, asked, stepBytes)
			}
		}
	}()
	return r
}

// advance never waits. A nil readahead does nothing.
func (r *readahead) advance(offset int64) {
	if r == nil {
		return
	}
	select {
	case <-r.reached: // the goroutine has not got to the last offset yet
	default:
	}
	r.reached <- offset
}

// evictBelow drops what lies before an offset from the page cache. Threads may call it at the same time.
func (r *readahead) evictBelow(offset int64) {
	if r == nil {
		return
	}
	offset &^= hugePage - 1 // the cache holds pieces up to that size, and drops only whole ones
	from := r.evicted.Load()
	if offset > from && r.evicted.CompareAndSwap(from, offset) {
		sys.Evict(r.file, from, offset-from)
	}
}

// stop must come before the file is closed.
func (r *readahead) stop() {
	if r != nil {
		close(r.reached)
		<-r.done
	}
}
