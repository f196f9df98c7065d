package splice

import (
	"bytes"
	"errors"
	"io"
	"os"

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
	Size() (int64, error)
	Truncate(size int64) error
	Append(data []byte) error
	Collapse(offset, size int64) error
	PunchHole(offset, size int64)
	Lease() sys.Company
	ReleaseLease() (held bool)
}

// An OSFile is a real File.
type OSFile struct{ *os.File }

// Size returns the file's present size.
func (f OSFile) Size() (int64, error) {
	stamp, err := sys.StampOf(f.File)
	return stamp.Size, err
}

// Append writes at the end of the file, in one call.
func (f OSFile) Append(data []byte) error { return sys.Append(f.File, data) }

// Collapse removes whole blocks from the middle of the file.
func (f OSFile) Collapse(offset, size int64) error { return sys.Collapse(f.File, offset, size) }

// PunchHole drops a range's data, where the file system can.
func (f OSFile) PunchHole(offset, size int64) { sys.PunchHole(f.File, offset, size) }

// Lease holds back those who open the file, if no one has it open.
func (f OSFile) Lease() sys.Company { return sys.Lease(f.File) }

// ReleaseLease ends a Lease, and tells whether it had held until now.
func (f OSFile) ReleaseLease() bool { return sys.ReleaseLease(f.File) }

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
		found, err := Read(f, mark.Offset, int64(len(mark.Bytes)))
		if err != nil {
			return err
		}
		if !bytes.Equal(found, mark.Bytes) {
			return guard.ErrChanged
		}
	}
	return nil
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

var errNotZero = errors.New("a byte is not zero")

// IsZeros tells whether a range of a file holds only zeros, as the end of a file may after a power cut during its truncation.
func IsZeros(f io.ReaderAt, from, to int64) (bool, error) {
	err := eachPiece(f, from, to, func(piece []byte, _ int64) error {
		if bytes.Count(piece, []byte{0}) != len(piece) {
			return errNotZero
		}
		return nil
	})
	if errors.Is(err, errNotZero) {
		return false, nil
	}
	return err == nil, err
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
