package journal

import (
	"sync"
	"sync/atomic"
)

// Writes are the writes that one Append or Rewrite has left for later, so that the goroutine which
// changes the state need not make them all. The next commit waits for them, so Do must follow, on any goroutine.
type Writes struct {
	journal *Journal
	pieces  []piece
}

// A piece is bytes for a place in a block, and for any blocks that follow that one in a row.
type piece struct {
	number uint32
	offset int64
	data   []byte
}

// outstanding counts the Writes that have not been done, and keeps the first failure of any.
type outstanding struct {
	sync.WaitGroup
	count  atomic.Int64
	failed atomic.Pointer[error]
}

// wait fails if a write that the state counts on has failed.
func (o *outstanding) wait() error {
	o.Wait()
	if err := o.failed.Load(); err != nil {
		return *err
	}
	return nil
}

// allDone tells whether every block holds what the state says.
func (o *outstanding) allDone() bool { return o.count.Load() == 0 && o.failed.Load() == nil }

// writeOrLeave writes a piece now if later is nil.
func (j *Journal) writeOrLeave(p piece, later *Writes) error {
	if later == nil {
		return j.write(p.number, p.offset, p.data)
	}
	if len(later.pieces) == 0 {
		j.outstanding.Add(1)
		j.outstanding.count.Add(1)
	}
	later.journal = j
	later.pieces = append(later.pieces, p)
	return nil
}

// Do makes the writes. The data must not have changed since they were left. The Writes can then be used again.
func (w *Writes) Do() (err error) {
	if len(w.pieces) == 0 {
		return nil
	}
	o := &w.journal.outstanding
	defer o.Done()
	for i := 0; i < len(w.pieces) && err == nil; i++ {
		err = w.journal.write(w.pieces[i].number, w.pieces[i].offset, w.pieces[i].data)
	}
	if err != nil {
		o.failed.CompareAndSwap(nil, &err)
	}
	o.count.Add(-1)
	w.pieces = w.pieces[:0]
	return err
}
