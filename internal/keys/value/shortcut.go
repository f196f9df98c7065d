package value

import (
	"encoding/binary"
	"math/bits"
)

// A Shortcut reads the commonest forms of a type in one go, with the traits that the full parser would give,
// and appends the same key unless dst is nil. It fails for all else, so text need not be trimmed for it.
type Shortcut func(dst, text []byte) ([]byte, Traits, bool)

func noShortcut(dst, _ []byte) ([]byte, Traits, bool) { return dst, 0, false }

// wordDigits is how many fit in a word, as half bytes.
const wordDigits = 16

// quickDigits reads a number whose marks agree with this one. It gives its digits as half bytes and
// as an integer, how many are after the decimal mark, and where it ends: 0 if it is not so simple.
func (mark decimalMark) quickDigits(text []byte) (packed, integer uint64, scale, end int, traits Traits) {
	count, whole, groups := 0, -1, 0
scan:
	for ; end < len(text); end++ {
		b := text[end]
		switch {
		case isDigit(b):
			packed = packed<<4 | uint64(b-'0')
			integer = 10*integer + uint64(b-'0')
			count++
		case b != '.' && b != ',':
			break scan
		case whole >= 0 || count == 0 || mark == 0 || end+1 == len(text) || !isDigit(text[end+1]):
			return 0, 0, 0, 0, 0
		case b == byte(mark):
			whole = count
		case text[0] == '0' || groups == 0 && count > groupSize || skipDigits(text, end+1) != end+1+groupSize:
			return 0, 0, 0, 0, 0
		default:
			groups++
		}
	}
	if whole >= 0 {
		scale = count - whole
	}
	switch {
	case count > wordDigits:
		end = 0
	case groups == 1 && whole < 0:
		traits = ambiguousWith(otherMark(byte(mark)))
	case groups == 0 && scale == groupSize && whole <= groupSize && text[0] != '0':
		traits = ambiguousWith(byte(mark))
	case groups > 0 || whole >= 0:
		traits = shown(byte(mark))
	case packed != 0:
		traits = Unscaled
	}
	return packed, integer, scale, end, traits
}

// appendPacked is Decimal.AppendKey for digits as half bytes, times a power of ten that is not far from 0.
func appendPacked(dst []byte, packed uint64, exponent int, negative bool) []byte {
	const ones = 0x1111111111111111
	if dst == nil {
		return nil
	}
	if packed == 0 {
		return append(dst, zeroKey)
	}
	leading := bits.LeadingZeros64(packed) &^ 3
	count := wordDigits - leading/4 - bits.TrailingZeros64(packed)/4
	digits := packed<<(leading&63) + ones&^(^uint64(0)>>uint(4*count))
	var flip uint64
	if negative {
		flip = ^flip
	}
	size := len(dst) + count/2 + 2
	dst = append(dst, byte(unitKey+exponent+wordDigits-leading/4)^byte(flip))
	dst = binary.BigEndian.AppendUint64(dst, digits^flip)
	return append(dst, byte(flip))[:size]
}

// quickNumber reads -1,200.50 or $5.
func (mark decimalMark) quickNumber(dst, text []byte) ([]byte, Traits, bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	if len(text) > 0 && text[0] == '$' {
		text = text[1:]
	}
	packed, _, scale, end, traits := mark.quickDigits(text)
	if end == 0 || end < len(text) {
		return dst, 0, false
	}
	return appendPacked(dst, packed, -scale, negative), traits, true
}

// AppendPlainKey appends the key of the Decimal that ParseDecimal would give, if the number is short and has no exponent.
func AppendPlainKey(dst, text []byte) ([]byte, bool) {
	key, _, ok := decimalMark('.').quickNumber(dst, text)
	return key, ok
}

// quickSize reads a positive size that stays within a word of digits.
func (mark decimalMark) quickSize(dst, text []byte) ([]byte, Traits, bool) {
	const mostBits = 53 // under 10^16
	packed, integer, scale, end, traits := mark.quickDigits(text)
	unit := text[end:]
	if len(unit) > 1 && unit[0] == ' ' {
		unit = unit[1:]
	}
	power, binary, ok := parseUnit(unit)
	switch {
	case end == 0 || !ok || binary && bits.Len64(integer)+10*power > mostBits:
		return dst, 0, false
	case binary && dst != nil:
		return appendPacked(dst, packDecimal(integer<<(10*power)), -scale, false), traits, true
	}
	return appendPacked(dst, packed, 3*power-scale, false), traits, true
}

// packDecimal returns the digits of a number under 10^16 as half bytes. Each step halves all parts at once, by multiplying.
func packDecimal(n uint64) uint64 {
	pack := func(n uint64) uint64 {
		x := n/10_000<<32 | n%10_000
		hundreds := x * 10486 >> 20 & 0x0000007f_0000007f
		x = hundreds<<16 | (x - 100*hundreds)
		x += 6 * (x * 103 >> 10 & 0x000f_000f_000f_000f)
		x = (x | x>>8) & 0x0000ffff_0000ffff
		return (x | x>>16) & 0xffffffff
	}
	return pack(n/1e8)<<32 | pack(n%1e8)
}

// quickAddress reads an IPv4 address.
func quickAddress(dst, text []byte) ([]byte, Traits, bool) {
	const octets, hostPrefix = 4, 32
	var key uint64
	at := 0
	for i := range octets {
		if i > 0 && (at == len(text) || text[at] != '.') {
			return dst, 0, false
		}
		at += min(i, 1)
		octet, digits := smallNumber(text, at)
		if digits == 0 || octet > 255 {
			return dst, 0, false
		}
		key = key<<8 | uint64(octet)
		at += digits
	}
	if at < len(text) || dst == nil {
		return dst, 0, at == len(text)
	}
	return binary.BigEndian.AppendUint64(dst, 4<<56|key<<24|hostPrefix<<16)[:len(dst)+octets+2], 0, true
}

// smallNumber reads up to three digits without a leading zero. It does not branch on their number, which cannot be foreseen.
func smallNumber(text []byte, at int) (n, digits int) {
	const zeros, highHalves, sixes, stop = 0x303030, 0xf0f0f0, 0x060606, 1 << 24
	var word uint32
	switch left := len(text) - at; {
	case left >= 4:
		word = binary.LittleEndian.Uint32(text[at:])
	case len(text) >= 4:
		word = binary.LittleEndian.Uint32(text[len(text)-4:]) >> uint(8*(4-left))
	}
	word ^= zeros
	digits = bits.TrailingZeros32((word|(word+sixes))&highHalves|stop) / 8
	if byte(word) == 0 && digits > 1 {
		return 0, 0
	}
	word <<= uint(24-8*digits) & 31
	return int(100*(word&0xf) + 10*(word>>8&0xf) + word>>16&0xf), digits
}

// quickVersion reads one whose three numbers are under 1000, and that has no build metadata.
func quickVersion(dst, text []byte) ([]byte, Traits, bool) {
	const numbers = 3
	at, key := 0, dst
	if len(text) > 0 && text[0] == 'v' {
		at++
	}
	for i := range numbers {
		if i > 0 && (at == len(text) || text[at] != '.') {
			return dst, 0, false
		}
		at += min(i, 1)
		n, digits := smallNumber(text, at)
		if digits == 0 {
			return dst, 0, false
		}
		if dst != nil {
			key = appendSmallNumber(key, n)
		}
		at += digits
	}
	isRelease := at == len(text)
	switch {
	case !isRelease && (text[at] != '-' || len(text) > MaxBytes || !validIdentifiers(text[at+1:], false)):
		return dst, 0, false
	case dst == nil:
		return nil, 0, true
	case isRelease:
		return append(key, release), 0, true
	}
	return appendIdentifiers(key, text[at+1:]), 0, true
}
