package splice

import (
	"io"

	"gsort/internal/files/guard"
)

// A tail is what follows the part of the file that the log accounts for: other programs' bytes, and pads.
type tail struct {
	file File
	seal guard.Seal
	// size is the file's.
	size int64
	// end is where the last of gsort's own bytes ends, and foreign is the other programs' bytes before that.
	end     int64
	foreign chain
	// gap is how many bytes before end are to go.
	gap int64
	// fenced is set once a whole pad has made the gap one that can be collapsed.
	fenced bool
}

// take counts a span as gsort's own, and the bytes between the last such span and this one as other programs'.
func (t *tail) take(own span) {
	t.foreign = append(t.foreign, io.NewSectionReader(t.file, t.end, own.from-t.end))
	t.end = own.to
	t.gap += own.length()
}

// takeRest counts all bytes up to the end of the file as other programs'.
func (t *tail) takeRest() { t.take(span{t.size, t.size}) }

// scanTail finds gsort's own bytes in the tail. It fails with a *Doubt if it cannot tell whose some zeros are.
func (s *Splice) scanTail() (_ *tail, err error) {
	t := &tail{file: s.job.File, seal: s.job.Seal, end: s.ownSize(), gap: s.ownSize() - s.kept.size()}
	if t.size, err = t.file.Size(); err != nil {
		return nil, err
	}
	switch {
	case t.size < s.leastSize():
		return nil, guard.ErrChanged
	case s.notice != nil:
		t.end = s.notice.End
		t.gap = s.notice.End - s.kept.size() - s.noticed.size()
		return t, s.takeNoticedPad(t)
	case s.gap == gapShifted:
		return t, s.takeShiftedGap(t)
	case s.mayHaveUnnoticedPads && t.gap != 0:
		return t, s.takeUnnoticedPads(t)
	}
	return t, nil
}

// takeNoticedPad takes in whatever has reached the file of the one pad that follows a notice.
func (s *Splice) takeNoticedPad(t *tail) error {
	if whole, err := t.takeWholePad(); whole || err != nil {
		return err
	}
	if t.file.HasTag(s.notice.tag()) {
		t.take(span{t.end, min(t.end+int64(len(nextPad(t.seal, t.gap))), t.size)})
		return nil
	}
	return s.takeRemnants(t)
}

// takeUnnoticedPads takes in the pads of a release that wrote no notices. Each of its attempts may have left some.
func (s *Splice) takeUnnoticedPads(t *tail) error {
	for !t.fenced {
		whole, err := t.takeWholePad()
		if err != nil {
			return err
		}
		if !whole {
			return s.takeRemnants(t)
		}
	}
	return nil
}

// findPadding returns where the next of a pad's random bytes start, or else the file's size.
func (t *tail) findPadding() (int64, error) {
	start, err := guard.Find(t.file, t.end, t.size, padding(t.seal))
	if start < 0 {
		return t.size, err
	}
	return start, nil
}

// takeWholePad tells whether the next pad is there in full.
func (t *tail) takeWholePad() (bool, error) {
	start, err := t.findPadding()
	if err != nil {
		return false, err
	}
	pad := nextPad(t.seal, t.gap)
	end := start + int64(len(pad))
	if whole, err := Has(t.file, Mark{start, pad}); !whole || end > t.size {
		return false, err
	}
	t.take(span{start, end})
	t.fenced = t.gap >= leastGap && t.gap%Block == 0
	return true, nil
}
