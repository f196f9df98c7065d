package value

import "encoding/binary"

// parseCommonTime reads the two forms that most logs have, by their fixed places. It leaves all else to parseAnyTime.
func parseCommonTime(text []byte) (moment, bool) {
	const iso, web = "2006-01-02T15:04:05", "[02/Jan/2006:15:04:05 -0700]"
	var c cursor
	switch {
	case len(text) >= len(iso) && len(text) <= MaxBytes && text[4] == '-' && text[7] == '-' && (text[10] == 'T' || text[10] == ' '):
		c.year = 100*twoDigits(text) + twoDigits(text[2:])
		c.month = twoDigits(text[5:])
		c.day = twoDigits(text[8:])
		c.text = text[11:]
	case len(text) == len(web) && text[0] == '[' && text[3] == '/' && text[7] == '/' && text[12] == ':' && text[27] == ']':
		c.day = twoDigits(text[1:])
		c.month = shortMonth(text[4:])
		c.year = 100*twoDigits(text[8:]) + twoDigits(text[10:])
		c.text = text[13:27]
	default:
		return moment{}, false
	}
	if c.year < 0 || !c.fixedClock() {
		return moment{}, false
	}
	return c.moment()
}

// twoDigits returns a number that stays negative in any year if they are none.
func twoDigits(text []byte) int {
	const notDigits = -10_000
	tens, ones := text[0]-'0', text[1]-'0'
	if tens > 9 || ones > 9 {
		return notDigits
	}
	return 10*int(tens) + int(ones)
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

// fixedClock reads all of 15:04:05, a fraction, and Z or an offset with its minutes.
func (c *cursor) fixedClock() bool {
	const clock = "15:04:05"
	text := c.text
	c.hour = twoDigits(text)
	c.minute = twoDigits(text[3:])
	c.second = twoDigits(text[6:])
	if text[2] != ':' || text[5] != ':' || c.hour|c.minute|c.second < 0 {
		return false
	}
	c.at = len(clock)
	c.optionalFraction()
	zone := text[c.at:]
	switch {
	case len(zone) <= 1:
		return len(zone) == 0 || zone[0] == 'Z'
	case len(zone) != len("-07:00"):
		return false
	case zone[0] == ' ':
		zone = zone[1:]
	case zone[3] != ':':
		return false
	}
	hours, minutes := twoDigits(zone[1:]), twoDigits(zone[len(zone)-2:])
	c.offset = 3600*hours + 60*minutes
	if zone[0] == '-' {
		c.offset = -c.offset
	}
	return (zone[0] == '-' || zone[0] == '+') && uint(hours) < 24 && uint(minutes) < 60
}
