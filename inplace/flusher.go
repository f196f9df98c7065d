package inplace

import (
	"cmp"
	"sync"
)

// flushBytes is how much is written before a sync is started for it.
const flushBytes = 1 << 20

// A flusher syncs a file while it is being written, so that a commit, during which all threads
// wait, finds little left to do. Syncing early is always safe: the system may do so at any time.
type flusher struct {
	lock     sync.Mutex
	unsynced int64
	running  chan struct{} // nil while no sync is under way
	// err is that of such a sync, as the system reports each only once.
	err error
}

// wrote notes bytes that have been written to a file, which sync syncs.
func (f *flusher) wrote(sync func() error, size int) {
	f.lock.Lock()
	defer f.lock.Unlock()
	f.unsynced += int64(size)
	if f.unsynced < flushBytes || f.running != nil {
		return
	}
	f.unsynced = 0
	done := make(chan struct{})
	f.running = done
	go func() {
		defer close(done)
		err := sync()
		f.lock.Lock()
		defer f.lock.Unlock()
		f.err = cmp.Or(f.err, err)
		f.running = nil
	}()
}

// wait returns once no sync is under way, with the error of any that has failed.
func (f *flusher) wait() error {
	f.lock.Lock()
	running := f.running
	f.unsynced = 0
	f.lock.Unlock()
	if running != nil {
		<-running
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	return f.err
}
