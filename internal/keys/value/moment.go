package value

import (
	"cmp"
	"encoding/binary"
)

// A moment is an exact point in time.
type moment struct {
	// ticks is twice the seconds since 1970 in UTC, plus one in a leap second.
	ticks int64
	// fraction is the digits after the second, without trailing zeros. It may contain a decimal mark, which is ignored.
	fraction []byte
}

func (m moment) compare(other moment) int {
	return cmp.Or(cmp.Compare(m.ticks, other.ticks), compareDigits(m.fraction, other.fraction))
}

// A key starts with ticks plus tickBias in tickBytes. That reaches from before the year 0 to beyond 9999.
const tickBytes, tickBias = 5, 0x20 << 32

func (m moment) appendKey(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint64(dst, uint64(m.ticks+tickBias)<<(64-8*tickBytes))[:len(dst)+tickBytes]
	if len(m.fraction) == 0 {
		return dst
	}
	return appendDigits(dst, m.fraction)
}

// A civil is a time as it is written.
type civil struct {
	year, month, day     int
	hour, minute, second int
	fraction             []byte
	// offset is the seconds by which the time is ahead of UTC. days is added to the date.
	offset, days int
	traits       Traits
}

// A time without a year is placed in a leap year, so that it may be any day.
const someLeapYear = 2000

const secondsPerDay = 24 * 60 * 60

func newCivil() civil { return civil{year: someLeapYear, month: 1, day: 1} }

// setShortYear follows POSIX: 69 is 1969, and 68 is 2068.
func (c *civil) setShortYear(year int) {
	const first = 69
	c.year = 1900 + year
	if year < first {
		c.year += 100
	}
}

// setUnixSeconds makes the time a count of seconds since 1970.
func (c *civil) setUnixSeconds(seconds int) {
	c.year = 1970
	c.offset = -seconds
	c.traits |= Zoned
}

// setMilliseconds sets the fraction of the second to a count from 0 to 999.
func (c *civil) setMilliseconds(n int) {
	c.fraction = []byte{byte('0' + n/100), byte('0' + n/10%10), byte('0' + n%10)}
}

// moment places the time, in the given zone if it names none. It fails for a day or a time of day that does not exist.
func (c *civil) moment(zone *timeZone) (moment, bool) {
	const leapSecond = 60
	c.fraction = withoutTrailingZeros(c.fraction)
	midnight := c.hour == 24 && c.minute+c.second+len(c.fraction) == 0
	if !isDate(c.year, c.month, c.day) || c.hour > 23 && !midnight || c.minute > 59 || c.second > leapSecond {
		return moment{}, false
	}
	days := int64(daysSince1970(c.year, c.month, c.day) + c.days)
	seconds := days*secondsPerDay + int64(c.hour*3600+c.minute*60+min(c.second, leapSecond-1)-c.offset)
	if c.traits&Zoned == 0 {
		c.traits |= Zoneless
		seconds = zone.toUTC(seconds, c.traits&(Yearless|Dateless) == 0)
	}
	return moment{2*seconds + int64(c.second/leapSecond), c.fraction}, true
}

// withoutTrailingZeros also removes a decimal mark that only zeros follow.
func withoutTrailingZeros(digits []byte) []byte {
	for len(digits) > 0 && digits[len(digits)-1] <= '0' { // the point and the comma come before 0 in ASCII
		digits = digits[:len(digits)-1]
	}
	return digits
}

// daysBefore has for each month the days before it in a common year, and then all of them.
var daysBefore = [13]int{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365}

func isLeapYear(year int) bool { return year&3 == 0 && (year%100 != 0 || year%400 == 0) }

func isDate(year, month, day int) bool {
	if month < 1 || month > 12 || day < 1 {
		return false
	}
	return day <= daysBefore[month]-daysBefore[month-1] || month == 2 && day == 29 && isLeapYear(year)
}

func daysSince1970(year, month, day int) int {
	// Counting from one cycle of the calendar earlier keeps the years positive.
	const cycle, leapDaysBefore1970 = 400, 574
	passed := uint(year + cycle) // the last year whose February is over
	if month <= 2 {
		passed--
	}
	leapDays := int(passed/4 - passed/100 + passed/400)
	return 365*(year-1970) + leapDays - leapDaysBefore1970 + daysBefore[month-1] + day - 1
}

// setDayOfYear counts from 1.
func (c *civil) setDayOfYear(day int) bool {
	c.days = day - 1
	return day >= 1 && (day <= 365 || day == 366 && isLeapYear(c.year))
}

// setWeek takes a week and a day of ISO 8601. The first week has January 4, and a week is in the year of its Thursday.
func (c *civil) setWeek(week, weekday int) bool {
	const thursday = 3 // also the day that 1970 began with, counted from Monday
	january4 := ((daysSince1970(c.year, 1, 4)+thursday)%7 + 7) % 7
	monday := 3 - january4 + 7*(week-1)
	ok := week >= 1 && weekday >= 1 && weekday <= 7 && c.setDayOfYear(monday+thursday+1)
	c.days = monday + weekday - 1
	return ok
}

// setMeridiem converts the hour from the 12-hour clock to the 24-hour clock.
func (c *civil) setMeridiem(afternoon bool) bool {
	ok := c.hour <= 12
	c.hour %= 12
	if afternoon {
		c.hour += 12
	}
	return ok
}

// noteShape adds the trait Dated, January or December, whichever applies.
func (c *civil) noteShape() {
	switch {
	case c.traits&(Yearless|Dateless) == 0:
		c.traits |= Dated
	case c.traits&Yearless != 0 && c.month == 1:
		c.traits |= January
	case c.traits&Yearless != 0 && c.month == 12:
		c.traits |= December
	}
}
