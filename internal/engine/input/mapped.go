package input

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"sync"

	"gsort/internal/base/diag"
	"gsort/internal/base/par"
	"gsort/internal/engine/plan"
	"gsort/layout"
)

const (
	// worthMapping is the size from which mapping a file beats reading it.
	worthMapping = 4 << 20
	// hugePage is the most that one fault maps.
	hugePage = 2 << 20
)

// mapped is a file that chunks are cut from as it lies. What comes before all chunks
// that need it is released, by whole huge pages, so that no page is faulted in twice.
type mapped struct {
	stream  *Stream
	mapping *layout.Mapping
	// readahead is nil unless the file is more than the page cache can hold.
	readahead *readahead
	inUse     sync.WaitGroup

	lock     sync.Mutex
	next     int   // where the next chunk starts
	latest   int   // where the last one starts, which may still be sampled
	starts   []int // of the chunks that are used as they lie, in order
	unread   []int // the starts of all chunks that have not been used yet, in order
	released int
}

// tryMapping returns nil if the stream is better read, or its file system refuses.
func tryMapping(s *Stream, machine plan.Machine) *mapped {
	if s.start == Unknown || s.Size()-s.start < worthMapping {
		return nil
	}
	mapping, err := layout.Map(s.source.file, s.Size())
	if err != nil {
		return nil
	}
	m := &mapped{stream: s, mapping: mapping, next: int(s.start)}
	if cache := machine.CacheBytes(); s.Size()-s.start > cache {
		const aheadShare = 4
		m.readahead = startReadahead(s.source.file, s.start, s.Size(), cache/aheadShare)
	}
	return m
}

func (m *mapped) close() error {
	m.readahead.stop()
	m.readahead = nil
	return m.mapping.Close()
}

func (m *mapped) rest() []byte { return m.mapping.Bytes()[m.next:] }

// nextChunk makes a chunk of the next bytes, which its thread is to fetch or else to use as they lie.
func (m *mapped) nextChunk(into *Chunk, size int, fetch bool) {
	m.inUse.Add(1)
	m.lock.Lock()
	defer m.lock.Unlock()
	start := m.next
	into.Data = m.rest()[:size]
	into.release = func() { m.takeBack(start) }
	into.note = func(data []byte) { m.stream.source.note(int64(start), data) }
	if fetch {
		into.fetch = func(buffer []byte) error { return m.fetch(buffer, start) }
	} else {
		m.starts = append(m.starts, start)
	}
	m.unread = append(m.unread, start)
	m.latest = start
	m.next += size
	m.readahead.advance(int64(m.next))
}

func (m *mapped) fetch(buffer []byte, start int) error {
	format := m.stream.format
	_, err := m.stream.source.file.ReadAt(buffer, int64(start))
	if errors.Is(err, io.EOF) || err == nil && format.Terminated && buffer[len(buffer)-1] != format.Terminator {
		err = par.ErrFault
	}
	return diag.File("read failed", m.stream.name, err)
}

func (m *mapped) takeBack(start int) {
	defer m.inUse.Done()
	m.lock.Lock()
	m.starts = slices.DeleteFunc(m.starts, func(other int) bool { return other == start })
	needed := m.latest
	if start == m.latest {
		needed = m.next
	}
	if len(m.starts) > 0 {
		needed = m.starts[0]
	}
	from, to := m.released, max(needed&^(hugePage-1), m.released)
	m.released = to
	m.unread = slices.DeleteFunc(m.unread, func(other int) bool { return other == start })
	unread := append(m.unread, m.next)[0]
	m.lock.Unlock()
	m.mapping.Release(from, to)
	m.readahead.evictBelow(int64(min(unread, to)))
}

// finish waits for the chunks that are in use, and leaves the stream to read what follows
// them: an unterminated line, or what was appended meanwhile.
func (m *mapped) finish() error {
	m.inUse.Wait()
	src := m.stream.source
	info, err := src.file.Stat()
	if err == nil && info.Size() < src.info.Size() {
		err = par.ErrFault // the rest of a last page reads as zeros, without a fault
	}
	err = cmp.Or(err, src.seek(int64(m.next)), m.close())
	m.stream.records = m.stream.whole(src)
	return diag.File("read failed", src.name, err)
}
