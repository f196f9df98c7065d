package order

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"
	"strings"

	"gsort/internal/base/simd"
)

// numberSyntax is how the locale writes numbers.
type numberSyntax struct {
	blank     *[256]bool
	decimal   byte
	thousands int // a byte, or -1
}

// A decimal is a number of -n, of any length.
type decimal struct {
	sign     int    // -1, 0 or 1
	whole    []byte // without leading zeros; thousands separators remain
	digits   int    // in whole
	fraction []byte // without trailing zeros
}

func isDigit(b byte) bool { return b-'0' < 10 }

func skipDigits(text []byte, at int) int {
	for at < len(text) && isDigit(text[at]) {
		at++
	}
	return at
}

func (s *numberSyntax) parse(field []byte) decimal {
	d, at := decimal{sign: 1}, skip(s.blank, field, 0)
	if at < len(field) && field[at] == '-' {
		d.sign = -1
		at++
	}
	for at < len(field) && (field[at] == '0' || int(field[at]) == s.thousands) {
		at++
	}
	start := at
	for ; at < len(field); at++ {
		if isDigit(field[at]) {
			d.digits++
		} else if int(field[at]) != s.thousands {
			break
		}
	}
	d.whole = field[start:at]
	if at < len(field) && field[at] == s.decimal {
		end := skipDigits(field, at+1)
		for end > at+1 && field[end-1] == '0' {
			end--
		}
		d.fraction = field[at+1 : end]
	}
	if d.digits+len(d.fraction) == 0 {
		d.sign = 0
	}
	return d
}

func (s *numberSyntax) compare(a, b []byte) int {
	x, y := s.parse(a), s.parse(b)
	if x.sign != y.sign {
		return cmp.Compare(x.sign, y.sign)
	}
	if x.digits != y.digits {
		return x.sign * cmp.Compare(x.digits, y.digits)
	}
	for i, j, left := 0, 0, x.digits; left > 0; i, j, left = i+1, j+1, left-1 {
		for !isDigit(x.whole[i]) {
			i++
		}
		for !isDigit(y.whole[j]) {
			j++
		}
		if x.whole[i] != y.whole[j] {
			return x.sign * cmp.Compare(x.whole[i], y.whole[j])
		}
	}
	return x.sign * bytes.Compare(x.fraction, y.fraction)
}

// The key of a positive number is a byte for its count of whole digits, then a
// half byte of digit+1 for each digit, then a half byte of 0. A negative
// number has the complement.
const (
	zeroKey     = 0x80
	manyDigits  = 0x7e // this count or more is followed by the count in full
	shortDigits = 13   // as many as fit in a 64-bit key
)

func (s *numberSyntax) encode(dst, field []byte, limit int) []byte {
	if key, size, _ := s.shortKey(field); size > 0 {
		return binary.BigEndian.AppendUint64(dst, key)[:len(dst)+size]
	}
	return s.longKey(dst, field, limit)
}

func (s *numberSyntax) longKey(dst, field []byte, limit int) []byte {
	d, start := s.parse(field), len(dst)
	if d.sign == 0 {
		return append(dst, zeroKey)
	}
	dst = append(dst, zeroKey+1+byte(min(d.digits, manyDigits)))
	if d.digits >= manyDigits {
		dst = binary.BigEndian.AppendUint64(dst, uint64(d.digits))
	}
	var pending byte
	for _, part := range [][]byte{d.whole, d.fraction} {
		for _, b := range part {
			switch {
			case !isDigit(b) || len(dst)-start > limit:
			case pending == 0:
				pending = (b - '0' + 1) << 4
			default:
				dst = append(dst, pending|(b-'0'+1))
				pending = 0
			}
		}
	}
	dst = append(dst, pending)
	if d.sign < 0 {
		for i := start; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
	}
	return dst
}

// shortKey is longKey for a plain number of few digits. Its size is 0 for any other. isAll tells whether the number is all of the field.
// It goes by masks, since a loop over the digits would end at a place that the processor cannot foresee.
func (s *numberSyntax) shortKey(field []byte) (key uint64, size int, isAll bool) {
	field = field[skip(s.blank, field, 0):]
	if len(field) == 0 {
		return 0, 0, false
	}
	var negative uint64
	if field[0] == '-' {
		negative = 1
	}
	packed, digits, zeros := simd.Digits(field)
	start := trailingOnes(zeros | negative)
	end := trailingOnes(digits | negative)
	whole := end - start
	count := whole
	packed <<= 4 * start & 63
	if end < len(field) && field[end] == s.decimal {
		end++
		fraction := digits >> (end & 63)
		fraction &^= fraction + 1 // only the digits in a row
		count += bits.Len64(fraction &^ (zeros >> (end & 63)))
		end += bits.OnesCount64(fraction)
		afterPoint := ^uint64(0) >> (4 * whole & 63)
		packed = packed&^afterPoint | packed<<4&afterPoint
	} else if end < len(field) && int(field[end]) == s.thousands {
		return 0, 0, false
	}
	if count == 0 || count > shortDigits || end >= simd.DigitsBytes {
		return 0, 0, false
	}
	packed &^= ^uint64(0) >> (4 * count & 63)
	key = uint64(zeroKey+1+whole)<<56 | packed>>8
	return key ^ -negative, count/2 + 2, end == len(field)
}

// trailingOnes uses a population count, because Go compiles TrailingZeros64 to a bit scan, which is slow on AMD's Zen 3.
func trailingOnes(mask uint64) int { return bits.OnesCount64(mask &^ (mask + 1)) }

const units = "KMGTPEZYRQ"

// scan reads a number as -h and --debug do: only single separators between
// digits count. It returns where the number ends and its largest digit, or 0.
func (s *numberSyntax) scan(field []byte, at int) (end int, largest byte) {
	if at < len(field) && field[at] == '-' {
		at++
	}
	for at < len(field) && isDigit(field[at]) {
		largest = max(largest, field[at])
		at++
		if at+1 < len(field) && int(field[at]) == s.thousands && isDigit(field[at+1]) {
			at++
		}
	}
	if at < len(field) && field[at] == s.decimal {
		for at++; at < len(field) && isDigit(field[at]); at++ {
			largest = max(largest, field[at])
		}
	}
	return at, largest
}

// unitAt returns the rank of the unit at a place, from 1, or 0.
func unitAt(field []byte, at int) int {
	switch {
	case at == len(field):
		return 0
	case field[at] == 'k':
		return 1
	}
	return strings.IndexByte(units, field[at]) + 1
}

// magnitude returns the rank of a number's unit, with its sign. Zero has no unit.
func (s *numberSyntax) magnitude(field []byte) int {
	start := skip(s.blank, field, 0)
	end, largest := s.scan(field, start)
	switch {
	case largest <= '0':
		return 0
	case field[start] == '-':
		return -unitAt(field, end)
	}
	return unitAt(field, end)
}

func (s *numberSyntax) compareHuman(a, b []byte) int {
	if c := s.magnitude(a) - s.magnitude(b); c != 0 {
		return c
	}
	return s.compare(a, b)
}

func (s *numberSyntax) encodeHuman(dst, field []byte, limit int) []byte {
	return s.encode(append(dst, byte(zeroKey+s.magnitude(field))), field, limit)
}
