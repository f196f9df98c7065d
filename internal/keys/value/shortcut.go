package value

import (
	"encoding/binary"
	"math/bits"
)

// A Shortcut reads the commonest forms of a type in one go, with the traits that the full parser would give,
// and appends the same key unless dst is nil. It fails for any other form, so the text need not be trimmed.
type Shortcut func(dst, text []byte) ([]byte, Traits, bool)

func noShortcut(dst, _ []byte) ([]byte, Traits, bool) { return dst, 0, false }

// wordDigits is how many digits fit in a 64-bit word, at half a byte each.
const wordDigits = 16

// quickDigits reads the digits at the start of text, with any groups and fraction that agree with the decimal mark.
// It returns the digits both packed as half bytes and as an integer; scale counts those after the mark.
// end is the offset after the number, or 0 if the number needs the full parser.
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

// smallNumber reads up to three digits without a leading zero. It does not branch on the count of digits, which the CPU cannot predict.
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
