package layout

import (
	"errors"
	"io"
	"slices"

	"gsort/internal/base/sys"
)

// Errors of [Window.Fill].
var (
	ErrPartialRecord = errors.New("the last record is incomplete")
	ErrRecordTooLong = errors.New("a record is longer than memory allows")
)

// A Window shows the next whole records of a stream.
type Window struct {
	// Limit, if positive, is the most bytes that the window grows to for one record.
	Limit int

	format            Format
	source            io.Reader // nil at the end of the stream
	size              int
	buffer            []byte
	start, whole, end int // buffer[start:whole] is records, buffer[whole:end] part of one
}

// NewWindow returns an empty window of about size bytes.
func NewWindow(source io.Reader, format Format, size int) *Window {
	return &Window{format: format, source: source, size: max(size, 1)}
}

// WindowOver returns a window that shows all of data, and never writes to it.
func WindowOver(data []byte, format Format) *Window {
	return &Window{format: format, buffer: data, whole: len(data), end: len(data)}
}

// Records returns the records in view. They stay valid until the next Fill or Unread.
func (w *Window) Records() []byte { return w.buffer[w.start:w.whole] }

// Discard takes the first n bytes of Records out of view.
func (w *Window) Discard(n int) { w.start += n }

// Unread puts a copy of whole records in view, before the others.
func (w *Window) Unread(records []byte) {
	w.buffer = slices.Concat(records, w.buffer[w.start:w.end])
	w.whole += len(records) - w.start
	w.start = 0
	w.end = len(w.buffer)
}

// Low tells whether Fill is worth calling: the stream goes on and the window is mostly empty.
func (w *Window) Low() bool {
	return w.source != nil && (w.start == w.whole || w.end-w.start <= w.size/2)
}

// Ended tells whether the whole stream has been read, so that Records stays valid for good.
func (w *Window) Ended() bool { return w.source == nil }

// Fill reads once, and on until a record is in view or the stream ends.
func (w *Window) Fill() error {
	if w.source == nil {
		return w.leftover()
	}
	w.resize(max(w.size, w.end-w.start))
	for scanned := w.whole; ; {
		if w.end == len(w.buffer) && w.whole == 0 {
			if w.Limit > 0 && w.end >= w.Limit {
				return ErrRecordTooLong
			}
			w.resize(2 * w.end)
		}
		n, err := w.source.Read(w.buffer[w.end:])
		w.end += n
		if w.format.Size > 0 || w.format.Quoted {
			scanned = w.whole // only plain lines can be recognised from the middle
		}
		if n := w.format.Whole(w.buffer[scanned:w.end]); n > 0 {
			w.whole = scanned + n
		}
		scanned = w.end
		if err == io.EOF { //nolint:errorlint // an error that wraps io.EOF, as for a dropped connection, is a failure
			w.source = nil
			return w.leftover()
		}
		if err != nil || w.whole > 0 {
			return err
		}
	}
}

// Next takes all records out of view, and returns those that follow, as Fill finds them. After the last, it returns io.EOF.
func (w *Window) Next() ([]byte, error) {
	w.start = w.whole
	if err := w.Fill(); err != nil || w.start < w.whole {
		return w.Records(), err
	}
	return nil, io.EOF
}

func (w *Window) leftover() error {
	if w.whole < w.end {
		return ErrPartialRecord
	}
	return nil
}

// resize moves what is unread to the start of a buffer of at least size bytes.
// A buffer that grew for a long record is dropped once that is gone.
func (w *Window) resize(size int) {
	unread := w.buffer[w.start:w.end]
	if len(w.buffer) < size || len(w.buffer) > 4*size {
		w.buffer = sys.Scratch[byte](size, size)
	}
	w.whole -= w.start
	w.start = 0
	w.end = copy(w.buffer, unread)
}

// Terminate returns source, followed by ending unless it is empty or has the
// last byte of ending at its end. It reads no further once source has ended.
func Terminate(source io.Reader, ending []byte) io.Reader {
	return &terminated{source: source, ending: ending, complete: true}
}

type terminated struct {
	source   io.Reader
	ending   []byte
	complete bool
}

func (t *terminated) Read(p []byte) (n int, err error) {
	if t.source != nil {
		if n, err = t.source.Read(p); n > 0 {
			t.complete = p[n-1] == t.ending[len(t.ending)-1]
		}
		if err != io.EOF { //nolint:errorlint // only a bare io.EOF ends a stream
			return n, err
		}
		t.source = nil
		if t.complete {
			t.ending = nil
		}
	}
	added := copy(p[n:], t.ending)
	t.ending = t.ending[added:]
	if len(t.ending) == 0 {
		return n + added, io.EOF
	}
	return n + added, nil
}
