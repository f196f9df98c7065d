package input

import (
	"bytes"
	"cmp"
	"io"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/textfile"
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
	decoder io.Closer     // nil unless it is compressed
	ahead   *aheadDecoder // nil unless a goroutine runs the decoder
	copy    io.Closer     // nil unless the format has asked for one
	// buffered is the memory of the decoder and of the format's reader. converted is set if that reader holds whole records.
	buffered  int64
	converted bool
	// observed is set once Observed has put a window of its own before the records.
	observed bool

	// inspect, if set, must see all records. warn is told of its warnings.
	// inspectBesideKeys is the part of it that must see even those whose keys are known to be sound.
	inspect, inspectBesideKeys diag.Inspector
	warn                       func(error)
	// inspectEnd, if set, is shown the tail of the records that have been reported. end has what it has found last.
	inspectEnd func(tail []byte) diag.Finding
	tail       []byte
	end        *ending
	// line is the number of the first line whose findings have not been reported.
	line int
	// after, if it is positive, is the offset from which lines are counted instead, from 0.
	after int64
}

func (s *Stream) Read(p []byte) (int, error) {
	n, err := s.records.Read(p)
	if s.end != nil && diag.IsEnd(err) {
		s.end.isReached = true
	}
	return n, diag.About(s.name, err)
}

// Close may be called more than once.
func (s *Stream) Close() (err error) {
	if s.ahead != nil {
		s.ahead.stop()
		s.ahead = nil
	}
	if s.decoder != nil {
		s.records = bytes.NewReader(nil) // so that the decoder's window can be collected
		err = s.decoder.Close()
		s.decoder = nil
	}
	if s.copy != nil {
		err = cmp.Or(err, s.copy.Close())
		s.copy = nil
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

// Growth is the most memory that a buffer takes for a long record, in multiples of the record's length.
const Growth = 2

// Memory returns about what reading the stream takes, if its longest record has the given length.
func (s *Stream) Memory(longest int64) int64 {
	memory := s.buffered
	if s.inspect != nil {
		memory += textfile.StartBytes
	}
	if s.observed {
		memory += max(observedBytes, Growth*longest)
	}
	if s.converted {
		memory += 2 * Growth * longest // as read, and as converted
	}
	return memory
}

// Line returns the number of the first line of the records, as long as none have been read.
func (s *Stream) Line() int { return s.line }

// IsRegular tells whether the stream is from a regular file, so that reading it waits for no other program.
func (s *Stream) IsRegular() bool { return s.source != nil && s.source.info.Mode().IsRegular() }

// Park gives the stream's descriptor back between reads, and tells whether it could.
func (s *Stream) Park() bool { return s.source == nil || s.source.park() }

// SharesPosition tells whether reading one stream would take from the other, as with standard input named twice.
func (s *Stream) SharesPosition(other *Stream) bool {
	return s.source != nil && other.source != nil && s.source.borrowed && !s.source.positional && s.source.file == other.source.file
}

// whole supplies a missing last terminator, or refuses a partial last record.
func (s *Stream) whole(r io.Reader) io.Reader { return format.Whole(r, s.format, s.ending) }
