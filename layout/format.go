package layout

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"
)

// A Format delimits records by their size, by a terminator, or by both.
type Format struct {
	// Size is the length of every record with its terminator, or 0 if lengths vary.
	Size int
	// Terminated records end in Terminator.
	Terminated bool
	Terminator byte
	// Quoted records are those of RFC 4180: a field that starts with a double
	// quote runs to the closing one, terminators and Separator included.
	Quoted    bool
	Separator byte
	// Escape, unless it is 0, takes the meaning from the byte after it within a quoted field.
	Escape byte `json:",omitempty"`
	// SkipSpaces lets spaces come before the quote that opens a field.
	SkipSpaces bool `json:",omitempty"`
}

// Lines returns the format of records that end in terminator.
func Lines(terminator byte) Format { return Format{Terminated: true, Terminator: terminator} }

// Fixed returns the format of unterminated records of size bytes.
func Fixed(size int) Format { return Format{Size: size} }

// SplitsAnywhere tells whether the start of a record can be found from any offset. Quoted records can be told apart only from the front.
func (f Format) SplitsAnywhere() bool { return !f.Quoted }

// FromMiddle returns the format that splits anywhere and is nearest to f, for a sample. It takes each line of a quoted record for a record.
func (f Format) FromMiddle() Format {
	f.Quoted = false
	return f
}

// Trim returns a record without its terminator.
func (f Format) Trim(record []byte) []byte {
	if f.Terminated {
		return record[:len(record)-1]
	}
	return record
}

// First returns the length of the first record of b, or 0 if that is incomplete.
func (f Format) First(b []byte) int {
	switch {
	case f.Size > len(b):
		return 0
	case f.Size > 0:
		return f.Size
	case f.Quoted:
		return f.firstQuoted(b)
	}
	return bytes.IndexByte(b, f.Terminator) + 1
}

// Whole returns the length of the complete records at the start of b.
// It reads backwards from the end, except for quoted records.
func (f Format) Whole(b []byte) int {
	switch {
	case f.Size > 0:
		return len(b) - len(b)%f.Size
	case f.Quoted && bytes.IndexByte(b, '"') >= 0:
		return f.wholeQuoted(b)
	}
	return afterLast(b, f.Terminator)
}

// Cut returns the length of the records that fit in limit bytes, or of the
// first if none does. It is 0 only if b holds no complete record.
func (f Format) Cut(b []byte, limit int) int {
	if n := f.Whole(b[:min(limit, len(b))]); n > 0 {
		return n
	}
	return f.First(b)
}

// Last returns the last record of data.
func (f Format) Last(data []byte) []byte { return data[f.Whole(data[:len(data)-1]):] }

// Count returns the number of records in data.
func (f Format) Count(data []byte) (n int) {
	switch {
	case f.Size > 0:
		return len(data) / f.Size
	case f.Quoted && bytes.IndexByte(data, '"') >= 0:
		done, _ := f.quotedEnds(data, func(_ int, ends uint64) { n += bits.OnesCount64(ends) })
		for range f.Records(data[done:]) {
			n++
		}
		return n
	}
	return bytes.Count(data, []byte{f.Terminator})
}

// Records yields the records of data, with their terminators.
func (f Format) Records(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := data; ; {
			n := f.First(rest)
			if n == 0 || !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// Uniform returns f with its Size set if all lines of data have one length.
func (f Format) Uniform(data []byte) Format {
	size := f.First(data)
	if f.Quoted || f.Size > 0 || size == 0 || len(data)%size != 0 {
		return f
	}
	for end := size - 1; end < len(data); end += size {
		if data[end] != f.Terminator {
			return f
		}
	}
	if f.Count(data) == len(data)/size {
		f.Size = size
	}
	return f
}

// afterLast is bytes.LastIndexByte plus one, eight bytes at a time.
func afterLast(b []byte, c byte) int {
	const ones, lows = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	for len(b) >= 8 {
		x := binary.LittleEndian.Uint64(b[len(b)-8:]) ^ ones*uint64(c)
		if zeros := ^((x&lows + lows) | x | lows); zeros != 0 {
			return len(b) - bits.LeadingZeros64(zeros)/8
		}
		b = b[:len(b)-8]
	}
	return bytes.LastIndexByte(b, c) + 1
}
