package log

import (
	"bytes"

	"gsort/internal/keys/value"
)

// A form is one way to write a time.
type form struct {
	// format is the value of --time-format that states the form. It is empty for the forms of the type time.
	format   string
	scanner  *value.TimeScanner
	isStated bool
}

// The dates of glog, and of HDFS and MySQL. Without separators, only their full length tells them from other numbers.
const glogDate, compactDate = "%m%d", "%y%m%d"

func usualForms(zone string) ([]form, error) {
	return newForms([]string{"", "%y/%m/%d", "%d/%m/%y", "%m/%d/%y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y",
		"%y-%m-%d", "%d-%m-%y", "%m-%d-%y", "%m-%d", "%m/%d", "%d/%m", "%m.%d", "%d.%m", glogDate, compactDate}, zone, false)
}

func statedForms(formats []string, zone string) ([]form, error) { return newForms(formats, zone, true) }

func newForms(formats []string, zone string, isStated bool) (forms []form, err error) {
	for _, format := range formats {
		scanner, err := value.NewTimeScanner(format, zone)
		if err != nil {
			return nil, err
		}
		forms = append(forms, form{format, scanner, isStated})
	}
	return forms, nil
}

// A class says how much a time tells. The higher classes are trusted more.
type class int

const (
	notATime class = iota
	dateAlone
	timeOfDay
	unixTime
	dateAndTime
)

// read returns the class of the time that text starts with.
func (f *form) read(text []byte, stamp *value.Stamp) class {
	// Numbers outside these ticks, from 1995 to 2100, are rarely times.
	const firstLikely, lastLikely = 2 * 788_918_400, 2 * 4_102_444_800
	isGuessed := !f.isStated && f.format != ""
	switch {
	case isGuessed && !f.fits(text), !f.scanner.Scan(text, stamp):
		return notATime
	case stamp.Traits&value.Dateless != 0:
		return timeOfDay
	case stamp.Traits&value.UnixTime != 0:
		if stamp.Ticks < firstLikely || stamp.Ticks > lastLikely || stamp.Length < len(text) && isLetter(text[stamp.Length]) {
			return notATime
		}
		return unixTime
	case stamp.HasClock:
		return dateAndTime
	case f.isStated:
		return dateAlone
	case stamp.Length == len("20060102150405") && leadingDigits(text) == stamp.Length:
		return dateAndTime
	case stamp.Traits&value.Dated != 0 && stamp.Length >= len("2006-01-02"):
		return dateAlone
	}
	return notATime
}

// fits tells cheaply whether text may be in a form that is guessed.
func (f *form) fits(text []byte) bool {
	digits := leadingDigits(text)
	if f.format == glogDate || f.format == compactDate {
		return digits == len(f.format)
	}
	return digits > 0 && digits <= 2 && digits < len(text) && text[digits] == f.format[len("%d")]
}

func leadingDigits(text []byte) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// A timeLayout is where the times of one input stand, and how they are written.
type timeLayout struct {
	place place
	// key, if set, replaces the place.
	key   func(line []byte) []byte
	form  *form
	class class
	// isOfRequests is set for a web server's access log, whose time stands before the request however many fields come first.
	isOfRequests bool

	// first is the time of the first entry, and firstLine the number of its line after any header.
	first       value.Stamp
	firstLine   int
	hasYearless bool
}

// find reads a line's time into stamp, and tells whether the line has one, and so starts an entry.
func (l *timeLayout) find(line []byte, stamp *value.Stamp) bool {
	switch {
	case len(line) == 0:
		return false
	case l.key != nil:
		return l.form.read(keyText(l.key, line), stamp) == l.class
	case l.place.label != "":
		return l.form.read(afterLabel(line, l.place.label), stamp) == l.class
	case l.place == place{} && (isDigit(line[0]) || isLetter(line[0])):
		return l.form.read(line, stamp) == l.class
	case !l.place.indented && (line[0] == '\t' || l.place.field == 0 && line[0] == ' '):
		return false
	}
	for at, place := range starts(line[:min(len(line), reach)]) {
		if place.field > l.place.field && !l.isOfRequests {
			break
		}
		mayBeShifted := l.isOfRequests && place.opener == l.place.opener
		if (place == l.place || mayBeShifted) && l.form.read(line[at:], stamp) == l.class && (place == l.place || precedesRequest(line[at+stamp.Length:])) {
			return true
		}
	}
	return false
}

// precedesRequest tells whether the text after a time is that of an access log.
func precedesRequest(after []byte) bool { return bytes.HasPrefix(after, []byte(`] "`)) }

func keyText(key func(line []byte) []byte, line []byte) []byte {
	return withoutOpeners(value.Trim(key(bytes.TrimSuffix(line, []byte{'\n'}))))
}
