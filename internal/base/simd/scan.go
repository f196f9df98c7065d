package simd

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// endsSlack is how many elements beyond its result the vector loop may overwrite.
const endsSlack = 4

// AppendEnds appends the offset after each terminator of data, which must be under 4 GiB.
func AppendEnds(ends []uint32, data []byte, terminator byte) []uint32 {
	// Room for a terminator in every byte of a stretch saves counting them first.
	stretch := min(4096, len(data)/16&^63+64)
	for at := 0; at < len(data); at += stretch {
		end := min(at+stretch, len(data))
		ends = slices.Grow(ends, end-at+endsSlack)
		count, done := findEndsInGroups(ends[len(ends):cap(ends)], data[:end], at, terminator)
		ends = appendEndsFrom(ends[:len(ends)+count], data[:end], done, terminator)
	}
	return ends
}

// appendEndsFrom needs the capacity that AppendEnds makes.
func appendEndsFrom(ends []uint32, data []byte, at int, terminator byte) []uint32 {
	room, count := ends[:cap(ends)], len(ends)
	for ; at+Group <= len(data); at += Group {
		var mask uint64
		group := (*[Group]byte)(data[at:])
		for i := 0; i < Group; i += 8 {
			mask |= matchInWord(binary.LittleEndian.Uint64(group[i:]), terminator) << i
		}
		// As in the vector loop, four are written at a time, needed or not.
		next := count
		count += bits.OnesCount64(mask)
		for ; next < count; next += endsSlack {
			four := (*[endsSlack]uint32)(room[next:])
			for i := range four {
				four[i] = uint32(at + bits.TrailingZeros64(mask) + 1)
				mask &= mask - 1
			}
		}
	}
	ends = room[:count]
	for i, b := range data[at:] {
		if b == terminator {
			ends = append(ends, uint32(at+i+1))
		}
	}
	return ends
}

// A Code maps integers one to one: xor with Before, then with IfNegative if
// that gave a negative number, then with After. IfNegative must not be negative.
// It turns the order of unsigned and floating-point bits into that of T.
type Code[T Int] struct{ Before, IfNegative, After T }

// Inverse returns the Code that undoes c.
func (c Code[T]) Inverse() Code[T] { return Code[T]{c.After, c.IfNegative, c.Before} }

// Apply stores the codes of src in dst, which is src or does not overlap it.
func (c Code[T]) Apply(dst, src []T) {
	dst = dst[:len(src)]
	done := c.applyToVectors(dst, src)
	c.applyToEach(dst[done:], src[done:])
}

func (c Code[T]) applyToEach(dst, src []T) {
	for i, v := range src {
		v ^= c.Before
		dst[i] = v ^ v>>(8*sizeOf[T]()-1)&c.IfNegative ^ c.After
	}
}
