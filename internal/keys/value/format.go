package value

import (
	"errors"
	"strings"
	"unicode/utf8"

	"gsort/internal/base/diag"
)

// A timeFormat is a compiled strptime format, in which each directive reads a single part of a time.
type timeFormat struct {
	letters string
	// shape is Yearless or Dateless if the format lacks a year or a date.
	shape Traits
	zone  timeZone
}

const simpleLetters = "YymdjbaHIMSfLpzsQ%"

// Each synonym is a letter, followed by its spelling in simpleLetters.
var synonyms = []string{"F%Y-%m-%d", "D%m/%d/%y", "T%H:%M:%S", "R%H:%M", "r%I:%M:%S %p", "c%a %b %d %H:%M:%S %Y", "x%m/%d/%y", "X%H:%M:%S",
	"e%d", "B%b", "h%b", "A%a", "k%H", "l%I", "N%f", "P%p", "Z%z", "n ", "t "}

func compileFormat(format string) (f timeFormat, err error) {
	if !utf8.ValidString(format) {
		return f, errors.New("the time format is not UTF-8")
	}
	for rest := format; rest != ""; {
		literal, directive, found := strings.Cut(rest, "%")
		f.letters += literal
		if !found {
			break
		}
		directive = strings.TrimLeft(directive, "-_0^:EO") // these only say how a part is written
		simple := spell(directive)
		if simple == "" {
			return f, diag.Errorf("invalid time format %s: use %%Y %%y %%m %%b %%d %%j %%a %%H %%I %%p %%M %%S %%f %%L %%z %%s %%Q %%F %%T and their like", diag.Quote(format))
		}
		f.letters += simple
		rest = directive[1:]
	}
	has := func(letters string) bool {
		return strings.ContainsFunc(letters, func(r rune) bool { return strings.Contains(f.letters, "%"+string(r)) })
	}
	switch {
	case !has("YymdjbHIMSsQ"):
		return f, diag.Errorf("the time format %s has no part of a time; write it as in %%d/%%m/%%Y", diag.Quote(format))
	case has("YysQ"):
	case has("mdjb"):
		f.shape = Yearless
	default:
		f.shape = Dateless
	}
	return f, nil
}

// spell returns the spelling in simpleLetters of the letter that starts a directive, or "" for an unknown letter.
func spell(directive string) string {
	if directive == "" {
		return ""
	}
	if strings.Contains(simpleLetters, directive[:1]) {
		return "%" + directive[:1]
	}
	for _, synonym := range synonyms {
		if synonym[0] == directive[0] {
			return synonym[1:]
		}
	}
	return ""
}

// A formatReader is a cursor that also keeps the parts that can be applied only after the whole time has been read.
type formatReader struct {
	cursor
	dayOfYear              int
	hasMeridiem, afternoon bool
}

func (f *timeFormat) parse(text []byte) (moment, Traits, bool) {
	r := formatReader{cursor: cursor{text: text, civil: newCivil()}}
	if len(text) > MaxBytes || !f.read(&r) || !r.done() {
		return moment{}, r.traits & AmbiguousZone, false
	}
	m, ok := r.moment(&f.zone)
	r.noteShape()
	return m, r.traits, ok
}

// read reads all parts of the format, and leaves the reader after them.
func (f *timeFormat) read(r *formatReader) bool {
	ok := true
	for i := 0; ok && i < len(f.letters); i++ {
		switch b := f.letters[i]; b {
		case '%':
			i++
			ok = r.part(f.letters[i], f.letters[i+1:])
		case ' ', '\t':
			r.skipSpaces()
		default:
			ok = r.skip(b)
		}
	}
	r.traits |= f.shape
	return ok && (!r.hasMeridiem || r.setMeridiem(r.afternoon)) && (r.dayOfYear == 0 || r.setDayOfYear(r.dayOfYear))
}

// part reads the part of a time that a letter stands for. rest is the format after the letter.
func (r *formatReader) part(letter byte, rest string) bool {
	if letter != 'f' {
		r.skipSpaces()
	}
	switch letter {
	case 'Y':
		return r.exactly(4, &r.year)
	case 'y':
		ok := r.exactly(2, &r.year)
		r.setShortYear(r.year)
		return ok
	case 'm':
		return r.upTo(2, &r.month)
	case 'b':
		return r.gluedName(monthNames, &r.month)
	case 'a':
		return r.gluedName(dayNames, new(int))
	case 'd':
		return r.upTo(2, &r.day)
	case 'j':
		return r.upTo(3, &r.dayOfYear) && r.dayOfYear > 0
	case 'H', 'I':
		return r.upTo(2, &r.hour)
	case 'M':
		return r.upTo(2, &r.minute)
	case 'S':
		ok := r.upTo(2, &r.second)
		if rest == "" || rest[0] != r.peek(0) {
			r.optionalFraction()
		}
		return ok
	case 'f':
		afterColon := r.peek(-1) == ':'
		ok := r.fractionDigits()
		if afterColon && len(r.fraction) < millisecondDigits {
			r.traits |= ShortFraction
		}
		return ok
	case 'L':
		n, digits := r.number(millisecondDigits)
		r.setMilliseconds(n)
		return digits > 0
	case 'Q':
		return r.millisecondsSince1970()
	case 'p':
		r.afternoon, r.hasMeridiem = r.meridiem()
		return r.hasMeridiem
	case 'z':
		return r.zone()
	case 's':
		return r.secondsSince1970(rest)
	}
	return r.skip('%')
}

// secondsSince1970 reads a Unix time. It also reads a fraction, unless the rest of the format starts with the decimal mark.
func (r *formatReader) secondsSince1970(rest string) bool {
	negative := r.skip('-')
	seconds, found := r.number(unixDigits) // a key has room for no more digits before 1970
	r.setUnixSeconds(seconds)
	if negative {
		r.setUnixSeconds(-seconds)
	} else if rest == "" || rest[0] != r.peek(0) {
		r.optionalFraction()
	}
	return found > 0
}

const millisecondDigits = 3

// millisecondsSince1970 reads a Unix time in milliseconds. Only a time after 1970 may have a fraction.
func (r *formatReader) millisecondsSince1970() bool {
	const perSecond = 1000
	negative := r.skip('-')
	count, found := r.number(unixDigits + millisecondDigits)
	var finer []byte
	if negative {
		count = -count
	} else {
		r.optionalFraction()
		finer = r.fraction
	}
	milliseconds := (count%perSecond + perSecond) % perSecond
	r.setUnixSeconds((count - milliseconds) / perSecond)
	r.setMilliseconds(milliseconds)
	r.fraction = append(r.fraction, finer...)
	return found > 0
}

// gluedName reads a name, or its first three letters if others follow them, as in 10OctT13.
func (r *formatReader) gluedName(names []string, into *int) bool {
	*into = r.name(names)
	if *into == 0 {
		short := cursor{text: r.text[:min(r.at+shortName, len(r.text))], at: r.at}
		*into = short.name(names)
		r.at = short.at
	}
	return *into != 0
}

// CheckTimeFormat returns an error if a format cannot be a Syntax's TimeFormat.
func CheckTimeFormat(format string) error {
	_, err := Syntax{Type: Time, TimeFormat: format}.Reader()
	return err
}
