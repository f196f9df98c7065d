package value

import (
	"bytes"
	"cmp"
	"encoding/binary"
)

// A Decimal is an exact number: sign × 0.digits × 10^exponent.
type Decimal struct {
	// digits starts and ends with a digit other than 0. It may contain separators, which are ignored.
	digits   []byte
	exponent int
	sign     int8
	infinite bool
}

// newDecimal returns the unsigned number with these digits, of which the first whole stand before the decimal mark.
func newDecimal(digits []byte, whole int) Decimal {
	for len(digits) > 0 && digits[0]-'1' >= 9 {
		if digits[0] == '0' {
			whole--
		}
		digits = digits[1:]
	}
	if len(digits) == 0 {
		return Decimal{}
	}
	for digits[len(digits)-1]-'1' >= 9 {
		digits = digits[:len(digits)-1]
	}
	return Decimal{digits: digits, exponent: whole, sign: 1}
}

// Infinity returns the number beyond all others, with a sign of 1 or -1.
func Infinity(sign int8) Decimal { return Decimal{sign: sign, infinite: true} }

// ParseDecimal reads a number as programs write it: an optional minus, digits, a fraction after a point, and an exponent.
func ParseDecimal(text []byte) (Decimal, bool) {
	text, negative := bytes.CutPrefix(text, []byte{'-'})
	whole := skipDigits(text, 0)
	end := whole
	if end < len(text) && text[end] == '.' {
		end = skipDigits(text, end+1)
	}
	d := newDecimal(text[:end], whole)
	exponent, rest := cutExponent(text[end:])
	d.exponent += exponent
	if negative {
		d.sign = -d.sign
	}
	return d, whole > 0 && len(rest) == 0 && len(text) <= MaxBytes
}

// exponentDigits keeps an exponent far from overflowing.
const exponentDigits = 9

// cutExponent reads e5 or E-05. If text does not start with an exponent, the result is 0 and all of text.
func cutExponent(text []byte) (exponent int, rest []byte) {
	if len(text) < 2 || text[0]|lowerCase != 'e' {
		return 0, text
	}
	start := 1
	if text[1] == '-' || text[1] == '+' {
		start++
	}
	end := skipDigits(text, start)
	if end == start || end-start > exponentDigits {
		return 0, text
	}
	for _, digit := range text[start:end] {
		exponent = 10*exponent + int(digit-'0')
	}
	if text[1] == '-' {
		exponent = -exponent
	}
	return exponent, text[end:]
}

// hasFraction reports whether the number is not whole.
func (d Decimal) hasFraction() bool {
	digits := 0
	for _, b := range d.digits {
		if isDigit(b) {
			digits++
		}
	}
	return digits > 0 && digits > d.exponent
}

// Compare is the exact comparison.
func (d Decimal) Compare(other Decimal) int {
	if d.sign != other.sign || d.sign == 0 {
		return cmp.Compare(d.sign, other.sign)
	}
	return int(d.sign) * cmp.Or(compareBools(d.infinite, other.infinite), cmp.Compare(d.exponent, other.exponent), compareDigits(d.digits, other.digits))
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// compareDigits compares two fractions digit by digit, and skips separators. Each must be empty or end in a digit.
func compareDigits(a, b []byte) int {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case !isDigit(a[0]):
			a = a[1:]
		case !isDigit(b[0]):
			b = b[1:]
		case a[0] != b[0]:
			return cmp.Compare(a[0], b[0])
		default:
			a = a[1:]
			b = b[1:]
		}
	}
	return cmp.Compare(len(a), len(b))
}

// The key of a positive number starts with unitKey plus the exponent, or with tinyKey or hugeKey if the exponent is out of that range.
// The key of a negative number is the complement of its magnitude's key, which works because no key is a prefix of another.
const (
	zeroKey     = 0x80
	tinyKey     = 0x81 // the exponent follows in full
	unitKey     = 0xc0
	hugeKey     = 0xfd // the exponent follows in full
	infiniteKey = 0xfe
)

// AppendKey appends bytes that compare as the numbers do.
func (d Decimal) AppendKey(dst []byte) []byte {
	start := len(dst)
	first := byte(min(max(unitKey+d.exponent, tinyKey), hugeKey))
	switch {
	case d.sign == 0:
		return append(dst, zeroKey)
	case d.infinite:
		dst = append(dst, infiniteKey)
	case first == tinyKey || first == hugeKey:
		dst = binary.BigEndian.AppendUint64(append(dst, first), uint64(d.exponent)^1<<63)
		dst = appendDigits(dst, d.digits)
	default:
		dst = appendDigits(append(dst, first), d.digits)
	}
	for i := start; d.sign < 0 && i < len(dst); i++ {
		dst[i] = ^dst[i]
	}
	return dst
}

// appendDigits appends digit+1 as a half byte for each digit, and a half byte of 0 to end them.
func appendDigits(dst, digits []byte) []byte {
	var pending byte
	for _, b := range digits {
		switch {
		case !isDigit(b):
		case pending == 0:
			pending = (b - '0' + 1) << 4
		default:
			dst = append(dst, pending|(b-'0'+1))
			pending = 0
		}
	}
	return append(dst, pending)
}
