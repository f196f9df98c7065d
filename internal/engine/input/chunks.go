package input

import (
	"cmp"
	"context"
	"errors"
	"io/fs"

	"gsort/internal/base/diag"
	"gsort/internal/base/par"
	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
	"gsort/layout"
)

// firstRead is the first buffer for a stream, as most are small.
const firstRead = 16 << 10

// A Chunker cuts inputs into chunks of whole records. Small inputs and streams
// are read, so they share chunks. Large files are mapped, to be cut without
// reading: each thread then fetches its own chunk, which costs less than
// faulting it in, and a long record is lent as it lies.
type Chunker struct {
	ctx     context.Context
	format  layout.Format
	machine plan.Machine
	waiting []*Input
	// stream is the last input that was opened, and reading tells whether it has more.
	stream  *Stream
	reading bool
	widened bool
	carry   []byte // read, but not yet in a chunk
	mapped  *mapped
	// lastMapped names the input that a memory fault is blamed on.
	lastMapped string
}

// NewChunker returns a Chunker of the inputs, one after the other.
func NewChunker(ctx context.Context, inputs []*Input, format layout.Format, machine plan.Machine) *Chunker {
	return &Chunker{ctx: ctx, format: format, machine: machine, waiting: inputs}
}

// A Chunk is records that fit the size asked for, or one record that does not.
// The zero value is ready for [Chunker.Next], and its memory is used again by each call.
type Chunk struct {
	// Data may be read until Use returns, and measured for longer.
	Data   []byte
	buffer []byte
	// For mapped data, release is set, and so is fetch if the same bytes are better read into buffer.
	release func()
	fetch   func(into []byte) error
	// note, also for mapped data, is shown the bytes as they are used.
	note func(data []byte)
	// inspected is the stream that all the data is from, if that is to be inspected.
	inspected *Stream
	findings  findings
}

// Use calls f with the records, unless one of them is at fault. Threads may use their chunks at the same time.
// parse, if it is set, sees the records first, and may spare the inspection of their keys by finding them sound.
func (c *Chunk) Use(parse func(data []byte) (areKeysSound bool), f func(data []byte) error) error {
	if c.release != nil {
		defer c.release()
	}
	if c.fetch != nil {
		c.buffer = sys.Resized(c.buffer, len(c.Data))
		if err := c.fetch(c.buffer); err != nil {
			return err
		}
		c.Data = c.buffer
	}
	if c.note != nil {
		c.note(c.Data)
	}
	if c.findings.fault != nil {
		return nil
	}
	if areKeysSound := parse != nil && parse(c.Data); c.inspected != nil {
		c.findings = c.inspected.inspectRecords(c.Data, areKeysSound)
	}
	if c.findings.fault != nil {
		return nil // only Done knows the line
	}
	return f(c.Data)
}

// Done returns what reports the findings of Use. Those must be called in the order of their chunks.
func (c *Chunk) Done() func() error {
	stream, found := c.inspected, c.findings
	return func() error {
		if stream == nil {
			return nil
		}
		return stream.report(found)
	}
}

// Exhausted tells whether there are no more chunks.
func (c *Chunker) Exhausted() bool { return c.allRead() && len(c.carry) == 0 }

func (c *Chunker) allRead() bool { return !c.reading && len(c.waiting) == 0 }

// Peek returns up to size bytes from the start of the inputs, and whether they are all.
// They may end within a record, and are valid until the first chunk is taken.
func (c *Chunker) Peek(size int) (start []byte, all bool, err error) {
	c.carry, err = c.fill(c.carry, size)
	if len(c.carry) == 0 && c.mapped != nil {
		return c.mapped.rest()[:min(size, len(c.mapped.rest()))], false, err
	}
	return c.carry, c.allRead(), err
}

// Next fills a chunk, and tells whether there was one.
func (c *Chunker) Next(into *Chunk, size int) (bool, error) {
	*into = Chunk{buffer: into.buffer}
	for len(into.Data) == 0 && !c.Exhausted() {
		err := c.ctx.Err()
		switch {
		case err != nil:
		case c.mapped != nil && len(c.carry) == 0:
			err = c.cutMapped(into, size)
		default:
			err = c.read(into, size)
		}
		if err != nil {
			return false, err
		}
	}
	if len(into.Data) > 0 && c.stream.inspect != nil {
		into.inspected = c.stream
	}
	return len(into.Data) > 0, nil
}

func (c *Chunker) read(into *Chunk, size int) (err error) {
	if len(c.carry) >= size {
		if n := c.format.Whole(c.carry[:size]); n > 0 {
			into.buffer = append(into.buffer[:0], c.carry[:n]...)
			into.Data = into.buffer
			c.carry = c.carry[n:]
			return nil
		}
	}
	if cap(into.buffer) > 4*size {
		into.buffer = nil // it grew for a long record
	}
	data := append(into.buffer[:0], c.carry...)
	for want := size; ; want = len(data) + max(len(data)/2, size) {
		if data, err = c.fill(data, want); err != nil {
			return err
		}
		n := c.format.Cut(data, size)
		switch {
		case n > 0 || len(data) == 0:
		case c.tooLong(len(data)):
			n = len(data)
			err = c.refuse(into, layout.ErrRecordTooLong)
		case len(data) >= want:
			continue
		case c.stream.inspect != nil: // which can tell more about the quote that is open
			n = len(data)
		default:
			return diag.About(c.stream.name, c.stream.explain(layout.ErrPartialRecord))
		}
		into.buffer = data
		into.Data = data[:n]
		c.carry = append(c.carry[:0], data[n:]...)
		return err
	}
}

func (c *Chunker) tooLong(record int) bool {
	return record > plan.ShortRecord && record > c.machine.LongestRecord()
}

// refuse returns an error about a chunk's first record, or leaves it to Done if that can name the line.
func (c *Chunker) refuse(chunk *Chunk, err error) error {
	if c.stream.inspect == nil {
		return diag.About(c.stream.name, err)
	}
	chunk.findings.fault = c.stream.explain(err)
	return nil
}

// fill reads until data has size bytes, the inputs end, or the next one cannot share a chunk.
func (c *Chunker) fill(data []byte, size int) ([]byte, error) {
	for len(data) < size && c.mapped == nil {
		if err := c.ctx.Err(); err != nil {
			return nil, err
		}
		if !c.reading {
			// Lines are counted for each input that is inspected, so it has chunks of its own.
			if len(c.waiting) == 0 || len(data) > 0 && (c.stream.inspect != nil || !c.format.SplitsAnywhere()) {
				break
			}
			if err := c.openNext(); err != nil {
				return nil, err
			}
			continue
		}
		if len(data) == cap(data) {
			data = append(sys.Resized([]byte(nil), len(data)+c.growth(len(data), size))[:0], data...)
		}
		n, err := c.stream.Read(data[len(data):min(size, cap(data))])
		data = data[:len(data)+n]
		if diag.IsEnd(err) {
			c.reading = false
			err = c.stream.Close()
		}
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}

func (c *Chunker) openNext() error {
	stream, err := c.waiting[0].Open()
	if err != nil {
		return err
	}
	c.waiting = c.waiting[1:]
	c.stream = stream
	c.reading = true
	c.widened = false
	c.mapped = tryMapping(stream, c.machine)
	if c.mapped != nil {
		c.lastMapped = stream.name
	}
	return nil
}

// growth returns how much room to add to a buffer that has some bytes and is to hold more.
func (c *Chunker) growth(have, want int) int {
	src := c.stream.source
	peeking := want <= plan.SmallInput+1
	switch {
	case peeking && have == 0 && src != nil && src.offset != Unknown:
		return int(min(int64(want), src.info.Size()+1))
	case peeking && have == 0:
		return min(want, firstRead)
	case !peeking && !c.widened && src != nil && src.info.Mode()&fs.ModeNamedPipe != 0:
		c.widened = true
		sys.WidenPipe(src.file)
	}
	return want - have
}

// cutMapped takes a chunk from the mapping. Once that has no whole record left, it turns to reading.
func (c *Chunker) cutMapped(into *Chunk, size int) error {
	n := c.format.Cut(c.mapped.rest(), size)
	if n == 0 {
		m := c.mapped
		c.mapped = nil
		return m.finish()
	}
	c.mapped.nextChunk(into, n, n <= size)
	if n > size && c.tooLong(n) {
		return c.refuse(into, layout.ErrRecordTooLong)
	}
	return nil
}

// Close closes what is open. No chunk may be in use. It returns the outcome
// of the work on the chunks, with a memory fault blamed on its file.
func (c *Chunker) Close(outcome error) error {
	if c.mapped != nil {
		_ = c.mapped.close() // nothing was written
	}
	var closeErr error
	if c.reading {
		closeErr = c.stream.Close()
	}
	switch {
	case errors.Is(outcome, par.ErrFault) && c.lastMapped != "" && !errors.As(outcome, new(*diag.Error)):
		return diag.File("read failed", c.lastMapped, outcome)
	case errors.Is(outcome, par.ErrFault):
		return outcome
	}
	// If the file has been rewritten, that explains any disorder or bad record that was found in it.
	return cmp.Or(closeErr, outcome)
}

// A Scanner is one thread's part in a scan. Each chunk is given to Work, at the same
// time as others, and is then followed by a call of Put, in order. Put may be nil.
type Scanner struct {
	Work func(data []byte) error
	Put  func() error
}

// Scan gives all chunks to the scanners, one for each thread, and closes the Chunker.
func (c *Chunker) Scan(threads, chunkBytes int, newScanner func() Scanner) error {
	size := firstRead // what a scan looks for is usually near the start
	return c.Close(par.Pipeline(threads, func() par.Worker {
		var chunk Chunk
		scanner := newScanner()
		return par.Worker{
			Take: func() (bool, error) {
				size = min(2*size, chunkBytes)
				return c.Next(&chunk, size)
			},
			Work: func() error { return chunk.Use(nil, scanner.Work) },
			Put: func() error {
				if err := chunk.Done()(); err != nil || scanner.Put == nil {
					return err
				}
				return scanner.Put()
			},
		}
	}))
}
