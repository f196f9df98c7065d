// Package textfile reads text as editors and spreadsheets save it: in UTF-8, a code page or UTF-16, with any line end.
package textfile

import (
	"bytes"
	"errors"
	"io"

	"gsort/internal/files/archive"
)

// ByteOrderMark is how a file's mark reads once the file is in UTF-8.
const ByteOrderMark = "\ufeff"

// StartBytes is how much of a file Open reads.
const StartBytes = 64 << 10

// ErrUTF16InPlace refuses a file whose bytes are not the records that are sorted.
var ErrUTF16InPlace = errors.New("a UTF-16 file cannot be sorted in place; use --csv or --jsonl, and -o")

// A File is text of which the start has been read. It has been decoded to UTF-8 if it was UTF-16.
type File struct {
	Encoding Encoding
	// Start is the first bytes. Ended is set if there are no more.
	Start []byte
	Ended bool
	rest  io.Reader
}

// Open reads the start of a file. It refuses compressed files and containers by name.
func Open(r io.Reader) (f *File, err error) {
	f = new(File)
	if f.Encoding, f.rest, err = decode(r); err != nil {
		return nil, err
	}
	if err := f.ReadUpTo(StartBytes); err != nil {
		return nil, err
	}
	if packed := archive.Format(f.Start); packed != "" {
		return nil, archive.Refusal(packed)
	}
	return f, nil
}

// ReadUpTo makes Start size bytes long, unless the file ends first.
func (f *File) ReadUpTo(size int) error {
	more, err := io.ReadAll(io.LimitReader(f.rest, int64(size-len(f.Start))))
	f.Start = append(f.Start, more...)
	f.Ended = len(f.Start) < size
	return err
}

// From returns the text from an offset within Start on. It may be called once.
func (f *File) From(offset int) io.Reader {
	start := bytes.NewReader(f.Start[min(offset, len(f.Start)):])
	if f.Ended {
		return start
	}
	return io.MultiReader(start, f.rest)
}

// Newline returns how the lines of a text end, by the first line end. A lone carriage return ends those
// of classic Mac files. A terminator other than a newline is the user's choice, and stays. If hasQuotes is set, quoted line ends do not count.
func Newline(text []byte, terminator byte, hasQuotes bool) []byte {
	inQuotes := false
	for i := 0; i < len(text) && terminator == '\n'; i++ {
		switch b := text[i]; {
		case b == '"' && hasQuotes:
			inQuotes = !inQuotes
		case inQuotes:
		case b == '\n':
			return []byte{'\n'}
		case b == '\r' && i+1 < len(text) && text[i+1] == '\n':
			return []byte("\r\n")
		case b == '\r' && bytes.Count(text, []byte{'\r'}) > bytes.Count(text, []byte{'\n'}):
			return []byte{'\r'}
		}
	}
	return []byte{terminator}
}

// LooksLikeUTF16 wants a byte-order mark, and then no unit that is a control character other than white space.
func LooksLikeUTF16(start []byte) bool {
	var low int // which byte of a unit is the less significant
	switch {
	case bytes.HasPrefix(start, []byte("\xfe\xff")):
		low = 1
	case !bytes.HasPrefix(start, []byte("\xff\xfe")):
		return false
	}
	for at := 0; at+1 < len(start); at += 2 {
		if b := start[at+low]; start[at+1-low] == 0 && b < ' ' && (b < '\t' || b > '\r') {
			return false
		}
	}
	return true
}
