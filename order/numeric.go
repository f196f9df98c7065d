package order

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"
	"strings"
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
	if key, size := s.shortKey(field); size > 0 {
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

// shortKey is longKey for a plain number of few digits. Its size is 0 for any other.
func (s *numberSyntax) shortKey(field []byte) (key uint64, size int) {
	at := skip(s.blank, field, 0)
	if at == len(field) {
		return 0, 0
	}
	var negative uint64
	if field[at] == '-' {
		negative = 1
	}
	at += int(negative)
	for at < len(field) && field[at] == '0' {
		at++
	}
	key, whole := packDigits(field[at:])
	at += whole
	digits := whole
	if at < len(field) && field[at] == s.decimal {
		kept, all := key, digits
		for at++; at < len(field) && isDigit(field[at]); at++ {
			key = key<<4 + uint64(field[at]-'0'+1)
			all++
			if field[at] != '0' {
				kept = key
				digits = all
			}
		}
		key = kept
	} else if at < len(field) && int(field[at]) == s.thousands {
		return 0, 0
	}
	if digits == 0 || digits > shortDigits {
		return 0, 0
	}
	key = uint64(zeroKey+1+whole)<<56 | bits.RotateLeft64(key, 56-4*digits)
	return key ^ -negative, digits/2 + 2
}

// packDigits returns a half byte of digit+1 for each of the digits that text starts with, up to 16, and their number.
// It looks at eight at a time, since a loop would end at a place that the processor cannot foresee.
func packDigits(text []byte) (packed uint64, count int) {
	var first, second uint64 // padded with zeros, which are no digits
	switch size := len(text); {
	case size >= 16:
		first = binary.LittleEndian.Uint64(text)
		second = binary.LittleEndian.Uint64(text[8:])
	case size >= 8:
		first = binary.LittleEndian.Uint64(text)
		second = binary.LittleEndian.Uint64(text[size-8:]) >> uint(8*(16-size))
	case size >= 4:
		first = uint64(binary.LittleEndian.Uint32(text)) | uint64(binary.LittleEndian.Uint32(text[size-4:]))<<uint(8*(size-4))
	default:
		for i, b := range text {
			first |= uint64(b) << (8 * i)
		}
	}
	count = leadingDigits(first)
	count += leadingDigits(second) & -(count >> 3)
	return (packEight(first)<<32 | packEight(second)) >> uint(64-4*count), count
}

// leadingDigits returns how many of a word's bytes in memory are digits, from the first on.
func leadingDigits(word uint64) int {
	const zeros, highHalves, sixes = 0x3030303030303030, 0xf0f0f0f0f0f0f0f0, 0x0606060606060606
	values := word ^ zeros
	return bits.TrailingZeros64((values|(values+sixes))&highHalves) / 8 // a carry spoils only later bytes
}

// packEight packs the bytes' low halves plus one, with the first in memory on top.
func packEight(word uint64) uint64 {
	const lowHalves, ones = 0x0f0f0f0f0f0f0f0f, 0x0101010101010101
	x := (bits.ReverseBytes64(word)&lowHalves + ones) & lowHalves
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return (x | x>>16) & 0xffffffff
}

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
