package value

import (
	"bytes"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Size is the type of numbers of bytes with a unit.
const Size = "size"

var sizeType = Type{
	Name:                Size,
	NoKeyGoesOnWithZero: true,
	Noun:                "a size",
	Help:                "An amount of bytes, such as 900K or 1.2 GB.",
	TakesDecimal:        true,
	MayHoldComma:        true,
	Choice:              &decimalChoice,
	Conflicts: []Conflict{
		{BareLetter | FractionOfByte, "and an earlier value look like counts such as 850M and 1.2B, but as a size B means bytes, not billions"},
	},
	newReader: func(s Syntax) (Reader, error) {
		mark := decimalMark(s.Decimal)
		return readerOf(mark.quickSize, mark.parseSize, Decimal.Compare, Decimal.AppendKey), nil
	},
	adviceRank: 3,
	isSureOf:   areSurelySizes,
}

// areSurelySizes is false where a unit of one letter could mean something else: B billions, m minutes, or K exactly 1000.
func areSurelySizes(column Column) bool {
	var letters, bareBytes, words int
	for _, text := range column {
		switch _, unit := splitUnit(text); {
		case len(unit) > 1:
			words++
		case isBytes(unit):
			bareBytes++
		case len(unit) == 1:
			letters++
		}
	}
	if letters == 0 {
		return words > 0
	}
	// A single value such as 850M does not show that no 1.2B will follow.
	return len(column) > 1 && bareBytes+words == 0 && column.all(hasOnePlaceInBothBases)
}

// hasOnePlaceInBothBases reports whether a size such as 850M has the same place among its like
// whether its letter counts in 1000s or in 1024s. That holds for numbers from 1 to under 1000.
func hasOnePlaceInBothBases(text []byte) bool {
	number, unit := splitUnit(text)
	d, _ := ParseDecimal(bytes.ReplaceAll(number, []byte{','}, []byte{'.'}))
	mayHaveGroups := !isNumeric(number) && scanDigits(number).last == groupSize
	if mayHaveGroups || d.exponent > groupSize {
		return false
	}
	return len(unit) == 0 || strings.Contains("kKMGTPE", string(unit)) && (d.exponent >= 1 || d.sign == 0)
}

// splitUnit splits a readable size into its number, without a sign, and the letters at its end.
func splitUnit(text []byte) (number, unit []byte) {
	end := len(text)
	for end > 0 && isLetter(text[end-1]) {
		end--
	}
	return bytes.Trim(text[:end], "+- "), text[end:]
}

// powers maps the first letter of a unit to its power of 1000 or 1024.
var powers = [256]uint8{'k': 1, 'm': 2, 'g': 3, 't': 4, 'p': 5, 'e': 6, 'z': 7, 'y': 8, 'r': 9, 'q': 10}

// parseSize reads a number of bytes with its unit.
func (mark decimalMark) parseSize(text []byte) (Decimal, Traits, bool) {
	if len(text) == 0 || len(text) > MaxBytes {
		return Decimal{}, 0, false
	}
	negative := text[0] == '-'
	if negative || text[0] == '+' {
		text = text[1:]
	}
	d, rest, traits, ok := mark.cutMagnitude(text)
	unit := skipSpaces(rest)
	power, binary, isUnit := parseUnit(unit)
	if len(unit) == 1 && binary {
		traits |= BareLetter
	} else if len(unit) == 1 && d.hasFraction() {
		traits |= FractionOfByte
	}
	switch {
	case !isUnit:
		return d, 0, false
	case !ok || d.infinite || d.sign == 0:
	case binary:
		d = d.timesPowerOf1024(power)
	default:
		d.exponent += 3 * power
	}
	if negative {
		d.sign = -d.sign
	}
	return d, traits, ok
}

// parseUnit returns the power of 1000, or if binary of 1024, that a unit stands for.
func parseUnit(unit []byte) (power int, binary, ok bool) {
	if len(unit) == 0 || isBytes(unit) {
		return 0, false, true
	}
	power = int(powers[unit[0]|lowerCase])
	rest := unit[1:]
	binary = len(rest) == 0 || rest[0]|lowerCase == 'i'
	if binary && len(rest) > 0 {
		rest = rest[1:]
	}
	return power, binary, power > 0 && (len(rest) == 0 || isBytes(rest))
}

// isBytes reports whether a unit means bytes. The df of macOS writes Bi.
func isBytes(unit []byte) bool {
	return isWord(unit, "b") || isWord(unit, "bi") || isWord(unit, "byte") || isWord(unit, "bytes")
}

// timesPowerOf1024 multiplies a number, which must be finite and not zero.
func (d Decimal) timesPowerOf1024(power int) Decimal {
	const fitting = 19 // digits in a word
	var n uint64
	count := 0
	for _, b := range d.digits {
		if isDigit(b) {
			n = 10*n + uint64(b-'0')
			count++
		}
	}
	var product []byte
	if count <= fitting && bits.Len64(n)+10*power <= 64 {
		product = strconv.AppendUint(make([]byte, 0, fitting+1), n<<(10*power), 10)
	} else {
		product = multiplyLong(d.digits, power)
	}
	return newDecimal(product, d.exponent-count+len(product))
}

// multiplyLong multiplies digits by a power of 1024, as on paper.
func multiplyLong(digits []byte, power int) []byte {
	product := slices.DeleteFunc(slices.Clone(digits), func(b byte) bool { return !isDigit(b) })
	slices.Reverse(product)
	for range power {
		carry := 0
		for i, digit := range product {
			carry += 1024 * int(digit-'0')
			product[i] = '0' + byte(carry%10)
			carry /= 10
		}
		for ; carry > 0; carry /= 10 {
			product = append(product, '0'+byte(carry%10))
		}
	}
	slices.Reverse(product)
	return product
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
	if len(unit) == 1 && binary {
		traits |= BareLetter
	}
	mayBeFractionOfByte := len(unit) == 1 && !binary && scale > 0
	switch {
	case end == 0 || !ok || mayBeFractionOfByte || binary && bits.Len64(integer)+10*power > mostBits:
		return dst, 0, false
	case binary && dst != nil:
		return appendPacked(dst, packDecimal(integer<<(10*power)), -scale, false), traits, true
	}
	return appendPacked(dst, packed, 3*power-scale, false), traits, true
}
