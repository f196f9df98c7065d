package format

import (
	"cmp"
	"fmt"
	"io"

	"gsort/internal/base/diag"
	"gsort/layout"
	"gsort/order"
)

// LinesOf returns the layout of a description's lines.
func LinesOf(spec order.Spec) layout.Format {
	if spec.ZeroTerminated {
		return layout.Lines(0)
	}
	return layout.Lines('\n')
}

// Whole returns a reader of whole records. It refuses a partial last record of a fixed size.
// A last record that lacks its terminator gets the ending, or if that is empty, the terminator.
func Whole(r io.Reader, records layout.Format, ending []byte) io.Reader {
	if records.Terminated {
		if len(ending) == 0 {
			ending = []byte{records.Terminator}
		}
		return layout.Terminate(r, ending)
	}
	return CheckedAtEnd(r, func(size int64) error { return CheckRecordSize(size, records.Size) })
}

// CheckRecordSize fails unless size bytes are whole records.
func CheckRecordSize(size int64, recordSize int) error {
	if size%int64(recordSize) != 0 {
		return fmt.Errorf("its size of %d bytes is not a multiple of the record size, %d", size, recordSize)
	}
	return nil
}

// CheckedAtEnd returns a reader that gives the error of check, if there is one, in the place of its end.
func CheckedAtEnd(r io.Reader, check func(size int64) error) io.Reader {
	return &sizeChecker{Reader: r, check: check}
}

type sizeChecker struct {
	io.Reader
	size  int64
	check func(size int64) error
}

func (r *sizeChecker) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.size += int64(n)
	if diag.IsEnd(err) {
		return n, cmp.Or(r.check(r.size), err)
	}
	return n, err
}
