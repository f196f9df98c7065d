package value

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"
	"strings"
)

// Duration is the type of lengths of time.
const Duration = "duration"

var durationType = Type{
	Name:                Duration,
	NoKeyGoesOnWithZero: true,
	Noun:                "a duration",
	Help:                "A length of time, such as 250ms, 1h30m, 4:13 or 3 days.",
	TakesDecimal:        true,
	MayHoldComma:        true,
	Choice:              &decimalChoice,
	Guesses: []Guess{
		{Traits: HasUnit | Unitless, Message: "is in a column where only some values have a unit; the others are taken for seconds"},
	},
	newReader: func(s Syntax) (Reader, error) {
		return readerOf(noShortcut, decimalMark(s.Decimal).parseDuration, span.compare, span.appendKey), nil
	},
	adviceRank: 5,
	isSureOf:   allHaveUnits,
}

// allHaveUnits is false for a column with a bare number, which could count anything.
func allHaveUnits(column Column) bool {
	return column.all(func(text []byte) bool {
		_, traits, _ := decimalMark(0).parseDuration(text)
		return traits&Unitless == 0
	})
}

// A durationUnit is factor × 10^exponent seconds.
type durationUnit struct {
	factor   uint64
	exponent int
	// names are in lower case. A name of several letters may also have a plural s.
	names []string
}

// The indexes of durationUnits. A duration names its units in this order.
const (
	yearUnit = iota
	monthUnit
	weekUnit
	dayUnit
	hourUnit
	minuteUnit
	secondUnit
)

// A month has 30 days and a year 365, as in the output of docker and kubectl.
var durationUnits = []durationUnit{
	yearUnit:   {365 * secondsPerDay, 0, []string{"y", "yr", "year"}},
	monthUnit:  {30 * secondsPerDay, 0, []string{"mo", "mon", "month"}},
	weekUnit:   {7 * secondsPerDay, 0, []string{"w", "wk", "week"}},
	dayUnit:    {secondsPerDay, 0, []string{"d", "day"}},
	hourUnit:   {3600, 0, []string{"h", "hr", "hour"}},
	minuteUnit: {60, 0, []string{"m", "min", "minute"}},
	secondUnit: {1, 0, []string{"s", "sec", "second"}},
	{1, -3, []string{"ms", "msec", "millisecond"}},
	{1, -6, []string{"us", "µs", "μs", "usec", "microsecond"}}, // the micro sign, and the Greek letter
	{1, -9, []string{"ns", "nsec", "nanosecond"}},
}

// A durationReader adds up the parts of a duration. After a method has failed, its state is undefined.
type durationReader struct {
	rest   []byte
	mark   decimalMark
	total  span
	traits Traits
	// nextUnit is the index of the largest unit that may still come.
	nextUnit int
}

// parseDuration reads a duration in any of its forms. "2 weeks ago" is a length of two weeks, not a point in time.
func (mark decimalMark) parseDuration(text []byte) (span, Traits, bool) {
	if len(text) == 0 || len(text) > MaxBytes {
		return span{}, 0, false
	}
	r := durationReader{rest: text, mark: mark}
	negative := r.skipByte('-')
	if !negative {
		r.skipByte('+')
	}
	var ok bool
	switch {
	case r.skipByte('P'):
		ok = r.isoParts()
	case r.atClock():
		ok = r.clockWithDays()
	default:
		ok = r.phrase(negative)
	}
	if !ok || len(r.rest) > 0 {
		return span{}, 0, false
	}
	if r.traits&Unitless == 0 {
		r.traits |= HasUnit
	}
	if r.total == (span{}) {
		r.traits &^= HasUnit | Unitless
	}
	if negative {
		r.total = r.total.negated()
	}
	return r.total, r.traits, r.agreesWithMark()
}

// agreesWithMark reports whether the decimal mark, or the lack of a stated mark, gives every number of the duration one reading.
func (r *durationReader) agreesWithMark() bool {
	switch r.mark {
	case '.':
		return r.traits&ShowsComma == 0
	case ',':
		return r.traits&ShowsPoint == 0
	}
	return r.traits&Ambiguous == 0
}

func (r *durationReader) skipByte(b byte) bool {
	found := len(r.rest) > 0 && r.rest[0] == b
	if found {
		r.rest = r.rest[1:]
	}
	return found
}

// nextWord returns the letters that come next, including a leading µ. It does not move.
func (r *durationReader) nextWord() []byte {
	rest, _ := cutAny(r.rest, []string{"µ", "μ"})
	for len(rest) > 0 && isLetter(rest[0]) {
		rest = rest[1:]
	}
	return r.rest[:len(r.rest)-len(rest)]
}

// skipWord moves past a word in any case and the spaces after it, if that word comes next.
func (r *durationReader) skipWord(word string) bool {
	found := len(r.rest) > 0 && r.rest[0]|lowerCase == word[0] && isWord(r.nextWord(), word)
	if found {
		r.rest = skipSpaces(r.rest[len(word):])
	}
	return found
}

// number reads an unsigned number. Programs print durations such as 1.234s, so a point is
// a decimal point unless the column has decimal commas.
func (r *durationReader) number() (Decimal, bool) {
	d, rest, traits, ok := r.mark.cutMagnitude(r.rest)
	if traits&HasPoint != 0 && r.mark != ',' {
		d, rest, _, ok = decimalMark('.').cutMagnitude(r.rest)
		traits = ShowsPoint
	}
	r.rest = rest
	r.traits |= traits
	// A number that only disagrees with the mark is left to agreesWithMark, so that its traits reach the message.
	return d, !d.infinite && (ok || traits != 0)
}

// add adds a count of a unit, which must be smaller than all units before it.
func (r *durationReader) add(count Decimal, unit int) bool {
	if unit < r.nextUnit {
		return false
	}
	r.nextUnit = unit + 1
	part, ok := spanOf(count, &durationUnits[unit])
	r.total = r.total.plus(part)
	return ok
}

// unit reads the name of a unit, and returns the unit's index.
func (r *durationReader) unit() (index int, ok bool) {
	word := r.nextWord()
	r.rest = r.rest[len(word):]
	if string(word) == "M" && r.nextUnit != minuteUnit { // unless hours precede it, a capital M may mean months or millions
		return 0, false
	}
	if len(word) > len("ms") && word[len(word)-1]|lowerCase == 's' && isLetter(word[0]) {
		word = word[:len(word)-1]
	}
	for index := r.nextUnit; index < len(durationUnits); index++ {
		for _, name := range durationUnits[index].names {
			if isWord(word, name) {
				return index, true
			}
		}
	}
	return 0, false
}

// phrase reads numbers with units, such as 5d17h, "About an hour ago" or "1 day, 2:03:04", or a number of seconds.
func (r *durationReader) phrase(negative bool) bool {
	if isWord(r.rest, "now") || isWord(r.rest, "just now") {
		r.rest = nil
		return true
	}
	isLess := r.skipWord("less")
	if isLess && !r.skipWord("than") {
		return false
	}
	isRough := isLess || r.skipWord("about")
	for more := true; more; more = len(r.rest) > 0 && !r.skipWord("ago") {
		if r.nextUnit > 0 && r.skipToNextPart() {
			return r.clockAfterUnits(negative)
		}
		if !r.countAndUnit() {
			return false
		}
	}
	if isLess { // "Less than a second" comes before "1 second"
		r.total = r.total.plus(span{low: 1}.negated())
	}
	return !isRough || r.traits&Unitless == 0
}

// skipToNextPart moves past what separates two parts of a phrase, and reports whether the next part is a clock.
func (r *durationReader) skipToNextPart() (isClock bool) {
	r.skipByte(',')
	r.rest = skipSpaces(r.rest)
	r.skipWord("and")
	r.skipByte('+')
	return r.atClock()
}

// countAndUnit reads "3 days" or "an hour", or a number of seconds that is the whole duration.
func (r *durationReader) countAndUnit() bool {
	count, ok := wholeNumber([]byte("1")), true
	isArticle := r.skipWord("a") || r.skipWord("an")
	if !isArticle {
		count, ok = r.number()
	}
	r.rest = skipSpaces(r.rest)
	if len(r.rest) == 0 && r.nextUnit == 0 && !isArticle {
		r.traits |= Unitless
		return ok && r.add(count, secondUnit)
	}
	unit, isUnit := r.unit()
	r.rest = skipSpaces(r.rest)
	return ok && isUnit && r.add(count, unit)
}

// clockAfterUnits reads the clock in "1 day, 2:03:04". In Python, pandas and PostgreSQL a minus sign
// applies only to the days, so "-1 day, 23:59:59" is minus one second.
func (r *durationReader) clockAfterUnits(negative bool) bool {
	before := r.total
	r.total = span{}
	ok := r.clock(true)
	if negative { // the caller negates the sum
		r.total = r.total.negated()
	}
	r.total = r.total.plus(before)
	return ok
}

// atClock reports whether a form with colons comes next, such as 4:13 or 2-03:04:05. It does not move.
func (r *durationReader) atClock() bool {
	end := skipDigits(r.rest, 0)
	if end > 0 && end < len(r.rest) && (r.rest[end] == '-' || r.rest[end] == '.') {
		end = skipDigits(r.rest, end+1)
	}
	return end > 0 && end < len(r.rest) && r.rest[end] == ':'
}

// clockWithDays reads a clock, after any days as ps and Slurm write them (2-03:04:05) or as .NET does (2.03:04:05).
func (r *durationReader) clockWithDays() bool {
	end := skipDigits(r.rest, 0)
	if r.rest[end] == ':' {
		return r.clock(false)
	}
	count := wholeNumber(r.rest[:end])
	r.rest = r.rest[end+1:]
	return r.add(count, dayUnit) && r.clock(true)
}

// clock reads 1:02:03 or 4:13, with an optional fraction. Two parts are minutes and seconds,
// except after days, where uptime and Slurm write hours and minutes.
func (r *durationReader) clock(afterDays bool) bool {
	colons := bytes.Count(r.rest, []byte{':'})
	unit := hourUnit
	if colons == 1 && !afterDays {
		unit = minuteUnit
	}
	end := skipDigits(r.rest, 0)
	if colons > 2 || end == 0 || !r.add(wholeNumber(r.rest[:end]), unit) {
		return false
	}
	for r.rest = r.rest[end:]; r.skipByte(':'); r.rest = r.rest[end:] {
		const width = 2
		end = skipDigits(r.rest, 0)
		if end != width || r.rest[0] > '5' {
			return false
		}
		unit++
		if unit == secondUnit && end+1 < len(r.rest) && (r.rest[end] == '.' || r.rest[end] == ',') {
			end = skipDigits(r.rest, end+1)
		}
		if !r.add(newDecimal(r.rest[:end], width), unit) {
			return false
		}
	}
	return true
}

// isoParts reads what follows the P in a duration of ISO 8601, such as P1DT2H30M.
func (r *durationReader) isoParts() bool {
	letters, firstUnit := "YMWD", yearUnit
	for more := true; more; more = len(r.rest) > 0 {
		if firstUnit == yearUnit && r.skipByte('T') {
			letters, firstUnit = "HMS", hourUnit
		}
		count, ok := r.number()
		if !ok || len(r.rest) == 0 {
			return false
		}
		index := strings.IndexByte(letters, r.rest[0])
		r.rest = r.rest[1:]
		if index < 0 || !r.add(count, firstUnit+index) {
			return false
		}
	}
	return true
}

func wholeNumber(digits []byte) Decimal { return newDecimal(digits, len(digits)) }

// A span is a length of time in units of 10^-spanDecimals seconds, as a 128-bit integer in two's complement.
type span struct {
	high int64
	low  uint64
}

const spanDecimals = 18

// spanOf returns a count of a unit. Digits beyond the 19th of the count, or finer than a span, are dropped.
// It fails for a length so great that a sum of all units could overflow, which is over 10^11 years.
func spanOf(count Decimal, unit *durationUnit) (_ span, ok bool) {
	const mostDigits, highLimit = 19, 1 << 58
	var n uint64
	digits := 0
	for _, b := range count.digits {
		if isDigit(b) && digits < mostDigits {
			n = 10*n + uint64(b-'0')
			digits++
		}
	}
	high, low := bits.Mul64(n, unit.factor)
	shift := count.exponent - digits + unit.exponent + spanDecimals
	for ; shift < 0 && high|low != 0; shift++ {
		low, _ = bits.Div64(high%10, low, 10)
		high /= 10
	}
	for shift > 0 && high|low != 0 {
		step := min(shift, mostDigits)
		shift -= step
		factor := powersOfTen[step]
		overflow, product := bits.Mul64(high, factor)
		high, low = bits.Mul64(low, factor)
		if overflow != 0 || product >= highLimit || high >= highLimit-product {
			return span{}, false
		}
		high += product
	}
	return span{int64(high), low}, true
}

var powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

func (s span) plus(other span) span {
	low, carry := bits.Add64(s.low, other.low, 0)
	return span{s.high + other.high + int64(carry), low}
}

func (s span) negated() span { return span{^s.high, ^s.low}.plus(span{low: 1}) }

func (s span) compare(other span) int {
	return cmp.Or(cmp.Compare(s.high, other.high), cmp.Compare(s.low, other.low))
}

// appendKey appends a byte for the sign and the size, and then the span without the leading bytes that only repeat its sign.
func (s span) appendKey(dst []byte) []byte {
	var all [16]byte
	binary.BigEndian.PutUint64(all[:], uint64(s.high))
	binary.BigEndian.PutUint64(all[8:], s.low)
	sign := byte(s.high >> 63)
	significant := all[:]
	for len(significant) > 0 && significant[0] == sign {
		significant = significant[1:]
	}
	dst = append(dst, (zeroKey+byte(len(significant)))^sign)
	return append(dst, significant...)
}
