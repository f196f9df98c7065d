package tag

import (
	"bytes"
	"encoding/binary"
)

// A number is eight digits of six bits, the highest first. The top two bits of each byte keep it from being a quote or the terminator.
const (
	digits    = 8
	eachByte  = 0x0101010101010101
	digitMask = 0x3f
	digitBits = digitMask * eachByte
)

func (s *Shape) topBits() byte { return 0x80 | ^s.Terminator&0x40 }

// AppendNumber appends a part that is a number, which must be less than 1<<48.
func (s *Shape) AppendNumber(dst []byte, n int64) []byte {
	// Each step halves the groups of bits, and moves the halves apart.
	x := uint64(n)
	x = x&0xffffff | x>>24<<32
	x = x&0x00000fff_00000fff | x&0x00fff000_00fff000<<4
	x = x&0x003f003f_003f003f | x&0x0fc00fc0_0fc00fc0<<2
	dst = binary.BigEndian.AppendUint64(dst, x|uint64(s.topBits())*eachByte)
	if s.Quoted { // a quote opens a cell only after a separator
		return append(dst, s.Separator)
	}
	return dst
}

// Number returns a part of a record's tag that is a number.
func (s *Shape) Number(record []byte, part Part) int64 {
	if s.parts[0] != part {
		record = s.Bytes(record, part)
	}
	x := binary.BigEndian.Uint64(record) & digitBits
	x = x&0x003f003f_003f003f | x&0x3f003f00_3f003f00>>2
	x = x&0x00000fff_00000fff | x&0x0fff0000_0fff0000>>4
	return int64(x&0xffffff | x>>32<<24)
}

// Four neighbouring bytes are reserved: the terminator, textEnd, the escape and one more. In a text, and in the own bytes of an
// escaped record, each becomes the escape and itself with escapeBit flipped. As the four are neighbours, that keeps the order of texts.
const (
	reservedBits = 3
	escapeBit    = 0x40
	// rareByte and its neighbours never occur in UTF-8, and unlike zero they are rare in numbers, so most records need no escapes.
	rareByte = 0xf8
)

func (s *Shape) textEnd() byte { return s.Terminator ^ 1 }

func (s *Shape) escape() byte { return s.Terminator ^ 2 }

// AppendText appends a part that is a text.
func (s *Shape) AppendText(dst, text []byte) []byte {
	return append(s.AppendEscaped(dst, text), s.textEnd())
}

// AppendEscaped appends some own bytes of a record of [OfAnyBytes]. The terminator must follow the last of them.
func (s *Shape) AppendEscaped(dst, text []byte) []byte {
	for {
		n := s.unreservedPrefix(text)
		dst = append(dst, text[:n]...)
		if n == len(text) {
			return dst
		}
		dst = append(dst, s.escape(), text[n]^escapeBit)
		text = text[n+1:]
	}
}

// unreservedPrefix returns how many bytes come before the first reserved byte, or the length if there is none.
func (s *Shape) unreservedPrefix(text []byte) (n int) {
	first := s.Terminator &^ reservedBits
	for ; n+8 <= len(text); n += 8 {
		// This turns exactly the reserved bytes into zeros, and then tests for a zero byte.
		word := binary.LittleEndian.Uint64(text[n:])&^(reservedBits*eachByte) ^ uint64(first)*eachByte
		if (word-eachByte)&^word&(0x80*eachByte) != 0 {
			break
		}
	}
	for n < len(text) && text[n]&^reservedBits != first {
		n++
	}
	return n
}

// NeedsEscapes tells whether AppendEscaped would change a text.
func (s *Shape) NeedsEscapes(text []byte) bool {
	for i := range byte(reservedBits + 1) { // four vectorised searches are faster than unreservedPrefix
		if bytes.IndexByte(text, s.Terminator^i) >= 0 {
			return true
		}
	}
	return false
}

// HasEscapes tells whether Unescape would change a text.
func (s *Shape) HasEscapes(text []byte) bool { return bytes.IndexByte(text, s.escape()) >= 0 }

// Unescape undoes AppendEscaped. dst may be text[:0].
func (s *Shape) Unescape(dst, text []byte) []byte {
	for {
		at := bytes.IndexByte(text, s.escape())
		if at < 0 {
			return append(dst, text...)
		}
		dst = append(dst, text[:at]...)
		dst = append(dst, text[at+1]^escapeBit)
		text = text[at+2:]
	}
}
