package external

import "sync"

// A position is how many records of the inputs come before a chunk. Only the threads can count those, as
// each fetches its own chunk. So each passes the sum on to the thread with the next chunk, if a Tagger asks for it.
type position struct {
	isKnown sync.WaitGroup
	records int64
}

func unknownPosition() *position {
	p := new(position)
	p.isKnown.Add(1)
	return p
}

// A relay is one chunk's part in passing positions on.
type relay struct {
	before, after *position
}

// first returns the chunk's position. count is called at most once.
func (r *relay) first(count func() int) int64 {
	if r.after != nil {
		records := int64(count())
		r.before.isKnown.Wait()
		r.after.records = r.before.records + records
		r.end()
	}
	return r.before.records
}

// end must follow the work on each chunk, so that the next one does not wait for a chunk that has failed.
func (r *relay) end() {
	if r.after != nil {
		r.after.isKnown.Done()
		r.after = nil
	}
}
