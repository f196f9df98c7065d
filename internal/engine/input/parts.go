package input

import (
	"cmp"
	"errors"

	"gsort/internal/base/diag"
)

// RecordsStart returns where the records of an input start in its file, or Unknown if they are not its bytes as they lie.
// It checks the input's header, and uses the input up.
func (s *Set) RecordsStart(index int) (int64, error) {
	stream, err := s.handOut(index)
	if err != nil {
		return 0, err
	}
	return stream.start, stream.Close()
}

// A Part is the records of an input between two offsets in its file.
type Part struct {
	*Input
	stream *Stream
}

// Part returns the records of an input from one offset to another. A from of 0 is its first record, and a to of 0 its end.
// Any other offset must be where a record starts, in an input for which RecordsStart is known.
func (s *Set) Part(index int, from, to int64) *Part {
	in := *s.inputs[index]
	p := &Part{Input: &in}
	if from > 0 || to > 0 {
		in.Size = max(cmp.Or(to, in.Size)-from, Unknown)
	}
	in.open = func() (_ *Stream, err error) {
		if p.stream, err = s.handOut(index); err != nil || from == 0 && to == 0 {
			return p.stream, err
		}
		if err := p.stream.restrict(from, to); err != nil {
			return nil, errors.Join(diag.About(in.Name, err), p.stream.Close())
		}
		return p.stream, nil
	}
	return p
}

func (s *Stream) restrict(from, to int64) error {
	if s.start == Unknown {
		return errors.New("it cannot be read in parts")
	}
	if from > 0 {
		s.start = from
		s.after = from
		s.line = 0
	}
	if to > 0 { // the input goes on after this part
		s.inspectEnd = nil
	}
	s.source.end = to
	s.records = s.whole(s.source)
	return s.source.seek(s.start)
}

// Lines returns, once an inspected part has been read, how many lines it had. If it had the
// input's first record, that includes those of the header and one more, to number the next line.
func (p *Part) Lines() int {
	if p.stream == nil {
		return 0
	}
	return p.stream.line
}

// A PartError is about a record in a part that does not know how many lines came before it.
type PartError struct {
	Offset int64
	// Lines is how many lie between the offset and the record.
	Lines int
	Err   error
}

func (e *PartError) Error() string {
	return diag.Textf("%d lines after byte %d: %s", e.Lines, e.Offset, e.Err).String()
}

func (e *PartError) Unwrap() error { return e.Err }

// Start returns the offset of the part's first record once it has been opened, and otherwise Unknown.
func (p *Part) Start() int64 {
	if p.stream == nil {
		return Unknown
	}
	return p.stream.start
}

// A RecordWarning is a warning about a record, and not about a header or a sample.
type RecordWarning struct{ error }

func (w RecordWarning) Unwrap() error { return w.error }
