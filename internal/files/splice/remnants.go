package splice

import (
	"sync"

	"gsort/internal/files/guard"
)

// A crash may leave any of a pad's sectors, and zeros for the others:
//
//	aa..|0000|....|0000|..bb      a stub, zeros, a remnant, zeros, and the end of the seal
//
// The pad's start is not known if another program has appended just before it, so each piece is recognised by itself.

// takeRemnants takes in the pieces of pads that are not whole.
func (s *Splice) takeRemnants(t *tail) error {
	for start := t.end; start < t.size; {
		followsRemnant, err := t.takeRemnant(start)
		if err != nil {
			return err
		}
		if start, err = t.findPadding(); err != nil {
			return err
		}
		zeros, err := s.findErased(t, start, followsRemnant)
		if err != nil {
			return err
		}
		if zeros.length() == 0 {
			zeros = span{start, start}
		}
		if err := s.takeStub(t, zeros.from); err != nil {
			return err
		}
		if zeros.length() > 0 {
			if err := t.takeErased(zeros); err != nil {
				return err
			}
			start = t.end
		}
	}
	return nil
}

// takeRemnant tells whether some of a pad starts at an offset.
func (t *tail) takeRemnant(start int64) (bool, error) {
	found, err := Read(t.file, start, min(longestPad, t.size-start))
	length := int64(remnantLength(t.seal, found, start))
	if err != nil || length == 0 {
		return false, err
	}
	t.take(span{start, start + length})
	return true, nil
}

// takeStub takes in the first bytes of a pad that began just before the end of a sector, if they lie before an offset.
func (s *Splice) takeStub(t *tail, to int64) error {
	pattern := padding(t.seal)
	for end := t.end/sector*sector + sector; end <= to; end += sector {
		from := max(end-int64(len(pattern)), t.end)
		found, err := Read(t.file, from, end-from)
		if err != nil {
			return err
		}
		switch stub := (span{end - int64(stubLength(pattern, found)), end}); {
		case stub.length() == 0:
		case stub.length() >= provenBytes || stub.from == t.end:
			t.take(stub)
			return nil
		case s.notice != nil: // without one, a match by chance is far likelier than a stub
			return doubtAbout(t.file.Name(), stub)
		}
	}
	return nil
}

// takeErased takes in zeros that stand for a pad's sectors, and the end of the pad's seal if only that follows them.
func (t *tail) takeErased(zeros span) error {
	after, err := Read(t.file, zeros.to, min(guard.SealSize, t.size-zeros.to))
	t.take(span{zeros.from, zeros.to + int64(sealEndLength(t.seal, after))})
	return err
}

// ordinaryZeros is a run of zeros that small numbers often have. Without a notice, that is no cause for doubt.
const ordinaryZeros = 32

// findErased returns the first zeros between the tail's end and an offset that stand for sectors of a pad, or an empty span.
func (s *Splice) findErased(t *tail, to int64, followsRemnant bool) (span, error) {
	isText := sync.OnceValues(s.isText)
	zeros, err := findZeros(t.file, span{t.end, to}, func(z span) bool {
		isLastPiece := followsRemnant && z.from == t.end && z.from%sector == 0
		if z.to/sector == z.from/sector && !isLastPiece { // they end within their sector
			return false
		}
		text, _ := isText()
		return text || s.notice != nil || z.from == t.end || z.length() > ordinaryZeros
	})
	if err != nil || zeros.length() == 0 {
		return zeros, err
	}
	if text, err := isText(); text || err != nil {
		return zeros, err
	}
	return zeros, doubtAbout(t.file.Name(), zeros)
}
