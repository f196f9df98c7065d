package value

import "bytes"

// A cursor reads the parts of a time from text. After a method has failed, the position is undefined, unless the method says otherwise.
type cursor struct {
	text []byte
	at   int
	civil
	// suffixes are those that have been read after the time of a log, and ignored those that must not be.
	suffixes, ignored Suffixes
}

func (c *cursor) done() bool { return c.at >= len(c.text) }

// peek returns the byte at an offset from the position, or 0 beyond the end.
func (c *cursor) peek(ahead int) byte {
	if i := c.at + ahead; uint(i) < uint(len(c.text)) {
		return c.text[i]
	}
	return 0
}

// skip moves past a byte if that comes next.
func (c *cursor) skip(b byte) bool {
	found := c.peek(0) == b && b != 0
	if found {
		c.at++
	}
	return found
}

func (c *cursor) skipSpaces() {
	c.at = len(c.text) - len(skipSpaces(c.text[c.at:]))
}

// number reads up to most digits, and returns how many there were.
func (c *cursor) number(most int) (n, digits int) {
	text, at := c.text, c.at
	for end := min(at+most, len(text)); at < end && isDigit(text[at]); at++ {
		n = 10*n + int(text[at]-'0')
	}
	digits = at - c.at
	c.at = at
	return n, digits
}

// exactly reads a number with the given count of digits.
func (c *cursor) exactly(digits int, into *int) bool {
	n, found := c.number(digits)
	*into = n
	return found == digits
}

// upTo reads a number with at least one digit and at most the given count.
func (c *cursor) upTo(digits int, into *int) bool {
	n, found := c.number(digits)
	*into = n
	return found > 0
}

// nextWord returns the letters that come next, and stays where it is.
func (c *cursor) nextWord() []byte {
	end := c.at
	for end < len(c.text) && isLetter(c.text[end]) {
		end++
	}
	return c.text[c.at:end]
}

// skipWord moves past a word in any case if that comes next.
func (c *cursor) skipWord(word string) bool {
	found := isWord(c.nextWord(), word)
	if found {
		c.at += len(word)
	}
	return found
}

var (
	monthNames = []string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"}
	dayNames   = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}
)

// shortName is the fewest letters to which a month's or a day's name may be shortened.
const shortName = 3

// name moves past one of the names, which may be shortened, and returns the name's number from 1.
// If no name comes next, it returns 0 and does not move.
func (c *cursor) name(names []string) int {
	word := c.nextWord()
	if len(word) < shortName {
		return 0
	}
	first, third := word[0]|lowerCase, word[2]|lowerCase
	for i, name := range names {
		if name[2] == third && name[0] == first && len(word) <= len(name) && isWord(word, name[:len(word)]) {
			c.at += len(word)
			return i + 1
		}
	}
	return 0
}

func (c *cursor) monthName() bool {
	c.month = c.name(monthNames)
	return c.month != 0
}

// fractionDigits reads all digits as the fraction of the second.
func (c *cursor) fractionDigits() bool {
	end := skipDigits(c.text, c.at)
	c.fraction = c.text[c.at:end]
	c.at = end
	return len(c.fraction) > 0
}

// optionalFraction reads a point or a comma with digits after it, if that comes next.
func (c *cursor) optionalFraction() {
	if mark := c.peek(0); (mark == '.' || mark == ',') && isDigit(c.peek(1)) {
		c.at++
		c.fractionDigits()
	}
}

// meridiem moves past AM, pm or p.m. if that comes next, and stays otherwise.
func (c *cursor) meridiem() (afternoon, found bool) {
	letter := c.peek(0) | lowerCase
	switch {
	case letter != 'a' && letter != 'p':
		return false, false
	case c.peek(1)|lowerCase == 'm' && !isLetter(c.peek(2)):
		c.at += 2
	case c.peek(1) == '.' && c.peek(2)|lowerCase == 'm':
		c.at += 3
		c.skip('.')
	default:
		return false, false
	}
	return letter == 'p', true
}

// zone reads a zone's abbreviation or offset, or GMT with an offset.
func (c *cursor) zone() bool {
	c.traits |= Zoned
	word := c.nextWord()
	if len(word) == 0 {
		return c.zoneOffset()
	}
	c.at += len(word)
	for _, zone := range zoneAbbreviations {
		if isWord(word, zone.name) {
			c.offset = 60 * zone.minutes
			return zone.minutes != 0 || c.peek(0) != '+' && c.peek(0) != '-' || c.zoneOffset()
		}
	}
	if isAmbiguousZone(word) {
		c.traits |= AmbiguousZone
	}
	return false
}

// zoneOffset reads +1, -0700 or +05:30:15.
func (c *cursor) zoneOffset() bool {
	negative := c.skip('-')
	var hours, minutes, seconds int
	if !negative && !c.skip('+') || !c.upTo(2, &hours) {
		return false
	}
	if (c.skip(':') || isDigit(c.peek(0))) && !c.exactly(2, &minutes) {
		return false
	}
	if c.skip(':') && !c.exactly(2, &seconds) {
		return false
	}
	c.offset = 3600*hours + 60*minutes + seconds
	if negative {
		c.offset = -c.offset
	}
	return hours < 24 && minutes < 60 && seconds < 60
}

// skipZoneComment moves past what may repeat an offset: CEST, (Central European Time) or [Europe/Paris].
func (c *cursor) skipZoneComment() {
	closer := byte(')')
	switch c.peek(0) {
	case '[':
		closer = ']'
	case '(':
	default:
		if word := c.nextWord(); len(word) >= shortName && word[len(word)-1] < 'a' {
			c.at += len(word)
		}
		return
	}
	c.at += 1 + bytes.IndexByte(c.text[c.at:], closer)
}

// unixTime reads a count since 1970 whose first secondDigits digits are the seconds. All later digits are the
// fraction of the second, also those after a decimal mark, as in the milliseconds 1490386367764.5.
func (c *cursor) unixTime(secondDigits int) bool {
	seconds, _ := c.number(secondDigits)
	c.setUnixSeconds(seconds)
	start := c.at
	c.at = skipDigits(c.text, c.at)
	c.optionalFraction()
	c.fraction = c.text[start:c.at]
	return c.done()
}
