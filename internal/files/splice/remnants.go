package splice

import "gsort/internal/files/guard"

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
			return t.doubt(stub)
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

// ordinaryZeros is the longest run of zeros that is usual within records, as in small numbers.
const ordinaryZeros = 32

// findErased returns the first zeros between the tail's end and an offset that stand for sectors of a pad, or an empty span.
func (s *Splice) findErased(t *tail, to int64, followsRemnant bool) (span, error) {
	// A few zeros among appended bytes can be a pad's only if that began just before the end of a sector, after another program's write.
	isOrdinary := func(z span) bool { return z.from > t.end && z.length() <= ordinaryZeros }
	zeros, err := findZeros(t.file, span{t.end, to}, func(z span) bool {
		endsSector := z.to/sector > z.from/sector
		endsPad := followsRemnant && z.from == t.end && z.from%sector == 0
		return (endsSector || endsPad) && (s.notice != nil || !isOrdinary(z))
	})
	if err != nil || zeros.length() == 0 {
		return zeros, err
	}
	isErased, err := s.isText()
	if isErased && isOrdinary(zeros) { // within a line, they may be the line's own
		isErased, err = Has(t.file, Mark{zeros.from - 1, []byte{'\n'}})
	}
	if isErased || err != nil {
		return zeros, err
	}
	return zeros, t.doubt(zeros)
}
