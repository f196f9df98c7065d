package input

import (
	"bytes"

	"gsort/internal/base/diag"
)

// tailBytes is how much of an input's end its format gets to see: enough for some rows above a footer.
const tailBytes = 4 << 10

// An ending is what the format makes of the last records of an input so far.
type ending struct {
	// warning counts only if isReached, as a merge may stop before the end.
	warning   error
	isReached bool
}

func tailOf(data []byte) []byte { return data[max(len(data)-tailBytes, 0):] }

// inspectTail is given the last bytes of the records that have just been reported.
func (s *Stream) inspectTail(last []byte) {
	terminator := []byte{s.format.Terminator}
	s.tail = append(s.tail, last...)
	if len(s.tail) >= tailBytes { // it may start within a line
		_, whole, _ := bytes.Cut(tailOf(s.tail), terminator)
		s.tail = append(s.tail[:0], whole...)
	}
	s.end.warning = nil
	if found := s.inspectEnd(s.tail); found.Err != nil {
		s.end.warning = s.at(s.line-bytes.Count(s.tail[found.At:], terminator), diag.Errorf("warning: %w", found.Err))
	}
}

// explainByEnd adds to a fault in some records that it lies in what may be a footer.
func (s *Stream) explainByEnd(data []byte, fault diag.Finding) error {
	start := len(data) - len(tailOf(data))
	if start > 0 {
		start += s.format.FromMiddle().First(data[start:])
	}
	if found := s.inspectEnd(data[start:]); found.Err != nil && start+found.At <= fault.At {
		return diag.Errorf("%w. Also, %w", fault.Err, found.Err)
	}
	return fault.Err
}

// WarnOfEnds is for when the records have been read. It warns of the first input whose end deserves that.
func (s *Set) WarnOfEnds() {
	for _, end := range s.ends {
		if end.isReached && end.warning != nil {
			s.options.Warn(RecordWarning{end.warning})
			return
		}
	}
}

// watchEnd has a stream's last records inspected.
func (s *Set) watchEnd(stream *Stream) {
	stream.inspectEnd, stream.end = s.Plan.InspectEnd, new(ending)
	s.ends = append(s.ends, stream.end)
	if stream.inspect == nil { // only the lines of an inspected stream are counted
		stream.inspect = func([]byte) (warning, fault diag.Finding) { return warning, fault }
	}
}
