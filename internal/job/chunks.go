package job

import (
	"errors"
	"io"
	"io/fs"
	"slices"

	"gsort/internal/diag"
	"gsort/internal/par"
	"gsort/internal/sys"
	"gsort/layout"
)

// worthMapping is the size from which mapping a file beats reading it.
const worthMapping = 4 << 20

// A chunker cuts the inputs into chunks of whole records. Small inputs and
// streams are read, so they share chunks. Large files are mapped, to be cut
// without reading: each thread then fetches its own chunk, which costs less than
// faulting it in, and a long record is lent as it lies.
type chunker struct {
	*job
	index   int    // of the next input
	in      *input // nil between inputs
	carry   []byte // read, but not yet in a chunk
	mapping *layout.Mapping
	at, end int // the mapping's records that are not yet in a chunk
	lent    *loans
	widened bool
}

// A chunk is records that fit the size asked for, or one record that does not.
type chunk struct {
	data   []byte
	buffer []byte
	// For mapped data, release is set, and so is reread if the same bytes are better read into buffer.
	release func()
	reread  func(into []byte) error
}

// use calls f with the records, which are gone afterwards.
func (c *chunk) use(f func(data []byte) error) error {
	if c.release != nil {
		defer c.release()
	}
	if c.reread != nil {
		c.buffer = slices.Grow(c.buffer[:0], len(c.data))[:len(c.data)]
		if err := c.reread(c.buffer); err != nil {
			return err
		}
		c.data = c.buffer
	}
	return f(c.data)
}

func (c *chunker) exhausted() bool {
	return c.in == nil && c.index == len(c.Inputs) && len(c.carry) == 0
}

// peek reads ahead up to size bytes, and tells whether that was all.
func (c *chunker) peek(size int) (all bool, err error) {
	c.carry, err = c.fill(c.carry, size)
	return c.in == nil && c.index == len(c.Inputs), err
}

// next fills a chunk, and tells whether there was one.
func (c *chunker) next(into *chunk, size int) (bool, error) {
	for into.release, into.reread = nil, nil; !c.exhausted(); {
		if c.mapping != nil && len(c.carry) == 0 {
			if c.at < c.end {
				return true, c.lend(into, size)
			}
			if err := c.unmap(); err != nil {
				return false, err
			}
		}
		if ok, err := c.read(into, size); ok || err != nil {
			return ok, err
		}
	}
	return false, nil
}

func (c *chunker) read(into *chunk, size int) (ok bool, err error) {
	if n := c.Format.Whole(c.carry[:min(size, len(c.carry))]); n > 0 && len(c.carry) >= size {
		into.buffer = append(into.buffer[:0], c.carry[:n]...)
		into.data, c.carry = into.buffer, c.carry[n:]
		return true, nil
	}
	if cap(into.buffer) > 4*size {
		into.buffer = nil // it grew for a long record
	}
	data := append(into.buffer[:0], c.carry...)
	for want := size; ; want = len(data) + max(len(data)/2, size) {
		if data, err = c.fill(data, want); err != nil {
			return false, err
		}
		if n := c.Format.Cut(data, size); n > 0 || len(data) == 0 {
			into.buffer, into.data, c.carry = data, data[:n], append(c.carry[:0], data[n:]...)
			return n > 0, nil
		}
		if len(data) > 1<<20 && len(data) > c.longestRecord() {
			return false, about(c.Inputs[c.index-1], layout.ErrRecordTooLong)
		}
	}
}

// fill reads until data has size bytes, the inputs end, or the next one is mapped.
func (c *chunker) fill(data []byte, size int) (_ []byte, err error) {
	for len(data) < size && c.mapping == nil {
		if c.in == nil {
			if c.index == len(c.Inputs) {
				break
			}
			if c.in, err = c.nextInput(c.index); err != nil {
				return nil, err
			}
			c.index, c.widened = c.index+1, false
			c.tryMapping()
			continue
		}
		if len(data) == cap(data) {
			data = slices.Grow(data, c.growth(len(data), size))
		}
		n, err := c.in.Read(data[len(data):min(size, cap(data))])
		if data = data[:len(data)+n]; errors.Is(err, io.EOF) {
			err, c.in = c.in.Close(), nil
		}
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}

// growth keeps the first buffer small, as most inputs are.
func (c *chunker) growth(have, want int) int {
	if have == 0 && want <= smallInput+1 {
		if source := c.in.source; source.offset != unknown {
			return int(min(int64(want), source.info.Size()+1))
		}
		return min(want, 16<<10)
	}
	if c.in.source.info.Mode()&fs.ModeNamedPipe != 0 && !c.widened && want > smallInput+1 {
		c.widened = true
		sys.WidenPipe(c.in.source.file)
	}
	return want - have
}

// tryMapping leaves the input to be read if the file system refuses.
func (c *chunker) tryMapping() {
	source := c.in.source
	if c.in.start == unknown || source.info.Size()-c.in.start < worthMapping {
		return
	}
	mapping, err := layout.Map(source.file, source.info.Size())
	if err != nil {
		return
	}
	c.mapping, c.mapped, c.at, c.lent = mapping, source.name, int(c.in.start), new(loans)
	c.end = c.at + c.Format.Whole(mapping.Bytes()[c.at:])
}

func (c *chunker) lend(into *chunk, size int) error {
	mapping, from := c.mapping, c.at
	n := c.Format.Cut(mapping.Bytes()[from:c.end], size)
	if n == 0 {
		return diag.File("read failed", c.mapped, par.ErrFault)
	}
	if n > size && n > c.longestRecord() {
		return about(c.mapped, layout.ErrRecordTooLong)
	}
	c.at, into.data = from+n, mapping.Bytes()[from:from+n]
	c.meter.read.Add(int64(n))
	into.release = c.lent.lend(mapping, from, from+n)
	if source := c.in.source; n <= size {
		into.reread = func(buffer []byte) error {
			_, err := source.file.ReadAt(buffer, int64(from))
			if errors.Is(err, io.EOF) || err == nil && c.Format.Whole(buffer) != n {
				err = par.ErrFault
			}
			return diag.File("read failed", source.name, err)
		}
	}
	return nil
}

// unmap waits for the chunks that are lent, and turns to reading what follows
// them: an unterminated line, or what was appended meanwhile.
func (c *chunker) unmap() error {
	c.lent.Wait()
	source := c.in.source
	info, err := source.file.Stat()
	if err == nil && info.Size() < source.info.Size() {
		err = par.ErrFault // the rest of a last page reads as zeros, without a fault
	}
	if err == nil {
		_, err = source.file.Seek(int64(c.end), io.SeekStart)
	}
	if err == nil {
		err = c.mapping.Close()
	}
	c.mapping, c.in.Reader = nil, namingReader{c.wholeRecords(source), source.name}
	return diag.File("read failed", source.name, err)
}

// abandon closes what is open. No chunk may be in use.
func (c *chunker) abandon() {
	// Nothing was written, so no error here can matter.
	if c.mapping != nil {
		_ = c.mapping.Close()
	}
	if c.in != nil {
		_ = c.in.Close()
	}
}
