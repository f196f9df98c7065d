package layout

import (
	"bytes"
	"iter"
	"math/bits"

	"gsort/internal/base/simd"
)

// maskedGroups is how many groups of bytes are matched at a time, to keep their masks on the stack.
const maskedGroups = 64

// A quoteScan finds the terminators outside quotes by counting the quotes, a group of bytes
// at a time. That is right for as long as every quote that it takes to open a field does start one.
type quoteScan struct {
	// inside is all ones if the last group has ended within quotes. mayOpen is 1 if a quote may open after it.
	inside, mayOpen uint64
}

// next returns the terminators outside quotes in the next group, or false if counting has gone wrong.
func (s *quoteScan) next(quotes, terminators, separators uint64) (ends uint64, ok bool) {
	inside := simd.Parity(quotes) ^ s.inside
	before := quotes | terminators | separators // a doubled quote closes and opens again
	ok = quotes&inside&^(before<<1|s.mayOpen) == 0
	s.inside = -(inside >> 63)
	s.mayOpen = before >> 63
	return terminators &^ inside, ok
}

// quotedEnds gives visit the terminators that end records, as a mask for the group at an offset. It stops
// at a quote that is just a character, and returns the length of the records up to there, and whether it got through.
func (f Format) quotedEnds(data []byte, visit func(at int, ends uint64)) (whole int, all bool) {
	if f.Escape != 0 || f.SkipSpaces {
		return 0, false
	}
	var masks [maskedGroups][3]uint64
	scan := quoteScan{mayOpen: 1}
	for at := 0; at < len(data); {
		for _, group := range simd.MatchGroups(masks[:], data[at:], '"', f.Terminator, f.Separator) {
			ends, ok := scan.next(group[0], group[1], group[2])
			if !ok {
				return whole, false
			}
			if ends != 0 {
				whole = at + bits.Len64(ends)
			}
			if visit != nil {
				visit(at, ends)
			}
			at += simd.Group
		}
	}
	return whole, true
}

// AppendEnds appends the offset after each record of data, which must be under 4 GiB.
func (f Format) AppendEnds(ends []uint32, data []byte) []uint32 {
	switch {
	case f.Size > 0:
		for end := f.Size; end <= len(data); end += f.Size {
			ends = append(ends, uint32(end))
		}
		return ends
	case !f.Quoted || bytes.IndexByte(data, '"') < 0:
		return simd.AppendEnds(ends, data, f.Terminator)
	}
	done, _ := f.quotedEnds(data, func(at int, mask uint64) {
		for ; mask != 0; mask &= mask - 1 {
			ends = append(ends, uint32(at+bits.TrailingZeros64(mask)+1))
		}
	})
	for record := range f.Records(data[done:]) {
		done += len(record)
		ends = append(ends, uint32(done))
	}
	return ends
}

// ManyRecords is like Records, and faster for a long stretch of short ones.
func (f Format) ManyRecords(data []byte) iter.Seq[[]byte] {
	const stretch = 16 << 10
	return func(yield func([]byte) bool) {
		ends := make([]uint32, 0, stretch/4) // on the stack, and enough for all but the shortest records
		for rest := data; ; {
			ends = f.AppendEnds(ends[:0], rest[:min(len(rest), stretch)])
			start := 0
			for _, end := range ends {
				if !yield(rest[start:end]) {
					return
				}
				start = int(end)
			}
			if start == 0 { // a long record, or none
				start = f.First(rest)
				if start == 0 || !yield(rest[:start]) {
					return
				}
			}
			rest = rest[start:]
		}
	}
}
