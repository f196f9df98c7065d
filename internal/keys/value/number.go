package value

import (
	"bytes"
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Number is the type of exact numbers as people write them.
const Number = "number"

var numberType = Type{
	Name:                Number,
	NoKeyGoesOnWithZero: true,
	Noun:                "a number",
	Help:                "A number as people write it, such as 1,200.50 or $5 or 7%. (3) is -3.",
	TakesDecimal:        true,
	MayHoldComma:        true,
	Choice:              &decimalChoice,
	newReader: func(s Syntax) (Reader, error) {
		mark := decimalMark(s.Decimal)
		return readerOf(mark.quickNumber, mark.parseNumber, Decimal.Compare, Decimal.AppendKey), nil
	},
	adviceRank: 2,
	isSureOf:   cannotBeVersions,
}

// cannotBeVersions is false for a column such as 1.9 and 1.10, whose order as numbers differs from its order as versions.
func cannotBeVersions(column Column) bool {
	if !column.all(isDottedDigits) {
		return true
	}
	width := 0
	return column.all(func(text []byte) bool {
		_, fraction, _ := bytes.Cut(text, []byte{'.'})
		width = cmp.Or(width, len(fraction))
		return len(fraction) == 0 || len(fraction) == width
	})
}

var decimalChoice = Choice{
	Open:        "may have a fraction or a group of digits",
	Witness:     "number",
	Contradicts: "has another decimal separator than",
	Option:      "--decimal",
	Advice:      func(Column) string { return "state the decimal separator with --decimal=. or --decimal=," },
	Field:       "set Decimal",
}

// A decimalMark is '.' or ',', or 0 if each value must show its own.
type decimalMark byte

// groupSize is the number of digits between two separators. Indian numbers have groups of two, except for the last group.
const groupSize = 3

// parseNumber reads a number with all that people write around it.
func (mark decimalMark) parseNumber(text []byte) (Decimal, Traits, bool) {
	if len(text) == 0 || len(text) > MaxBytes {
		return Decimal{}, 0, false
	}
	var around ornaments
	if !isDigit(text[0]) {
		text = around.cutLeading(text)
	}
	d, rest, traits, ok := mark.cutMagnitude(text)
	if len(rest) > 0 && len(around.cutTrailing(rest)) > 0 || around.signs > 1 || around.units > 1 || around.open {
		return d, 0, false
	}
	if around.percent && !d.infinite {
		d.exponent -= 2
	}
	if around.negative {
		d.sign = -d.sign
	}
	return d, traits, ok
}

// cutMagnitude reads digits with their separators and exponent, or infinity. It leaves a rest if the digits make no sense.
func (mark decimalMark) cutMagnitude(text []byte) (d Decimal, rest []byte, traits Traits, ok bool) {
	body := scanDigits(text)
	if body.end == 0 {
		rest, ok = cutInfinity(text)
		return Infinity(1), rest, 0, ok
	}
	exponent, rest := cutExponent(text[body.end:])
	whole, traits, ok := body.interpret(mark, text[0] != '0' && len(rest) == len(text)-body.end)
	d = newDecimal(text[:body.end], whole)
	d.exponent += exponent
	if traits == 0 && ok && d.sign != 0 {
		traits = Unscaled
	}
	return d, rest, traits, ok
}

func cutInfinity(text []byte) ([]byte, bool) {
	for _, word := range []string{"infinity", "inf", "∞"} {
		if len(text) >= len(word) && isWord(text[:len(word)], word) {
			return text[len(word):], true
		}
	}
	return text, false
}

// A digitRuns is digits with separators between them.
type digitRuns struct {
	end, digits int
	// first, beforeLast and last are the lengths of the first run of digits and of the last two.
	first, beforeLast, last int
	// lastSeparator is the last separator, and group is the separator used before it; either is 0 if absent.
	// A space stands for every separator other than the point and the comma.
	group, lastSeparator byte
	// irregular is set if the separators before the last cannot be those of groups.
	irregular bool
}

var apostrophes = []string{"'", "’", "_", "\x92"}

// separatorAt returns the separator that text starts with, and its length.
func separatorAt(text []byte) (separator byte, size int) {
	if text[0] == '.' || text[0] == ',' {
		return text[0], 1
	}
	rest, found := cutAny(text, spaces)
	if !found {
		rest, _ = cutAny(text, apostrophes)
	}
	return ' ', len(text) - len(rest)
}

func scanDigits(text []byte) (r digitRuns) {
	r.end = skipDigits(text, 0)
	r.first = r.end
	r.last = r.end
	r.digits = r.end
	for r.end+1 < len(text) && !isLetter(text[r.end]) {
		separator, size := separatorAt(text[r.end:])
		run := skipDigits(text, r.end+size) - r.end - size
		if size == 0 || run == 0 {
			break
		}
		if r.lastSeparator != 0 {
			indian := r.last == groupSize-1 && r.lastSeparator == ','
			r.irregular = r.irregular || r.last != groupSize && !indian || r.group != 0 && r.group != r.lastSeparator
			r.group = r.lastSeparator
		}
		r.lastSeparator = separator
		r.beforeLast = r.last
		r.last = run
		r.digits += run
		r.end += size + run
	}
	return r
}

// interpret returns the number of whole digits. mayGroup is false if a single mark must be a decimal mark, as in 0,123 or 1.200e3.
func (r *digitRuns) interpret(mark decimalMark, mayGroup bool) (whole int, traits Traits, ok bool) {
	last := r.lastSeparator
	startsGroups := r.first >= 1 && r.first <= groupSize
	switch {
	case last == 0:
		return r.digits, 0, true
	case r.irregular:
		return 0, 0, false
	case last == ' ' || last == r.group:
		if !startsGroups || r.last != groupSize || r.group != 0 && r.group != last {
			return 0, 0, false
		}
		if last == ' ' {
			return r.digits, 0, true
		}
		return r.digits, shown(otherMark(last)), byte(mark) != last
	case r.group == 0 && mayGroup && startsGroups && r.last == groupSize:
		return r.ambiguous(mark)
	case r.group != 0 && (!startsGroups || r.beforeLast != groupSize):
		return 0, 0, false
	}
	return r.digits - r.last, shown(last), byte(mark) != otherMark(last)
}

// ambiguous is interpret for a number such as 1,200.
func (r *digitRuns) ambiguous(mark decimalMark) (whole int, traits Traits, ok bool) {
	traits = ambiguousWith(r.lastSeparator)
	if byte(mark) == r.lastSeparator {
		return r.first, traits, true
	}
	return r.digits, traits, mark != 0
}

func ambiguousWith(mark byte) Traits {
	if mark == '.' {
		return Ambiguous | HasPoint
	}
	return Ambiguous | HasComma
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

func shown(mark byte) Traits {
	if mark == '.' {
		return ShowsPoint
	}
	return ShowsComma
}

// ornaments are what stands before and after the digits.
type ornaments struct {
	// signs and units are counted because a number may have only one sign, and one currency or percent sign.
	signs, units      int
	negative, percent bool
	open              bool // a parenthesis
}

var (
	minusSigns = []string{"-", "−", "–", "\x96"}
	// noFraction ends a whole amount, as in 5,- or 5.
	noFraction = []string{",-", ".-", ",–", ".–", "."}
)

func (o *ornaments) cutLeading(text []byte) []byte {
	for len(text) > 0 && !isDigit(text[0]) {
		rest := text[1:]
		switch text[0] {
		case '(':
			o.signs++
			o.negative = true
			o.open = true
		case '+':
			o.signs++
		default:
			rest = o.cutEither(text)
		}
		if len(rest) == len(text) {
			break
		}
		text = rest
	}
	return text
}

func (o *ornaments) cutTrailing(text []byte) []byte {
	text, _ = cutAny(text, noFraction)
	for len(text) > 0 {
		rest := text[1:]
		if text[0] == ')' && o.open {
			o.open = false
		} else {
			rest = o.cutEither(text)
		}
		if len(rest) == len(text) {
			break
		}
		text = rest
	}
	return text
}

// cutEither removes a minus sign, a space, a currency or a percent sign, which may stand on either side of the digits.
func (o *ornaments) cutEither(text []byte) []byte {
	if text[0] == '$' || text[0] == '%' {
		o.units++
		o.percent = text[0] == '%'
		return text[1:]
	}
	if rest, found := cutAny(text, minusSigns); found {
		o.signs++
		o.negative = true
		return rest
	}
	if rest, found := cutAny(text, spaces); found {
		return rest
	}
	size := currencyAt(text)
	if size > 0 {
		o.units++
	}
	return text[size:]
}

// currencyCodes are the common ones of ISO 4217. Any three letters will not do, as MIO or GIB changes the value.
const currencyCodes = "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MAD MXN MYR " +
	"NGN NOK NZD PEN PHP PKR PLN RMB RON RSD RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR "

// currencyWords end with the euro, the pound and the yen of the Western code pages.
var currencyWords = []string{"kr.", "kr", "zł", "Kč", "Ft", "Fr.", "Rs.", "Rs", "Rp", "lei", "руб.", "грн", "円", "元", "원", "\x80", "\xa3", "\xa5"}

// currencyAt returns the length of the currency that text starts with, or 0.
func currencyAt(text []byte) int {
	const codeSize = 3
	capitals := 0
	for capitals < min(len(text), codeSize) && text[capitals]-'A' < 26 {
		capitals++
	}
	sign, size := utf8.DecodeRune(text[capitals:])
	switch {
	case capitals == 0 && unicode.Is(unicode.Sc, sign) && sign != '¢': // cents are on another scale
		return size
	case sign == '$' && bytes.IndexByte([]byte("KGT"), text[0]) < 0 && string(text[:capitals]) != "M": // US$ or R$, but not M$
		return capitals + size
	case capitals == codeSize && strings.Contains(currencyCodes, string(text[:codeSize])+" "):
		return codeSize
	}
	rest, _ := cutAny(text, currencyWords)
	return len(text) - len(rest)
}
