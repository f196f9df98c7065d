package splice

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"gsort/internal/base/sys"
	"gsort/internal/files/guard"
)

// A Log is a file that gsort has to itself.
type Log interface {
	io.ReaderAt
	io.WriterAt
	Sync() error
}

// A File is the file that is rewritten. All storage calls pass through it, which lets tests fail and reorder them.
// The methods that package os lacks are described in package sys.
type File interface {
	Log
	// Name is for messages.
	Name() string
	Inode() uint64
	Size() (int64, error)
	Truncate(size int64) error
	Append(data []byte) error
	Collapse(offset, size int64) error
	PunchHole(offset, size int64)
	HasHole(offset, size int64) bool
	Tag(nanoseconds int)
	HasTag(nanoseconds int) bool
	Lease() sys.Company
	ReleaseLease() (held bool)
}

// A Mark is bytes that a file must have at an offset.
type Mark struct {
	Offset int64
	Bytes  []byte
}

// Expect fails with guard.ErrChanged unless a file has at least the given size, and all the marks.
func Expect(f File, leastSize int64, marks ...Mark) error {
	size, err := f.Size()
	if err != nil {
		return err
	}
	if size < leastSize {
		return guard.ErrChanged
	}
	for _, mark := range marks {
		if has, err := Has(f, mark); !has {
			return cmp.Or(err, guard.ErrChanged)
		}
	}
	return nil
}

// Has tells whether a file has a mark. It fails only if the file cannot be read.
func Has(f io.ReaderAt, mark Mark) (bool, error) {
	found, err := Read(f, mark.Offset, int64(len(mark.Bytes)))
	return err == nil && bytes.Equal(found, mark.Bytes), unlessChanged(err)
}

// Read returns a range of a file. It fails with guard.ErrChanged if the file is too short.
func Read(f io.ReaderAt, offset, size int64) ([]byte, error) {
	data := make([]byte, size)
	return data, readFull(f, data, offset)
}

func readFull(f io.ReaderAt, data []byte, offset int64) error {
	if len(data) == 0 {
		return nil
	}
	n, err := f.ReadAt(data, offset)
	switch {
	case n == len(data):
		return nil
	case errors.Is(err, io.EOF):
		return guard.ErrChanged
	}
	return err
}

// pieceBytes is a size of reads and writes at which the calls cost next to nothing.
const pieceBytes = 1 << 20

// eachPiece reads a range piece by piece, and gives each to use with its offset.
func eachPiece(f io.ReaderAt, from, to int64, use func(piece []byte, offset int64) error) error {
	buffer := make([]byte, min(max(to-from, 0), pieceBytes))
	for at := from; at < to; at += pieceBytes {
		piece := buffer[:min(pieceBytes, to-at)]
		if err := readFull(f, piece, at); err != nil {
			return err
		}
		if err := use(piece, at); err != nil {
			return err
		}
	}
	return nil
}

// A chain reads as its sections, one after the other.
type chain []*io.SectionReader

func (c chain) size() (size int64) {
	for _, section := range c {
		size += section.Size()
	}
	return size
}

func (c chain) ReadAt(p []byte, at int64) (n int, err error) {
	for _, section := range c {
		size := min(int64(len(p)-n), max(section.Size()-at, 0))
		if err := readFull(section, p[n:][:size], at); err != nil {
			return n, err
		}
		n += int(size)
		at = max(at-section.Size(), 0)
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}
