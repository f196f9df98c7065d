// Package locale asks the C library how a locale classifies bytes, writes
// numbers and months, and collates. It needs no C compiler.
package locale

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
)

// Names holds the locale of each category that affects order. Empty means C.
type Names struct{ Collate, Ctype, Numeric, Time string }

// A Locale is the facts that sorting needs.
type Locale struct {
	Names                   Names
	Blank, Alnum, Printable [256]bool
	Upper                   [256]byte
	UTF8                    bool
	Decimal                 byte
	Thousands               int  // a byte, or -1
	WideThousands           bool // the separator has several bytes, so it is not recognised
	Months                  [12]string
	Collator                *Collator // nil for byte order

	handle uintptr
}

// Errors of [FromEnvironment] and [Open].
var (
	ErrNotInstalled = errors.New("failed to set locale")
	ErrNoLibrary    = errors.New("this build cannot reach the C library, so it orders as in the C locale")
)

var opened sync.Map // Names → *Locale

func newC() *Locale {
	l := &Locale{Decimal: '.', Thousands: -1,
		Months: [12]string{"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"}}
	for b := range 256 {
		l.Upper[b] = byte(b)
		if b >= 'a' && b <= 'z' {
			l.Upper[b] -= 'a' - 'A'
		}
		l.Blank[b] = b == ' ' || b == '\t'
		l.Alnum[b] = b >= '0' && b <= '9' || l.Upper[b] >= 'A' && l.Upper[b] <= 'Z'
		l.Printable[b] = b >= ' ' && b <= '~'
	}
	return l
}

func categoryName(category string) string {
	name := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_"+category), os.Getenv("LANG"))
	if name == "C" || name == "POSIX" {
		return ""
	}
	return name
}

// FromEnvironment returns the locale that setlocale(LC_ALL, "") would choose.
// As there, one category that is not installed makes all of them C; the error
// then comes with the C locale.
func FromEnvironment() (*Locale, error) {
	names := Names{categoryName("COLLATE"), categoryName("CTYPE"), categoryName("NUMERIC"), categoryName("TIME")}
	if names == (Names{}) {
		return Open(names)
	}
	c, err := library()
	if err != nil {
		return withoutLibrary(names)
	}
	handle := c.newLocale(allCategories, "", 0)
	if handle == 0 {
		return newC(), ErrNotInstalled
	}
	return load(c, names, handle), nil
}

// isC tells whether a locale is C in some encoding, such as C.UTF-8, which every C library orders by bytes.
func isC(name string) bool { return name == "" || strings.HasPrefix(name, "C.") }

// withoutLibrary returns the C locale, and ErrNoLibrary if the names ask for another order.
func withoutLibrary(names Names) (*Locale, error) {
	l := newC()
	encoding := strings.ToUpper(names.Ctype)
	l.UTF8 = strings.HasSuffix(encoding, ".UTF-8") || strings.HasSuffix(encoding, ".UTF8")
	// The classes of single bytes are the same in UTF-8 as in C.
	if isC(names.Collate) && isC(names.Numeric) && isC(names.Time) && (isC(names.Ctype) || l.UTF8) {
		return l, nil
	}
	return l, ErrNoLibrary
}

// Open returns the named locale.
func Open(names Names) (*Locale, error) {
	if names == (Names{}) {
		return newC(), nil
	}
	if l, ok := opened.Load(names); ok {
		return l.(*Locale), nil
	}
	c, err := library()
	if err != nil {
		return withoutLibrary(names)
	}
	var handle uintptr
	for category, name := range map[uintptr]string{
		collateCategory: names.Collate, ctypeCategory: names.Ctype, numericCategory: names.Numeric, timeCategory: names.Time,
	} {
		handle = c.newLocale(category, cmp.Or(name, "C"), handle)
		if handle == 0 {
			return nil, fmt.Errorf("%w: %s is not installed", ErrNotInstalled, name)
		}
	}
	return load(c, names, handle), nil
}

func load(c *libc, names Names, handle uintptr) *Locale {
	l := newC()
	l.Names = names
	l.handle = handle
	l.UTF8 = c.text(codesetItem, handle) == "UTF-8"
	for b := range uintptr(256) {
		// UTF-8 locales agree with C on single bytes, but for the Turkish i.
		if !l.UTF8 || b == 'i' {
			l.Blank[b] = int32(call(c.isblank, b, handle)) != 0
			l.Alnum[b] = int32(call(c.isalnum, b, handle)) != 0
			l.Printable[b] = int32(call(c.isprint, b, handle)) != 0
			l.Upper[b] = byte(call(c.toupper, b, handle))
		}
	}
	if decimal := c.text(decimalItem, handle); len(decimal) == 1 {
		l.Decimal = decimal[0]
	}
	thousands := c.text(thousandsItem, handle)
	l.WideThousands = len(thousands) > 1
	if len(thousands) == 1 {
		l.Thousands = int(thousands[0])
	}
	for month := range l.Months {
		l.Months[month] = c.text(firstMonthItem+uintptr(month), handle)
	}
	if !isC(names.Collate) && !c.collatesBytes(handle) {
		l.Collator = &Collator{libc: c, handle: handle}
	}
	opened.Store(names, l)
	return l
}

// Revision changes when the collation may have. It is never 0.
func (l *Locale) Revision() uint64 {
	revision := uint64(1)
	if c := l.Collator; c != nil {
		for _, b := range append(c.Transform([]byte("aA1-_ éßяω中")), c.version()...) {
			revision = revision*1099511628211 + uint64(b)
		}
	}
	return max(revision, 1)
}
