package value

import "strings"

// A TimeScanner reads the time that a text starts with, and tells where the time ends. It is safe for concurrent use.
type TimeScanner struct {
	// format is nil for the usual forms.
	format *timeFormat
	// formatHasClock is set if the format reads the time of day too. Otherwise one is read after the date.
	formatHasClock bool
	zone           timeZone
	zoneIsStated   bool
	ignored        Suffixes
}

// Suffixes is a set of the words after a time of day that may as well be the start of a message.
type Suffixes uint8

// The suffixes.
const (
	// Meridiem is AM or PM.
	Meridiem Suffixes = 1 << iota
	// LateYear is the year in Mar 1 10:00:01 2024.
	LateYear
	// ShortOffset is an offset in whole hours after a blank, such as +10.
	ShortOffset
)

// Without returns a scanner that takes the given suffixes for no part of a time, unless its format asks for them.
func (s *TimeScanner) Without(ignored Suffixes) *TimeScanner {
	changed := *s
	changed.ignored = ignored
	return &changed
}

// A Stamp is a time that a TimeScanner has read.
type Stamp struct {
	// Ticks is twice the seconds since 1970, plus one in a leap second. A time without a year lies in 2000.
	Ticks       int64
	Nanoseconds int
	Traits      Traits
	// Length is the number of bytes that the time takes.
	Length   int
	HasClock bool
	Suffixes Suffixes

	month, day, secondOfDay, offset int
}

// TicksPerDay is the length of a day in the unit of Stamp.Ticks.
const TicksPerDay = 2 * secondsPerDay

// NewTimeScanner returns the scanner of a format in strptime's letters, or of the usual forms if the format is empty.
// A format may give the date alone. Among the usual forms, a date such as 01/02/2024 is not read.
func NewTimeScanner(format, zone string) (s *TimeScanner, err error) {
	s = &TimeScanner{zoneIsStated: zone != ""}
	if s.zone, err = loadZone(zone); err != nil || format == "" {
		return s, err
	}
	compiled, err := compileFormat(format)
	s.format = &compiled
	for _, letter := range []string{"%H", "%I", "%M", "%S", "%s", "%Q"} {
		s.formatHasClock = s.formatHasClock || strings.Contains(compiled.letters, letter)
	}
	return s, err
}

// Scan reads the time at the start of text into stamp. A time with a zone such as IST has the trait AmbiguousZone,
// unless the scanner has a stated zone, which then applies.
func (s *TimeScanner) Scan(text []byte, stamp *Stamp) bool {
	return s.format == nil && s.scanISO(text, stamp) || s.scanAny(text, stamp)
}

// scanISO reads the commonest time of logs in one go: 2006-01-02 15:04:05 with any fraction, and Z or no zone.
// It fails wherever scanAny might read on.
func (s *TimeScanner) scanISO(text []byte, stamp *Stamp) bool {
	const seconds = len("2006-01-02 15:04:05")
	if len(text) < seconds+len(" x") || text[4] != '-' || text[7] != '-' || text[10] != ' ' && text[10] != 'T' || text[13] != ':' || text[16] != ':' {
		return false
	}
	year, month, day := fourDigits(text), twoDigits(text[5:]), twoDigits(text[8:])
	hour, minute, second := twoDigits(text[11:]), twoDigits(text[14:]), twoDigits(text[17:])
	if year < 0 || !isDate(year, month, day) || uint(hour) > 23 || uint(minute) > 59 || uint(second) > 59 {
		return false
	}
	end, fraction := seconds, 0
	if (text[end] == '.' || text[end] == ',') && isDigit(text[end+1]) {
		end = skipDigits(text, end+1)
		fraction = nanoseconds(text[seconds+1 : end])
	}
	const longest = len("2006-01-02 15:04:05.999999999")
	if end > longest || end+len(" x") > len(text) {
		return false
	}
	unix := int64(daysSince1970(year, month, day))*secondsPerDay + int64(3600*hour+60*minute+second)
	next := text[end+1]
	lower := next | ('a' - 'A')
	switch {
	case text[end] == 'Z' && (next == ' ' || next == '"'):
		stamp.Traits = Dated | Zoned
		end++
	case text[end] == ']', text[end] == ' ' && next != '+' && next != '-' && lower != 'a' && lower != 'p' && !isZoneLike(text[end+1:]):
		stamp.Traits = Dated | Zoneless
		unix = s.zone.toUTC(unix, true)
	default:
		return false
	}
	stamp.Ticks = 2 * unix
	stamp.Nanoseconds = fraction
	stamp.Length = end
	stamp.HasClock = true
	stamp.Suffixes = 0
	return true
}

func (s *TimeScanner) scanAny(text []byte, stamp *Stamp) bool {
	const longestTime = 128
	r := formatReader{cursor: cursor{text: text[:min(len(text), longestTime)], civil: newCivil()}}
	c := &r.cursor
	c.ignored = s.ignored
	hasClock, ok := s.formatHasClock, false
	if s.format != nil {
		ok = s.format.read(&r)
	} else {
		ok = c.isoDate() || c.dateAtStart()
		hasClock = c.traits&UnixTime != 0
	}
	if !ok {
		return false
	}
	if !hasClock {
		hasClock = c.optionalLogClock()
	}
	if hasClock && c.traits&Zoned == 0 {
		c.afterLogClock(s.zoneIsStated)
	}
	if c.traits&Dateless != 0 && !hasClock || isDigit(c.peek(0)) && isDigit(c.peek(-1)) {
		return false
	}
	m, exists := c.moment(&s.zone)
	c.noteShape()
	*stamp = Stamp{Ticks: m.ticks, Nanoseconds: nanoseconds(m.fraction), Traits: c.traits, Length: c.at, HasClock: hasClock, Suffixes: c.suffixes,
		month: c.month, day: c.day, secondOfDay: c.hour*3600 + c.minute*60 + c.second, offset: c.offset}
	return exists
}

// InYear returns the ticks of a time without a year in the given year, and whether that year has the day.
func (s *TimeScanner) InYear(stamp *Stamp, year int) (ticks int64, exists bool) {
	leapSecond := stamp.Ticks & 1
	seconds := int64(daysSince1970(year, stamp.month, stamp.day))*secondsPerDay + int64(stamp.secondOfDay-stamp.offset) - leapSecond
	if stamp.Traits&Zoned == 0 {
		seconds = s.zone.toUTC(seconds, true)
	}
	return 2*seconds + leapSecond, isDate(year, stamp.month, stamp.day)
}

// scales has the nanoseconds that each digit of a fraction counts.
var scales = [...]int{1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// nanoseconds converts the digits of a fraction, and drops any that are finer.
func nanoseconds(fraction []byte) (n int) {
	place := 0
	for _, b := range fraction {
		if isDigit(b) && place < len(scales) {
			n += int(b-'0') * scales[place]
			place++
		}
	}
	return n
}

// dateAtStart is date for a text that goes on after the time. A Unix time is read only as a whole text, so the rest is cut off.
func (c *cursor) dateAtStart() bool {
	if end := skipDigits(c.text, 0); end >= earlyUnixDigits && end != len("20060102150405") {
		if c.peek(end) == '.' && isDigit(c.peek(end+1)) {
			end = skipDigits(c.text, end+1)
		}
		c.text = c.text[:end]
	}
	return c.date() && c.traits&dayOrMonth == 0
}

// isoDate reads the commonest date faster than date does.
func (c *cursor) isoDate() bool {
	text := c.text
	if len(text) < len("2006-01-02") || text[4] != '-' || text[7] != '-' {
		return false
	}
	year, month, day := fourDigits(text), twoDigits(text[5:]), twoDigits(text[8:])
	if year|month|day < 0 {
		return false
	}
	c.year, c.month, c.day = year, month, day
	c.at = len("2006-01-02")
	return true
}

// optionalLogClock reads the time of day after a date. If there is none, the cursor stays.
func (c *cursor) optionalLogClock() bool {
	start := c.at
	mayBeCompact := c.peek(0) == 'T' || skipDigits(c.text, 0) == c.at
	if !c.skip('-') && !c.skip('@') {
		c.skipToClock()
	}
	if c.peek(0) == '-' && c.peek(1) == ' ' { // 2024/03/01 - 10:00:01
		c.at += len("- ")
	}
	if c.logClock(mayBeCompact) {
		return true
	}
	c.at = start
	c.hour, c.minute, c.second = 0, 0, 0
	c.fraction = nil
	return false
}

// logClock reads 10:00, 10:00:01.250, 10.00.01, 10:0:1:25 with its milliseconds, or 100001.
func (c *cursor) logClock(mayBeCompact bool) bool {
	if mayBeCompact && skipDigits(c.text, c.at)-c.at == len("150405") {
		return c.compactClock()
	}
	if !c.upTo(2, &c.hour) {
		return false
	}
	separator := c.peek(0)
	if separator != ':' && separator != '.' && separator != '-' {
		return false
	}
	c.at++
	if !c.upTo(2, &c.minute) {
		return false
	}
	if c.peek(0) == separator && isDigit(c.peek(1)) {
		c.at++
		c.upTo(2, &c.second)
		c.logFraction()
	} else if separator != ':' {
		return false
	}
	end := c.at
	c.skip(' ')
	if letter := c.peek(0) | ('a' - 'A'); (letter == 'a' || letter == 'p') && c.ignored&Meridiem == 0 {
		if afternoon, found := c.meridiem(); found && c.hour <= 12 && !isLetter(c.peek(0)) && !isDigit(c.peek(0)) && c.peek(0) != '-' {
			c.suffixes |= Meridiem
			return c.setMeridiem(afternoon)
		}
	}
	c.at = end
	return true
}

// logFraction reads what may follow the seconds. Up to three digits after a colon count milliseconds.
func (c *cursor) logFraction() {
	if c.peek(0) != ':' || !isDigit(c.peek(1)) {
		c.optionalFraction()
		return
	}
	c.at++
	if skipDigits(c.text, c.at)-c.at >= millisecondDigits {
		c.fractionDigits()
		return
	}
	n, _ := c.number(millisecondDigits)
	c.setMilliseconds(n)
}

// afterLogClock reads a zone and a late year, in either order, where they stand.
func (c *cursor) afterLogClock(zoneIsStated bool) {
	c.optionalLateYear()
	c.optionalLogZone(zoneIsStated)
	c.optionalLateYear()
}

func (c *cursor) optionalLateYear() {
	const firstLikelyYear = 1970
	if c.traits&Yearless == 0 || c.ignored&LateYear != 0 || c.peek(0) != ' ' || skipDigits(c.text, c.at+1) != c.at+len(" 2006") || !isLetter(c.text[0]) {
		return
	}
	if year := fourDigits(c.text[c.at+1:]); year >= firstLikelyYear && year <= lastLikelyYear && c.peek(len(" 2006")) != '-' {
		c.year = year
		c.traits &^= Yearless
		c.suffixes |= LateYear
		c.at += len(" 2006")
	}
}

// optionalLogZone takes only capitals and offsets of two digits or more for a zone, as a host or a message may follow a time.
func (c *cursor) optionalLogZone(zoneIsStated bool) {
	start, traits := c.at, c.traits
	c.skip(' ')
	first := c.peek(0)
	isOffset := (first == '+' || first == '-') && isDigit(c.peek(1)) && isDigit(c.peek(2))
	var suffix Suffixes
	if isOffset && c.at > start && !isDigit(c.peek(len("+10"))) && c.peek(len("+10")) != ':' {
		suffix = ShortOffset
	}
	if isOffset && c.ignored&suffix == 0 || first == 'Z' && c.at == start || isZoneLike(c.text[c.at:]) {
		found := c.zone()
		next := c.peek(0)
		ends := !isDigit(next) && !isLetter(next) && next != '-' && next != '_'
		if ends && found {
			c.suffixes |= suffix
			return
		}
		if ends && !zoneIsStated {
			traits |= c.traits & AmbiguousZone
		}
	}
	c.at, c.traits, c.offset = start, traits, 0
}

// isZoneLike tells whether text starts with capitals that end as the abbreviations of zones do: in T, or as UTC and MSK.
// That spares the level of each entry, such as INFO, a search of the table.
func isZoneLike(text []byte) bool {
	n := 0
	for n < len(text) && text[n] >= 'A' && text[n] <= 'Z' {
		n++
	}
	return n >= shortName && (n == shortName || text[n-1] == 'T' || text[n-1] == 'Z')
}
