package tag

import (
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
)

// NewUntagger returns what applies TakeOff to many whole records. Its result is valid until its next call.
func (s *Shape) NewUntagger() func(records []byte) []byte {
	if s.IsPlain() {
		return func(records []byte) []byte { return records }
	}
	u := &untagger{shape: s}
	return u.untag
}

type untagger struct {
	shape *Shape
	own   []byte
	ends  []uint32
	// halves has two entries for each record: its own bytes, and what lies between those and the next record's. even has the indexes of the former.
	halves simd.Records
	even   []int64
}

func (u *untagger) untag(records []byte) []byte {
	s := u.shape
	own := sys.Resized(u.own, len(records))[:0]
	for len(records) > 0 {
		some := records[:s.Cut(records, stretch)]
		records = records[len(some):]
		if len(some) > stretch || len(records) < simd.Group || s.isEscaped && s.HasEscapes(some) {
			for record := range s.Records(some) {
				own = s.TakeOff(own, record)
			}
			continue
		}
		own = own[:len(own)+u.gather(own[len(own):cap(own)], some)]
	}
	u.own = own
	return own
}

// gather copies the own bytes of records that need no more than that, and returns their length.
func (u *untagger) gather(dst, records []byte) int {
	s := u.shape
	u.ends = s.AppendEnds(u.ends[:0], records)
	starts, start := slices.Grow(u.halves.Starts[:0], 2*len(u.ends)), uint32(0)
	hasOneSlot := slices.Equal(s.parts, []Part{Slot}) // the commonest tag, which takes no call to skip
	for _, end := range u.ends {
		ownEnd := end
		if s.isEscaped { // the terminator is not the user's
			ownEnd--
		}
		own := records[start:end]
		if hasOneSlot {
			own = s.afterSlot(own)
		} else {
			own = s.Own(own)
		}
		starts = append(starts, end-uint32(len(own)), ownEnd)
		start = end
	}
	for len(u.even) < len(u.ends) {
		u.even = append(u.even, int64(2*len(u.even)))
	}
	u.halves = simd.Records{Text: records, Starts: starts}
	return u.halves.Gather(dst, u.even[:len(u.ends)], ^uint64(0))
}
