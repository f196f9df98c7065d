package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"gsort/internal/base/diag"
	"gsort/layout"
)

// A Stream is an open input, past its header. It reads as whole records, with errors that name it.
type Stream struct {
	name    string
	format  layout.Format
	records io.Reader
	source  *source // nil unless it is a file
	// start is where the records begin in the file, or Unknown if they are not its bytes as they lie.
	start int64
	// ending is what a last record that lacks its terminator gets.
	ending  []byte
	decoder io.Closer // nil unless it is compressed

	// inspect, if set, must see all records. warn is told of its warnings.
	inspect diag.Inspector
	warn    func(error)
	// line is the number of the first line that is not accounted for.
	line int
	// after, if it is positive, is the offset from which lines are counted instead, from 0.
	after int64
}

func newStream(name string, src *source, format layout.Format) *Stream {
	s := &Stream{name: name, format: format, source: src, start: Unknown, ending: []byte{format.Terminator}, line: 1}
	if src != nil {
		s.records = src
		s.start = src.offset
	}
	return s
}

func (s *Stream) Read(p []byte) (int, error) {
	n, err := s.records.Read(p)
	return n, diag.About(s.name, err)
}

// Close may be called more than once.
func (s *Stream) Close() (err error) {
	if s.decoder != nil {
		s.records = bytes.NewReader(nil) // so that the decoder's window can be collected
		err = s.decoder.Close()
		s.decoder = nil
	}
	if s.source != nil {
		err = cmp.Or(err, s.source.Close())
	}
	return err
}

// Size returns the length of the file that holds the records as they are, or Unknown.
func (s *Stream) Size() int64 {
	if s.start == Unknown {
		return Unknown
	}
	return s.source.size()
}

// Park gives the stream's descriptor back between reads, and tells whether it could.
func (s *Stream) Park() bool { return s.source == nil || s.source.park() }

// SharesPosition tells whether reading one stream would take from the other, as with standard input named twice.
func (s *Stream) SharesPosition(other *Stream) bool {
	return s.source != nil && other.source != nil && s.source.borrowed && !s.source.positional && s.source.file == other.source.file
}

// whole supplies a missing last terminator, or refuses a partial last record.
func (s *Stream) whole(r io.Reader) io.Reader {
	if s.format.Terminated {
		return layout.Terminate(r, s.ending)
	}
	return &sizeChecker{Reader: r, check: func(size int64) error { return CheckRecordSize(size, s.format.Size) }}
}

// CheckRecordSize fails unless size bytes are whole records.
func CheckRecordSize(size int64, recordSize int) error {
	if size%int64(recordSize) != 0 {
		return fmt.Errorf("its size of %d bytes is not a multiple of the record size, %d", size, recordSize)
	}
	return nil
}

// A sizeChecker checks the size of a stream at its end.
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

// A verdict is what inspecting some records found, with lines counted from their start.
// Only the records before them tell which lines those are.
type verdict struct {
	lines                  int
	warning, fault         error
	warningLine, faultLine int
}

func (s *Stream) examine(data []byte) verdict {
	lines := func(end int) int { return bytes.Count(data[:end], []byte{s.format.Terminator}) }
	warning, fault := s.inspect(data)
	return verdict{lines: lines(len(data)), warning: warning.Err, fault: fault.Err, warningLine: lines(warning.At), faultLine: lines(fault.At)}
}

// account takes the verdicts in the order of their records.
func (s *Stream) account(v verdict) error {
	at := func(line int, err error) error {
		if s.after > 0 {
			return diag.About(s.name, &PartError{Offset: s.after, Lines: s.line + line, Err: err})
		}
		return diag.About(s.name, diag.Errorf("line %d: %w", s.line+line, err))
	}
	if v.warning != nil {
		s.warn(at(v.warningLine, v.warning))
	}
	if v.fault != nil {
		return at(v.faultLine, v.fault)
	}
	s.line += v.lines
	return nil
}

// explain adds the likely cause to an error about a record that does not end.
func (s *Stream) explain(err error) error {
	switch {
	case !s.format.Quoted:
		return err
	case errors.Is(err, layout.ErrPartialRecord):
		return errors.New("a quote is not closed")
	}
	return fmt.Errorf("%w; is a quote not closed?", err)
}

// Observed returns a reader of the stream that inspects the records, and shows them to observe if that is set.
// No record may be longer than limit.
func (s *Stream) Observed(limit int, observe func(data []byte)) io.Reader {
	if s.inspect == nil && observe == nil {
		return s
	}
	o := &observed{stream: s, window: layout.NewWindow(s, s.format, 64<<10), observe: observe}
	o.window.Limit = limit
	return o
}

type observed struct {
	stream  *Stream
	window  *layout.Window
	observe func(data []byte)
}

func (o *observed) Read(p []byte) (int, error) {
	if len(o.window.Records()) == 0 {
		if err := o.fill(); err != nil {
			return 0, err
		}
	}
	n := copy(p, o.window.Records())
	o.window.Discard(n)
	return n, nil
}

func (o *observed) fill() error {
	s, err := o.stream, o.window.Fill()
	data := o.window.Records()
	if s.inspect != nil {
		if err := s.account(s.examine(data)); err != nil {
			return err
		}
		if errors.Is(err, layout.ErrPartialRecord) || errors.Is(err, layout.ErrRecordTooLong) {
			return s.account(verdict{fault: s.explain(err)})
		}
	}
	if err != nil || len(data) == 0 {
		return cmp.Or(err, io.EOF)
	}
	if o.observe != nil {
		o.observe(data)
	}
	return nil
}
