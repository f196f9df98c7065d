package splice

import "gsort/internal/files/guard"

// A gapState says what has become of the last round's gap.
type gapState int

const (
	gapInPlace gapState = iota
	// gapShifted is a gap that a power cut has left as zeros, after the bytes that had moved up by then.
	gapShifted
	gapRemoved
)

// gapLength is how many bytes the last round is to remove.
func (s *Splice) gapLength() int64 { return s.last.End - s.kept.size() }

// holeOffset is where the gap starts, or the seal ends if that reaches into the gap.
func (s *Splice) holeOffset() int64 { return max(s.kept.size(), guard.SealSize) }

// lastBlockCopy is the last block at the end of the gap, where it waits to move up.
func (s *Splice) lastBlockCopy() Mark {
	block := s.LastBlock().Bytes
	return Mark{s.last.End - int64(len(block)), block}
}

// findGap finds out how far the removal of the last round's gap has come. The package's comment draws the states.
func (s *Splice) findGap() (gapState, error) {
	file := s.job.File
	size, err := file.Size()
	if err != nil || size < s.last.End {
		return gapRemoved, err
	}
	if hasMarker, err := Has(file, Mark{s.last.markerOffset(), s.last.Marker[:]}); hasMarker || err != nil {
		return gapInPlace, err
	}
	if unsealed, err := s.isUnsealed(); unsealed || err != nil {
		return gapRemoved, err
	}
	isFreedGap := func(z span) bool { return z.from <= s.holeOffset() && z.to >= s.last.End-Block }
	isShiftedGap := func(z span) bool { return z.length() >= s.gapLength() }
	s.zeros, err = findZeros(file, span{s.kept.size(), size}, func(z span) bool { return isFreedGap(z) || isShiftedGap(z) })
	switch {
	case err != nil || s.zeros.length() == 0:
		return gapRemoved, err
	case isShiftedGap(s.zeros):
		return gapShifted, nil
	}
	isFreed, err := Has(file, s.lastBlockCopy())
	if !isFreed && err == nil {
		isFreed, err = s.areLeftByRemoval(s.zeros)
	}
	if isFreed {
		return gapInPlace, err
	}
	return gapRemoved, err
}

// isUnsealed tells whether step 7 has been taken, which follows a durable removal of the gap.
// The seal of a file of one block leaves with the gap, so its absence proves nothing.
func (s *Splice) isUnsealed() (bool, error) {
	if s.job.NoHeadSeal || s.LastBlock().Offset == 0 {
		return false, nil
	}
	final, err := s.readKept(0, guard.SealSize)
	if err != nil {
		return false, err
	}
	return Has(s.job.File, Mark{0, final})
}

// areLeftByRemoval tells whether there is evidence that zeros of about the gap's length are not another program's.
func (s *Splice) areLeftByRemoval(zeros span) (bool, error) {
	// The hole must be no longer than the gap. A copy may have holes for any zeros.
	file, reach := s.job.File, s.gapLength()+Block
	if file.Inode() == s.job.Inode && file.HasHole(zeros.from, zeros.length()) && !file.HasHole(zeros.from+reach, zeros.length()-reach) {
		return true, nil
	}
	return s.isText()
}

// takeShiftedGap takes the zeros of a shifted gap into the tail, so that a further round removes them.
func (s *Splice) takeShiftedGap(t *tail) error {
	isOwn, err := s.areLeftByRemoval(s.zeros)
	switch {
	case err != nil:
		return err
	case !isOwn:
		return t.doubt(s.zeros)
	}
	t.take(span{s.zeros.from, s.zeros.from + s.gapLength()})
	return nil
}
