// Package value reads text by what it means: as a time, a number, a size, an
// address, a version or a length. Each type has an exact comparison, and key
// bytes that compare in the same way.
package value

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"unicode/utf8"

	"gsort/internal/base/diag"
)

// The types.
const (
	Time   = "time"
	Number = "number"
	Size   = "size"
	IP     = "ip"
	Semver = "semver"
	Length = "length"
)

// Types returns the names of all types.
func Types() []string { return []string{Time, Number, Size, IP, Semver, Length} }

// MaxBytes is the length of the longest value, other than of a Length. It bounds the work and the memory for one key.
const MaxBytes = 64 << 10

// Every key starts with a byte between these two, which are left for what has no value.
const (
	BelowAll = 0x00
	AboveAll = 0xff
)

// A Syntax is a type, and what is known of how its values are written.
// A value that could be read in two ways is unreadable unless the Syntax chooses one.
type Syntax struct {
	Type                 string
	TimeFormat           string
	DayFirst, MonthFirst bool
	Decimal              byte
}

// Traits are what a value shows of how its column is written. An unreadable value may have them too.
type Traits uint16

// The traits.
const (
	ShowsPoint Traits = 1 << iota
	ShowsComma
	ShowsDayFirst
	ShowsMonthFirst
	// Ambiguous values have two readings. That of a number comes with the mark that is in doubt.
	Ambiguous
	HasPoint
	HasComma
	// Unscaled numbers are the same under either decimal mark, and not zero.
	Unscaled
	// A time has one of these three.
	Dated
	Yearless
	Dateless
	// A Yearless time may be in the first or the last month.
	January
	December
	ShortYear
	OpenBracket
)

// A Reader reads the values of one Syntax. They must have been trimmed. It is safe for concurrent use.
type Reader struct {
	// Quick is worth trying first.
	Quick Shortcut
	// Check tells whether a value can be read.
	Check func(text []byte) (Traits, bool)
	// AppendKey appends a value's key, or nothing if it cannot be read.
	AppendKey func(dst, text []byte) ([]byte, bool)
	// Compare is for values that can be read.
	Compare func(a, b []byte) int
}

// A parsed is a value that has been read.
type parsed interface {
	moment | Decimal | address | version | int
}

func readerOf[V parsed](parse func([]byte) (V, Traits, bool), compare func(a, b V) int, appendKey func(V, []byte) []byte) Reader {
	return Reader{
		Check: func(text []byte) (Traits, bool) {
			_, traits, ok := parse(text)
			return traits, ok
		},
		AppendKey: func(dst, text []byte) ([]byte, bool) {
			v, _, ok := parse(text)
			if !ok {
				return dst, false
			}
			return appendKey(v, dst), true
		},
		Compare: func(a, b []byte) int {
			x, _, _ := parse(a)
			y, _, _ := parse(b)
			return compare(x, y)
		},
	}
}

// Reader returns the reader of the syntax.
func (s Syntax) Reader() (Reader, error) {
	r, err := s.plainReader()
	r.Quick = s.shortcut()
	return r, err
}

func (s Syntax) shortcut() Shortcut {
	switch {
	case s.Type == Time && s.TimeFormat == "":
		return s.quickTime
	case s.Type == Number:
		return decimalMark(s.Decimal).quickNumber
	case s.Type == Size:
		return decimalMark(s.Decimal).quickSize
	case s.Type == IP:
		return quickAddress
	case s.Type == Semver:
		return quickVersion
	}
	return noShortcut
}

func (s Syntax) plainReader() (Reader, error) {
	switch {
	case s.DayFirst && s.MonthFirst:
		return Reader{}, errors.New("the day and the month cannot both come first")
	case s.Decimal != 0 && s.Decimal != '.' && s.Decimal != ',':
		return Reader{}, errors.New("the decimal separator must be a point or a comma")
	}
	switch s.Type {
	case Time:
		if s.TimeFormat == "" {
			return readerOf(s.parseTime, moment.compare, moment.appendKey), nil
		}
		format, err := compileFormat(s.TimeFormat)
		return readerOf(format.parse, moment.compare, moment.appendKey), err
	case Number:
		return readerOf(decimalMark(s.Decimal).parseNumber, Decimal.Compare, Decimal.AppendKey), nil
	case Size:
		return readerOf(decimalMark(s.Decimal).parseSize, Decimal.Compare, Decimal.AppendKey), nil
	case IP:
		return readerOf(parseAddress, address.compare, address.appendKey), nil
	case Semver:
		return readerOf(parseVersion, version.compare, version.appendKey), nil
	case Length:
		return readerOf(countCharacters, cmp.Compare[int], appendLength), nil
	}
	return Reader{}, diag.Errorf("unknown type %s", diag.Quote(s.Type))
}

func countCharacters(text []byte) (int, Traits, bool) { return utf8.RuneCount(text), 0, true }

// appendLength appends a key of one byte for a small number, and of nine for a large one.
func appendLength(n int, dst []byte) []byte {
	const large = AboveAll - 1
	if n+1 < large {
		return append(dst, byte(n+1))
	}
	return binary.BigEndian.AppendUint64(append(dst, large), uint64(n))
}

// Suggest returns the type that would read a value, or nothing.
func Suggest(text []byte) string {
	// An address or a date can look like a number with digit groups.
	candidates := []string{IP, Number, Size, Time, Semver}
	i := slices.IndexFunc(candidates, func(name string) bool {
		reader, _ := Syntax{Type: name}.Reader() // these types exist
		traits, ok := reader.Check(Trim(text))
		return ok || traits&Ambiguous != 0
	})
	if i < 0 {
		return ""
	}
	return candidates[i]
}

// Trim removes the white space around a value, a byte-order mark before it, and quotes around it.
func Trim(text []byte) []byte {
	if len(text) == 0 || isPlain(text[0]) && isPlain(text[len(text)-1]) {
		return text
	}
	text = bytes.TrimSpace(bytes.TrimPrefix(text, []byte("\ufeff")))
	if last := len(text) - 1; last > 0 && text[0] == '"' && text[last] == '"' {
		return bytes.TrimSpace(text[1:last])
	}
	return text
}

func isPlain(b byte) bool { return b > '"' && b < utf8.RuneSelf }

// Missing tells whether trimmed text says that there is no value, in each of its fields if it has several.
func Missing(text []byte) bool {
	for len(text) > 0 && !isDigit(text[0]) {
		end := bytes.IndexAny(text, ",;|\t ")
		if end < 0 {
			return saysMissing(text)
		}
		if end > 0 && !saysMissing(text[:end]) {
			return false
		}
		text = text[end+1:]
	}
	return len(text) == 0
}

func saysMissing(text []byte) bool {
	return string(text) == "-" || isWord(text, "na") || isWord(text, "n/a") || isWord(text, "nan") || isWord(text, "null")
}

// isWord compares text in any case with a word in lower case.
func isWord(text []byte, word string) bool {
	if len(text) != len(word) {
		return false
	}
	for i, b := range text {
		if b != word[i] && (!isLetter(b) || b|lowerCase != word[i]) {
			return false
		}
	}
	return true
}

// lowerCase is the bit that makes an ASCII letter small.
const lowerCase = 0x20

func isDigit(b byte) bool { return b-'0' < 10 }

func isLetter(b byte) bool { return b|lowerCase-'a' < 26 }

func skipDigits(text []byte, at int) int {
	for at < len(text) && isDigit(text[at]) {
		at++
	}
	return at
}

// cutAny removes the first of the prefixes that text has.
func cutAny(text []byte, prefixes []string) ([]byte, bool) {
	for _, prefix := range prefixes {
		if len(text) >= len(prefix) && text[0] == prefix[0] && string(text[:len(prefix)]) == prefix {
			return text[len(prefix):], true
		}
	}
	return text, false
}

// spaces are those that people put within numbers and times. The last is the no-break space of the Western code pages.
var spaces = []string{" ", "\t", "\u00a0", "\u202f", "\u2009", "\xa0"}

func skipSpaces(text []byte) []byte {
	for more := true; more && len(text) > 0 && !isPlain(text[0]); {
		text, more = cutAny(text, spaces)
	}
	return text
}
