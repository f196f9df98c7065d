package value

import "encoding/binary"

// quick reads the forms that most logs and exports have.
func (r *timeReader) quick(dst, text []byte) ([]byte, Traits, bool) {
	const iso, web = "2006-01-02", "[02/Jan/2006:15:04:05 -0700]"
	var year, month, day int
	var clock []byte
	traits := Dated
	switch {
	case len(text) < len("1/2/2006") || len(text) > MaxBytes:
		return dst, 0, false
	case len(text) >= len(iso) && text[4] == '-' && text[7] == '-':
		year = fourDigits(text)
		month = twoDigits(text[5:])
		day = twoDigits(text[8:])
		clock = text[len(iso):]
	case len(text) == len(web) && text[0] == '[' && text[3] == '/' && text[7] == '/' && text[27] == ']':
		day = twoDigits(text[1:])
		month = shortMonth(text[4:])
		year = fourDigits(text[8:])
		clock = text[12:27]
	default:
		year, month, day, clock, traits = r.quickDate(text)
	}
	if year < 0 || !isDate(year, month, day) {
		return dst, 0, false
	}
	seconds, fraction, zoned, ok := quickClock(clock)
	traits |= zoned
	if !ok || dst == nil {
		return dst, traits, ok
	}
	unix := int64(daysSince1970(year, month, day))*secondsPerDay + int64(seconds)
	if zoned == Zoneless {
		unix = r.zone.toUTC(unix, true)
	}
	return moment{2 * unix, fraction}.appendKey(dst), traits, true
}

// notDigits stands for bytes that are not digits. It is so low that a year computed from it stays negative.
const notDigits = -100_000

func twoDigits(text []byte) int {
	tens, ones := text[0]-'0', text[1]-'0'
	if tens > 9 || ones > 9 {
		return notDigits
	}
	return 10*int(tens) + int(ones)
}

func fourDigits(text []byte) int { return 100*twoDigits(text) + twoDigits(text[2:]) }

// oneOrTwoDigits returns the number that starts text, and its count of digits. The text must have at least two bytes.
func oneOrTwoDigits(text []byte) (n, digits int) {
	n = int(text[0] - '0')
	digits = 1
	if n > 9 {
		return notDigits, 1
	}
	if ones := int(text[1] - '0'); ones <= 9 {
		n = 10*n + ones
		digits = 2
	}
	return n, digits
}

// quickDate reads 27.1.2006, or 1/27/2006 where the syntax says which comes first. For any other form, the year is negative.
func (s *Syntax) quickDate(text []byte) (year, month, day int, rest []byte, traits Traits) {
	const months = 12
	day, digits := oneOrTwoDigits(text)
	separator := text[digits]
	text = text[digits+1:]
	month, digits = oneOrTwoDigits(text)
	if len(text) < digits+len("/2006") || text[digits] != separator {
		return notDigits, 0, 0, nil, 0
	}
	year = fourDigits(text[digits+1:])
	rest = text[digits+len("/2006"):]
	traits = ShowsDayFirst
	switch {
	case separator == '.':
		return year, month, day, rest, Dated
	case separator != '/' || s.DayFirst == s.MonthFirst:
		return notDigits, 0, 0, nil, 0
	case s.MonthFirst:
		day, month = month, day
		traits = ShowsMonthFirst
	}
	if day <= months {
		traits = Ambiguous
	}
	if day == month {
		traits = 0
	}
	return year, month, day, rest, traits | Dated
}

// shortMonth returns the number of the month whose three letters, and a slash, text starts with, or 0.
func shortMonth(text []byte) int {
	const names = "Jan/Feb/Mar/Apr/May/Jun/Jul/Aug/Sep/Oct/Nov/Dec/"
	// The sum of the second and the third letter differs for each name.
	const bySum = "\x00\x07\x04\x06\x00\x0b\x00\x02\x0c\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x03\x00\x09\x00\x0a\x00\x00\x05\x00\x08\x00\x00\x00"
	month := int(bySum[int(text[1]+text[2])%len(bySum)])
	if month == 0 || binary.LittleEndian.Uint32(text) != binary.LittleEndian.Uint32([]byte(names[4*month-4:4*month])) {
		return 0
	}
	return month
}

// quickClock reads what follows a date: nothing, or 15:04 with seconds, a fraction, and PM or a zone.
// It returns the seconds since midnight less the offset of any zone, and the trait Zoned or Zoneless.
func quickClock(text []byte) (seconds int, fraction []byte, zoned Traits, ok bool) {
	if len(text) < len(" 3:04") {
		return 0, nil, Zoneless, len(text) == 0
	}
	hour, digits := oneOrTwoDigits(text[1:])
	if text[0] != 'T' && text[0] != ' ' && text[0] != ':' || len(text) < digits+len(" :04") || text[1+digits] != ':' {
		return 0, nil, 0, false
	}
	minute, second := twoDigits(text[2+digits:]), 0
	text = text[4+digits:]
	if len(text) >= len(":05") && text[0] == ':' {
		second = twoDigits(text[1:])
		text = text[3:]
		if len(text) > 1 && text[0] == '.' && isDigit(text[1]) {
			end := skipDigits(text, 2)
			fraction = withoutTrailingZeros(text[1:end])
			text = text[end:]
		}
	}
	shift, ok := quickEnding(text, hour)
	zoned = Zoned
	if len(text) == 0 || len(text) == len(" PM") {
		zoned = Zoneless
	}
	return 3600*hour + 60*minute + second + shift, fraction, zoned, ok && uint(hour) < 24 && uint(minute) < 60 && uint(second) < 60
}

// quickEnding reads nothing, Z, AM, PM or an offset with its minutes, and gives the seconds that this adds to an hour.
func quickEnding(text []byte, hour int) (shift int, ok bool) {
	const noon = 12
	switch {
	case len(text) <= 1:
		return 0, len(text) == 0 || text[0] == 'Z'
	case len(text) == len(" PM"):
		afternoon := int(text[1] >> 4 & 1) // the bit in which A and P differ
		return 3600 * (hour%noon + noon*afternoon - hour), text[0] == ' ' && text[1] == "AP"[afternoon] && text[2] == 'M' && hour <= noon
	case len(text) != len("-07:00"):
		return 0, false
	case text[0] == ' ':
		text = text[1:]
	case text[3] != ':':
		return 0, false
	}
	hours, minutes := twoDigits(text[1:]), twoDigits(text[len(text)-2:])
	shift = 3600*hours + 60*minutes
	if text[0] == '+' {
		shift = -shift
	}
	return shift, (text[0] == '-' || text[0] == '+') && uint(hours) < 24 && uint(minutes) < 60
}
