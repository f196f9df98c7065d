package lines

import (
	"bytes"
	"errors"
	"io"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/textfile"
)

var errUTF16 = errors.New("it is in UTF-16, whose characters would be cut in half at the end of each line; " +
	"convert it first, as with iconv -f UTF-16 -t UTF-8, or for a table use --csv or --tsv")

var errBareUTF16 = errors.New("it seems to be in UTF-16, whose characters would be cut in half at the end of each line; " +
	"convert it to UTF-8 first, or for a table use --csv or --tsv")

var errMark = errors.New(`warning: it starts with a byte-order mark, which counts as part of its first line; ` +
	`take that off first, as with tail -c +4`)

// sampleBytes is how much of a file shows that it is UTF-16.
const sampleBytes = 4096

// checkEncoding returns a reader of the same bytes, unless they are UTF-16. A file is looked at now, as it may be mapped instead of read.
// A pipe is looked at when it is first read, as its writer may wait for other pipes to be opened.
func (l *lines) checkEncoding(source format.Source) (io.Reader, error) {
	check := func(start []byte) error {
		// The mark would keep the first line from being equal to any other.
		if h := &l.headers; h.Env.HasOwnReducer && !h.Wanted() && bytes.HasPrefix(start, []byte(textfile.ByteOrderMark)) {
			h.Env.Warn(diag.About(source.Name, errMark))
		}
		return refuseUTF16(start, l.layout.Terminator)
	}
	if source.Size == format.Unknown {
		return &uncheckedPipe{Reader: source.Reader, check: check}, nil
	}
	start, err := io.ReadAll(io.LimitReader(source, sampleBytes))
	if err == nil {
		err = check(start)
	}
	return io.MultiReader(bytes.NewReader(start), source.Reader), err
}

type uncheckedPipe struct {
	io.Reader
	check     func(start []byte) error
	isChecked bool
}

func (r *uncheckedPipe) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if n > 0 && !r.isChecked {
		r.isChecked = true
		if refusal := r.check(p[:min(n, sampleBytes)]); refusal != nil {
			return 0, refusal
		}
	}
	return n, err
}

func refuseUTF16(start []byte, terminator byte) error {
	switch {
	case textfile.LooksLikeUTF16(start) && bytes.IndexByte(start, 0) >= 0:
		return errUTF16
	case terminator == '\n' && startsWithWideLine(start):
		return errBareUTF16
	}
	return nil
}

// startsWithWideLine tells whether every other byte of the first line is zero, as in Latin text in UTF-16 without a byte-order mark.
func startsWithWideLine(start []byte) bool {
	const leastBytes = 4
	end := bytes.IndexByte(start, '\n')
	if end < leastBytes {
		return false
	}
	for i, b := range start[:min(end+2-end%2, len(start))] {
		if (b == 0) != (i%2 != end%2) {
			return false
		}
	}
	return true
}
