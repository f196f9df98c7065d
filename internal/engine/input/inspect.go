package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"gsort/internal/base/blocks"
	"gsort/internal/base/diag"
	"gsort/layout"
)

// The findings are what inspecting some records has found, with lines counted from their start.
// Only the records before them tell which lines those are.
type findings struct {
	lines                  int
	warning, fault         error
	warningLine, faultLine int
	// tail is a copy of their last bytes, if the stream's end is inspected.
	tail []byte
}

func (s *Stream) inspectRecords(data []byte, areKeysSound bool) findings {
	lines := func(end int) int { return bytes.Count(data[:end], []byte{s.format.Terminator}) }
	inspect := s.inspect
	if areKeysSound {
		inspect = s.inspectBesideKeys
	}
	var warning, fault diag.Finding
	if inspect != nil {
		warning, fault = inspect(data)
	}
	found := findings{lines: lines(len(data)), warning: warning.Err, fault: fault.Err, warningLine: lines(warning.At), faultLine: lines(fault.At)}
	if s.inspectEnd != nil {
		found.tail = bytes.Clone(tailOf(data))
	}
	if s.inspectEnd != nil && fault.Err != nil {
		found.fault = s.explainByEnd(data, fault)
	}
	return found
}

// report gives the findings their lines, warns, and returns any fault. It must get them in the order of their records.
func (s *Stream) report(v findings) error {
	if v.warning != nil {
		s.warn(s.at(s.line+v.warningLine, v.warning))
	}
	if v.fault != nil {
		return s.at(s.line+v.faultLine, v.fault)
	}
	s.line += v.lines
	if len(v.tail) > 0 {
		s.inspectTail(v.tail)
	}
	return nil
}

// at gives an error about a record the name of the input, and its line.
func (s *Stream) at(line int, err error) error {
	if s.after > 0 {
		return diag.About(s.name, &PartError{Offset: s.after, Lines: line, Err: err})
	}
	return diag.About(s.name, diag.Errorf("line %d: %w", line, err))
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

// observedBytes is how much is inspected at a time.
const observedBytes = 64 << 10

// Observed returns a reader of the stream that inspects the records, and shows them to observe if that is set.
// No record may be longer than limit.
func (s *Stream) Observed(limit int, observe func(data []byte)) io.Reader {
	if s.inspect == nil && observe == nil {
		return s
	}
	s.observed = true
	window := layout.NewWindow(s, s.format, observedBytes)
	window.Limit = limit
	return &blocks.Reader{Next: func() ([]byte, error) {
		data, err := window.Next()
		if s.inspect != nil {
			if fault := s.report(s.inspectRecords(data, false)); fault != nil {
				return nil, fault
			}
			if errors.Is(err, layout.ErrPartialRecord) || errors.Is(err, layout.ErrRecordTooLong) {
				return nil, s.report(findings{fault: s.explain(err)})
			}
		}
		if observe != nil {
			observe(data)
		}
		return data, err
	}}
}
