package input

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"sync"

	"gsort/internal/base/diag"
	"gsort/internal/base/par"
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
	inUse   sync.WaitGroup

	lock     sync.Mutex
	next     int   // where the next chunk starts
	latest   int   // where the last one starts, which may still be sampled
	starts   []int // of the chunks that are used as they lie, in order
	released int
}

// tryMapping returns nil if the stream is better read, or its file system refuses.
func tryMapping(s *Stream) *mapped {
	if s.start == Unknown || s.Size()-s.start < worthMapping {
		return nil
	}
	mapping, err := layout.Map(s.source.file, s.Size())
	if err != nil {
		return nil
	}
	return &mapped{stream: s, mapping: mapping, next: int(s.start)}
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
	m.latest = start
	m.next += size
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
	m.lock.Unlock()
	m.mapping.Release(from, to)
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
	err = cmp.Or(err, src.seek(int64(m.next)), m.mapping.Close())
	m.stream.records = m.stream.whole(src)
	return diag.File("read failed", src.name, err)
}
