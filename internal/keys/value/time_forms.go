package value

import (
	"bytes"
	"strings"
)

// A timeReader reads the usual forms of times, which need no format.
type timeReader struct {
	Syntax
	zone timeZone
}

// parse reads a time in any of the usual forms.
func (r *timeReader) parse(text []byte) (moment, Traits, bool) {
	if len(text) == 0 || len(text) > MaxBytes {
		return moment{}, 0, false
	}
	m, traits, ok := r.parseExactly(text)
	if ok || traits != 0 {
		return m, traits, ok
	}
	if shorter := withoutTail(text); len(shorter) > 0 && len(shorter) < len(text) {
		return r.parseExactly(shorter)
	}
	return m, 0, false
}

// withoutTail removes what may trail a time without being part of it: the punctuation that
// ends a field or a sentence, or the .0 of a date such as 20240301 that was saved as a float.
func withoutTail(text []byte) []byte {
	last := len(text) - 1
	if strings.IndexByte(",;:.|", text[last]) >= 0 {
		return bytes.TrimSpace(text[:last])
	}
	if digits := skipDigits(text, 0); digits >= len("20060102") && string(text[digits:]) == ".0" {
		return text[:digits]
	}
	return text
}

func (r *timeReader) parseExactly(text []byte) (moment, Traits, bool) {
	c := cursor{text: text, civil: newCivil()}
	if c.skip('[') {
		if text[len(text)-1] == ']' {
			c.text = text[:len(text)-1]
		} else {
			c.traits |= OpenBracket
		}
	}
	if !c.date() || !c.afterDate() {
		return moment{}, c.traits & AmbiguousZone, false
	}
	agrees := c.chooseDayOrMonth(&r.Syntax)
	m, exists := c.moment(&r.zone)
	if !exists {
		return m, 0, false
	}
	c.noteShape()
	if c.traits&Yearless != 0 {
		c.traits |= dayTraits(text)
	}
	if c.traits&Zoned != 0 { // no duration has a zone
		c.traits &^= TwoPartClock | ThreePartClock
	}
	return m, c.traits, agrees
}

// dayTraits tells whether the number in a Yearless time is certainly a day. In Nov 23 it could be a year.
func dayTraits(text []byte) Traits {
	digits, words := 0, 0
	for i := 0; i < len(text) && digits <= 2; i++ {
		if isDigit(text[i]) {
			digits++
		} else if isLetter(text[i]) && (i == 0 || !isLetter(text[i-1])) {
			words++
		}
	}
	switch {
	case digits == 0:
		return 0
	case digits == 2 && words == 1:
		return DayOrYear
	}
	return ShowsDay
}

// dayOrMonth is a trait only while a date is read: its first two numbers, kept as day and month, may be the other way round.
const dayOrMonth = Ambiguous

// chooseDayOrMonth puts the day and the month of a date such as 01/02/2024 in their places.
// It reports false if the syntax leaves their order open, or contradicts the date.
func (c *cursor) chooseDayOrMonth(s *Syntax) bool {
	const months = 12
	if c.traits&dayOrMonth == 0 {
		return true
	}
	c.traits &^= dayOrMonth
	switch {
	case c.day > months:
		c.traits |= ShowsDayFirst
		return !s.MonthFirst
	case c.month > months:
		c.traits |= ShowsMonthFirst
		c.day, c.month = c.month, c.day
		return !s.DayFirst
	case c.day == c.month:
		return true
	case s.MonthFirst:
		c.day, c.month = c.month, c.day
	}
	c.traits |= Ambiguous
	return s.DayFirst || s.MonthFirst
}

func (c *cursor) date() bool {
	if isLetter(c.peek(0)) && c.name(dayNames) != 0 {
		c.skip('.')
		c.skip(',')
		c.skipSpaces()
	}
	switch digits := skipDigits(c.text, c.at) - c.at; digits {
	case 0:
		return c.monthFirstDate()
	case 1, 2:
		return c.startsWithClock(digits) || c.dayFirstDate()
	case 4:
		return c.yearFirstDate()
	default:
		return c.longNumber(digits)
	}
}

// Unix time has nine digits of seconds from 1973 to September 2001, and ten from then to 2286.
const earlyUnixDigits, unixDigits = 9, 10

// longNumber reads a date without separators, or a Unix time in s, ms, µs or ns. The count of digits tells which.
func (c *cursor) longNumber(digits int) bool {
	switch digits {
	case len("20060102"), len("20060102150405"):
		ok := c.compactDate() && (digits == len("20060102") || c.compactClock())
		if c.year > lastLikelyYear {
			c.traits |= DigitsAsDate
		}
		return ok
	case len("200601021504"):
		return c.twelveDigits()
	case earlyUnixDigits, earlyUnixDigits + 6, earlyUnixDigits + 9:
		c.traits |= UnixTime
		return c.unixTime(earlyUnixDigits)
	case unixDigits, unixDigits + 3, unixDigits + 6, unixDigits + 9:
		c.traits |= UnixTime
		return c.unixTime(unixDigits)
	}
	return false
}

// Digits that start with a year after lastLikelyYear are more likely to be a Unix time. Databases use endOfTime for "never".
const lastLikelyYear, endOfTime = 2199, 9999

// twelveDigits reads 202403011000 as a date with hours and minutes, and 978307200000 as milliseconds since 1970.
func (c *cursor) twelveDigits() bool {
	// Digits that start with more than this cannot start with a day or a month.
	const lastDay = 31
	date := *c
	date.compactDate()
	date.compactClock()
	_, exists := date.moment(new(timeZone))
	isLikely := date.year <= lastLikelyYear || date.year == endOfTime
	startsWithZero := c.peek(0) == '0'
	if exists && isLikely || startsWithZero || !c.endsWithNumber() {
		c.traits |= DigitsAsDate
		return c.compactDate() && c.compactClock()
	}
	c.traits |= UnixTime
	if date.year/100 <= lastDay {
		c.traits |= DigitsAsUnixTime
	}
	return c.unixTime(earlyUnixDigits)
}

// endsWithNumber reports whether the rest of the text is digits with an optional fraction. It does not move.
func (c *cursor) endsWithNumber() bool {
	ahead := cursor{text: c.text, at: skipDigits(c.text, c.at)}
	ahead.optionalFraction()
	return ahead.done()
}

// startsWithClock tells whether a time of day comes next, and stays where it is.
func (c *cursor) startsWithClock(digits int) bool {
	if !c.isClock(digits) {
		return false
	}
	c.traits |= Dateless
	return true
}

func (c *cursor) isClock(digits int) bool {
	if next := c.peek(digits); next == ':' || next == '/' || next == '.' || next == '-' {
		return next == ':'
	}
	ahead := cursor{text: c.text, at: c.at + digits}
	ahead.skipSpaces()
	_, found := ahead.meridiem()
	return found
}

func (c *cursor) compactDate() bool {
	return c.exactly(4, &c.year) && c.exactly(2, &c.month) && c.exactly(2, &c.day)
}

// skipPunctuation moves past what separates the parts of a date that has a month's name.
func (c *cursor) skipPunctuation() {
	if !c.skip('-') && !c.skip('/') {
		c.skip('.')
		c.skip(',')
		c.skipSpaces()
	}
}

// dayNumber reads 5 or 5th.
func (c *cursor) dayNumber() bool {
	if !c.upTo(2, &c.day) {
		return false
	}
	if isLetter(c.peek(0)) {
		_ = c.skipWord("st") || c.skipWord("nd") || c.skipWord("rd") || c.skipWord("th")
	}
	return true
}

// yearNumber reads a year of four digits or two.
func (c *cursor) yearNumber() bool {
	year, digits := c.number(5)
	c.year = year
	if digits == 2 {
		c.setShortYear(year)
		c.traits |= ShortYear
	}
	return digits == 2 || digits == 4
}

// optionalYear reads the year after a day and a month's name, unless the text ends or a time of day comes.
func (c *cursor) optionalYear() bool {
	c.skipPunctuation()
	digits := skipDigits(c.text, c.at) - c.at
	if digits == 0 || digits <= 2 && c.isClock(digits) {
		c.traits |= Yearless
		return true
	}
	return c.yearNumber()
}

// monthFirstDate reads Oct 10, October 10th, 2024, Oct 2024 or October.
func (c *cursor) monthFirstDate() bool {
	if !c.monthName() {
		return false
	}
	dashed := c.peek(0) == '-'
	c.skipPunctuation()
	if digits := skipDigits(c.text, c.at) - c.at; digits == 0 || digits == 4 {
		return c.optionalYear()
	}
	// A spreadsheet's Oct-24 may have a year or a day.
	return c.dayNumber() && c.optionalYear() && (!dashed || c.traits&Yearless == 0)
}

// dayFirstDate reads 10 Oct 2024, 10/Oct/2024, 10.03.2024, 10/03/24 and its American twin, or 03/2024.
func (c *cursor) dayFirstDate() bool {
	c.dayNumber()
	separator := c.peek(0)
	c.skipPunctuation()
	if isLetter(c.peek(0)) {
		if c.skipWord("of") {
			c.skipSpaces()
		}
		return c.monthName() && c.optionalYear()
	}
	if separator != '/' && separator != '.' && separator != '-' {
		return false
	}
	second, digits := c.number(4)
	if digits == 4 {
		c.year = second
		c.month = c.day
		c.day = 1
		return true
	}
	c.month = second
	if digits == 0 || digits > 2 || !c.skip(separator) {
		return false
	}
	if separator == '.' {
		c.skipSpaces()
	} else {
		c.traits |= dayOrMonth
	}
	// 22-01-27 is as likely to start with its year.
	return c.yearNumber() && (separator != '-' || c.traits&ShortYear == 0)
}

// yearFirstDate reads 2024, 2024-03, 2024/3/10, 2024-Mar-10, 2024-070 or 2024-W10-7.
func (c *cursor) yearFirstDate() bool {
	c.exactly(4, &c.year)
	separator := c.peek(0)
	if separator == '-' || separator == '/' || separator == '.' || separator == ' ' && isLetter(c.peek(1)) {
		c.skipDateSeparator(separator)
	} else if separator != 'W' {
		return c.done()
	}
	switch digits := skipDigits(c.text, c.at) - c.at; {
	case c.skip('W'):
		return c.weekDate()
	case digits == 3 && separator == '-':
		day, _ := c.number(digits)
		return c.setDayOfYear(day)
	case digits == 0 && !c.monthName(), digits > 0 && !c.upTo(2, &c.month):
		return false
	}
	if c.done() {
		return separator != '.' // 2024.5 is a number
	}
	return c.skipDateSeparator(separator) && c.upTo(2, &c.day) && !isDigit(c.peek(0))
}

// skipDateSeparator moves past the separator, and past the space that may follow a point, as in 2019. 04. 19.
func (c *cursor) skipDateSeparator(separator byte) bool {
	found := c.skip(separator)
	if separator == '.' {
		c.skipSpaces()
	}
	return found
}

func (c *cursor) weekDate() bool {
	week, weekday := 0, 1
	if !c.exactly(2, &week) || (c.skip('-') || isDigit(c.peek(0))) && !c.exactly(1, &weekday) {
		return false
	}
	return c.setWeek(week, weekday)
}

// afterDate reads the time of day and the zone, and a year that follows those as in date's output.
func (c *cursor) afterDate() bool {
	if c.done() {
		return true
	}
	compact := c.skipToClock()
	if isDigit(c.peek(0)) && !c.clock(compact) {
		return false
	}
	c.skipSpaces()
	if c.done() {
		return true
	}
	hasYear := c.lateYear()
	if !c.done() {
		if !c.zone() {
			return false
		}
		c.skipSpaces()
		c.skipZoneComment()
		c.skipSpaces()
	}
	if !hasYear {
		c.lateYear()
	}
	return c.done()
}

// skipToClock moves past what separates a date from its time, which may be the separator of two fields.
// It tells whether that was ISO 8601's T, after which colons may be left out.
func (c *cursor) skipToClock() (compact bool) {
	switch c.peek(0) {
	case 'T', 't':
		if isDigit(c.peek(1)) {
			c.at++
			return true
		}
	case ':', '_', ',', ';', '|':
		c.at++
	case '.': // ends the date in 2019.04.19. 10:00
		if c.peek(1) == ' ' {
			c.at++
		}
	}
	c.skipSpaces()
	if !isDigit(c.peek(0)) && c.skipWord("at") {
		c.skipSpaces()
	}
	return false
}

// lateYear reads the year of a date that lacks one, if that comes next.
func (c *cursor) lateYear() bool {
	if c.traits&Yearless == 0 || skipDigits(c.text, c.at)-c.at != 4 {
		return false
	}
	c.traits &^= Yearless
	c.exactly(4, &c.year)
	c.skipSpaces()
	return true
}

// clock reads 13:55, 1:55:36.5 PM or 1 pm.
func (c *cursor) clock(compact bool) bool {
	if compact && c.peek(1) != ':' && c.peek(2) != ':' {
		return c.compactClock()
	}
	c.upTo(2, &c.hour)
	hasMinutes := c.skip(':')
	if hasMinutes && !c.exactly(2, &c.minute) {
		return false
	}
	parts := TwoPartClock
	if hasMinutes && c.skip(':') {
		parts = ThreePartClock
		if !c.exactly(2, &c.second) {
			return false
		}
		c.optionalFraction()
	}
	c.skipSpaces()
	if afternoon, found := c.meridiem(); found {
		return c.setMeridiem(afternoon)
	}
	if c.traits&Dateless != 0 {
		c.traits |= parts
	}
	return hasMinutes
}

// compactClock reads 13, 1355 or 135536.5.
func (c *cursor) compactClock() bool {
	if !c.exactly(2, &c.hour) || isDigit(c.peek(0)) && !c.exactly(2, &c.minute) {
		return false
	}
	if !isDigit(c.peek(0)) {
		return true
	}
	ok := c.exactly(2, &c.second)
	c.optionalFraction()
	return ok && !isDigit(c.peek(0))
}
