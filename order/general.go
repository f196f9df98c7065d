package order

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

const cSpaces = " \t\n\v\f\r"

// A general is a value of -g. Comparing class and then mantissa orders them:
// no number, NaNs, and the numbers from -inf to +inf.
type general struct {
	class    uint32 // for a number, zeroClass plus or minus its biased exponent
	mantissa uint64 // complemented for a negative number
}

const (
	noNumberClass = 0
	nanClass      = 1
	zeroClass     = 1 << 16
)

func (s *numberSyntax) compareGeneral(a, b []byte) int {
	x, _ := s.parseGeneral(a)
	y, _ := s.parseGeneral(b)
	return cmp.Or(cmp.Compare(x.class, y.class), cmp.Compare(x.mantissa, y.mantissa))
}

// encodeGeneral packs the 17 bits of the class and the mantissa.
func (s *numberSyntax) encodeGeneral(dst, field []byte, _ int) []byte {
	g, _ := s.parseGeneral(field)
	dst = binary.BigEndian.AppendUint64(dst, uint64(g.class)<<47|g.mantissa>>17)
	return append(dst, byte(g.mantissa>>9), byte(g.mantissa>>1), byte(g.mantissa<<7))
}

// parseGeneral is strtold for the x87's 80-bit long double. It also returns where the number ends.
func (s *numberSyntax) parseGeneral(field []byte) (g general, end int) {
	at := 0
	for at < len(field) && (field[at] == ' ' || field[at]-'\t' < 5) {
		at++
	}
	if at == len(field) {
		return general{class: noNumberClass}, 0
	}
	negative := field[at] == '-'
	at += one(negative) | one(field[at] == '+') // signs are too random for a branch
	text := field[at:]
	value, size := s.parseFinite(text)
	switch {
	case size > 0:
	case hasFoldedPrefix(text, "infinity"):
		value = infinity
		size = 8
	case hasFoldedPrefix(text, "inf"):
		value = infinity
		size = 3
	case hasFoldedPrefix(text, "nan"):
		g, size = parseNaN(text, negative)
		return g, at + size
	default:
		return general{class: noNumberClass}, 0
	}
	return signed(value, one(negative)), at + size
}

// signed gives a magnitude its sign; negative is 1 or 0.
func signed(value extended, negative int) general {
	flip := -uint64(negative & one(value.mantissa != 0))
	return general{zeroClass + (value.exponent ^ uint32(flip)), value.mantissa ^ flip}
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

func hasFoldedPrefix(text []byte, lower string) bool {
	for i := range len(lower) {
		if i == len(text) || text[i]|0x20 != lower[i] {
			return false
		}
	}
	return true
}

// parseNaN reads nan or nan(PAYLOAD). NaNs order as their bytes in memory do:
// by the payload from its low byte up, then by the sign.
func parseNaN(text []byte, negative bool) (g general, size int) {
	var payload uint64
	size = 3
	if len(text) > 3 && text[3] == '(' {
		end := 4
		for end < len(text) && (isDigit(text[end]) || isLetter(text[end]) || text[end] == '_') {
			end++
		}
		if end < len(text) && text[end] == ')' {
			size = end + 1
			if inner := text[4:end]; !bytes.ContainsAny(inner, "_oO") && !hasFoldedPrefix(inner[min(1, len(inner)):], "b") {
				payload, _ = strconv.ParseUint(string(inner), 0, 64) // 0 for bad syntax and all ones for overflow, as in C
			}
		}
	}
	// The payload's top two bits are not kept, which leaves room for the sign.
	swapped := bits.ReverseBytes64(payload)
	g = general{nanClass, swapped&^0xff | swapped&0x3f<<1}
	if negative {
		g.mantissa++
	}
	return g, size
}

func isLetter(b byte) bool { return b|0x20-'a' < 26 }

func isHexDigit(b byte) bool { return isDigit(b) || b|0x20-'a' < 6 }

// parseFinite reads an unsigned decimal or hexadecimal number; size is 0 if there is none.
func (s *numberSyntax) parseFinite(text []byte) (value extended, size int) {
	if len(text) > 2 && text[0] == '0' && text[1]|0x20 == 'x' {
		value, size = s.parseHex(text[2:])
		if size > 0 {
			return value, size + 2
		}
	}
	var small uint64
	at := 0
	for ; at < len(text) && isDigit(text[at]); at++ {
		small = small*10 + uint64(text[at]-'0')
	}
	whole, fraction := text[:at], text[:0]
	if at < len(text) && text[at] == s.decimal {
		for at++; at < len(text) && isDigit(text[at]); at++ {
			small = small*10 + uint64(text[at]-'0')
		}
		fraction = text[len(whole)+1 : at]
	}
	digits := len(whole) + len(fraction)
	if digits == 0 {
		return extended{}, 0
	}
	exponent, at := parseExponent(text, at, 'e')
	exponent -= int64(len(fraction))
	if digits > 19 { // leading zeros did no harm to small
		digits = len(bytes.TrimLeft(whole, "0"))
		if digits == 0 {
			digits = len(bytes.TrimLeft(fraction, "0"))
		} else {
			digits += len(fraction)
		}
	}
	if digits <= 19 && exponent == int64(int16(exponent)) {
		if value, ok := fromSmallDecimal(small, int(exponent)); ok {
			return value, at
		}
	}
	return fromDigits(whole, fraction, 10, exponent), at
}

func (s *numberSyntax) parseHex(text []byte) (value extended, size int) {
	skipHex := func(at int) int {
		for at < len(text) && isHexDigit(text[at]) {
			at++
		}
		return at
	}
	at := skipHex(0)
	whole, fraction := text[:at], text[:0]
	if at < len(text) && text[at] == s.decimal {
		at = skipHex(at + 1)
		fraction = text[len(whole)+1 : at]
	}
	if len(whole)+len(fraction) == 0 {
		return extended{}, 0
	}
	exponent, at := parseExponent(text, at, 'p')
	return fromDigits(whole, fraction, 16, exponent-4*int64(len(fraction))), at
}

// parseExponent reads an optional exponent, saturating far outside any useful range.
func parseExponent(text []byte, at int, marker byte) (exponent int64, end int) {
	if at+1 >= len(text) || text[at]|0x20 != marker {
		return 0, at
	}
	negative := one(text[at+1] == '-')
	start := at + 1 + negative + one(text[at+1] == '+')
	for end = start; end < len(text) && isDigit(text[end]); end++ {
		exponent = min(exponent*10+int64(text[end]-'0'), math.MaxInt64>>8)
	}
	if end == start {
		return 0, at
	}
	return exponent * int64(1-2*negative), end
}
