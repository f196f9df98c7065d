package simd

import "bytes"

// EndsSlack is how many elements beyond its result FindEnds may overwrite.
const EndsSlack = 4

// FindEnds stores the offset after each terminator of data in ends, which must
// have room for them all and EndsSlack more.
func FindEnds(ends []uint32, data []byte, terminator byte) {
	count, done := findEndsInGroups(ends, data, terminator)
	findEndsFrom(ends[count:], data, done, terminator)
}

func findEndsFrom(ends []uint32, data []byte, at int, terminator byte) {
	for i := 0; ; i++ {
		n := bytes.IndexByte(data[at:], terminator)
		if n < 0 {
			return
		}
		at += n + 1
		ends[i] = uint32(at)
	}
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
