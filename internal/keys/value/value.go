// Package value reads text by what it means: as a time, a number, a size, an address and so on.
// Each type has an exact comparison, and key bytes that compare in the same way.
//
// A type is one file, which declares its [Type], and one row of the table in types.go. A [Syntax] adds the
// options of one key to a type, and makes the [Reader] of bare values and the [FieldReader] of fields in records.
package value

import (
	"errors"

	"gsort/internal/base/diag"
)

// Revision identifies the order that this package gives to values. A journal keeps it, so that runs that were sorted
// under another revision are sorted afresh. Raise it whenever the order of any value changes, which includes
// a value becoming readable or missing. The release ac15515 counts as revision 0.
//
// A value that has been readable must stay readable, because a recovered sort does not check its records again.
// To refuse such a value, add a [Conflict] to its type.
const Revision uint64 = 1

// MaxBytes is the size of the longest readable value, unless the type reads any text. It bounds the work and the memory for one key.
const MaxBytes = 64 << 10

// The key of every value starts with a byte between these two. They are reserved for missing and unreadable values.
const (
	BelowAll = 0x00
	AboveAll = 0xff
)

// A Syntax is a type, and what is known of how its values are written. Its fields are those of order.Reading.
// A value that could be read in two ways is unreadable unless the Syntax chooses a reading.
type Syntax struct {
	Type                 string
	TimeFormat           string
	DayFirst, MonthFirst bool
	Decimal              byte
	TimeZone             string
	List                 string
}

// IsOpen reports whether the syntax leaves its type's [Choice] open.
func (s Syntax) IsOpen() bool { return s.Decimal == 0 && !s.DayFirst && !s.MonthFirst }

// SettledBy returns the syntax with the reading that a value with these traits shows.
func (s Syntax) SettledBy(traits Traits) Syntax {
	s.DayFirst = traits&ShowsDayFirst != 0
	s.MonthFirst = traits&ShowsMonthFirst != 0
	switch {
	case traits&ShowsPoint != 0:
		s.Decimal = '.'
	case traits&ShowsComma != 0:
		s.Decimal = ','
	}
	return s
}

// A Reader reads the values of one Syntax, which must have been trimmed. It is safe for concurrent use.
type Reader struct {
	// Quick reads the commonest forms faster than Check and AppendKey do.
	Quick Shortcut
	// Check returns a value's traits, and whether the value can be read.
	Check func(text []byte) (Traits, bool)
	// AppendKey appends a value's key, or nothing if the value cannot be read.
	AppendKey func(dst, text []byte) ([]byte, bool)
	// Compare is the exact comparison of two readable values.
	Compare func(a, b []byte) int
}

// Reader returns the reader of the syntax, or an error if its type is unknown or an option is invalid.
func (s Syntax) Reader() (Reader, error) {
	t, found := Lookup(s.Type)
	switch {
	case !found:
		return Reader{}, diag.Errorf("unknown type %s", diag.Quote(s.Type))
	case s.DayFirst && s.MonthFirst:
		return Reader{}, errors.New("the day and the month cannot both come first")
	case s.Decimal != 0 && s.Decimal != '.' && s.Decimal != ',':
		return Reader{}, errors.New("the decimal separator must be a point or a comma")
	}
	return t.newReader(s)
}

// readerOf builds a Reader from the functions of a type whose parsed values are of the Go type V.
func readerOf[V any](quick Shortcut, parse func([]byte) (V, Traits, bool), compare func(a, b V) int, appendKey func(V, []byte) []byte) Reader {
	return Reader{
		Quick: quick,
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
