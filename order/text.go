package order

import (
	"bytes"
	"slices"

	"gsort/internal/csvcell"
	"gsort/internal/locale"
)

// Options describe an order of text, as sort's options do.
type Options struct {
	Keys []Key
	// Flags go to each key that has none of its own, or to the whole line if
	// there are no keys. Reverse also applies to the last-resort comparison.
	Flags Flags
	// Separator, if HasSeparator, separates fields; otherwise runs of blanks start them.
	Separator    byte
	HasSeparator bool
	// CSV takes fields from RFC 4180 records, without their quotes, and puts empty rows last. It needs a Separator.
	CSV bool
	// CSVEscape and CSVSkipSpaces are as Escape and SkipSpaces in a layout.Format. Skipped spaces are no part of a key.
	CSVEscape     byte `json:",omitempty"`
	CSVSkipSpaces bool `json:",omitempty"`
	// CSVUnquoted makes quotes ordinary characters, as in tab-separated files.
	CSVUnquoted bool `json:",omitempty"`
	// Stable leaves lines with equal keys alone, instead of comparing them whole as a last resort.
	Stable bool
	// Unique implies Stable; see [Order.Unique].
	Unique bool
	Locale Locale
	// Seed chooses the hash of Random keys.
	Seed uint64
}

// A Locale names the C library's locale for each category that affects order. Empty means C.
type Locale struct{ Collate, Ctype, Numeric, Time string }

// ResolvedKeys returns the keys with the flags that they inherit.
func (o Options) ResolvedKeys() []Key {
	keys := slices.Clone(o.Keys)
	if len(keys) == 0 && (o.Flags&^Reverse != 0 || o.CSV) {
		keys = []Key{{}}
	}
	for i := range keys {
		if keys[i].Flags == 0 {
			keys[i].Flags = o.Flags
			if o.Flags&Blanks != 0 {
				keys[i].Flags |= EndBlanks
			}
		}
	}
	return keys
}

// A textOrder holds what the levels of a text order share.
type textOrder struct {
	Options
	locale     *locale.Locale
	keys       []Key
	lastResort bool
	blank      [256]bool
	numbers    numberSyntax
	months     []monthName
	cells      csvcell.Dialect
}

// New returns an order of text. It fails if a key's flags conflict or a locale is not installed.
func New(options Options) (*Order, error) {
	l, err := locale.Open(locale.Names(options.Locale))
	if err != nil {
		return nil, err
	}
	t := &textOrder{Options: options, locale: l, keys: options.ResolvedKeys(), blank: l.Blank,
		numbers: numberSyntax{decimal: l.Decimal, thousands: l.Thousands}}
	t.blank['\n'] = true // it occurs only in NUL-terminated lines
	t.numbers.blank = &t.blank
	t.cells = csvcell.Dialect{Separator: options.Separator, Escape: options.CSVEscape, SkipSpaces: options.CSVSkipSpaces, Unquoted: options.CSVUnquoted}
	t.lastResort = len(t.keys) == 0 || !options.Stable && !options.Unique

	o := &Order{unique: options.Unique, text: t, options: &t.Options}
	for _, key := range t.keys {
		if err := key.Flags.check(); err != nil {
			return nil, err
		}
		field := t.fieldOf(key)
		for _, level := range t.levelsOf(key.Flags) {
			level = t.filtered(level, key.Flags)
			level.Field, level.Reverse = field, key.Flags&Reverse != 0
			o.levels = append(o.levels, level)
		}
	}
	if t.lastResort {
		level := t.collation()
		level.Reverse = options.Flags&Reverse != 0
		if options.CSV {
			level.Field = withoutCarriageReturn
		}
		o.levels = append(o.levels, level)
	}
	if options.CSV {
		o.levels[0] = t.emptyRowsLast(o.levels[0])
	}
	return o, nil
}

func (t *textOrder) collation() Level {
	if c := t.locale.Collator; c != nil {
		return Level{Compare: c.Compare, Encode: c.AppendKey, Lossy: true, Refine: c.AppendTieKey}
	}
	return Level{Compare: bytes.Compare}
}

func (t *textOrder) levelsOf(flags Flags) []Level {
	switch {
	case flags&Numeric != 0:
		return []Level{{Compare: t.numbers.compare, Encode: t.numbers.encode}}
	case flags&Human != 0:
		return []Level{{Compare: t.numbers.compareHuman, Encode: t.numbers.encodeHuman}}
	case flags&General != 0:
		return []Level{{Compare: t.numbers.compareGeneral, Encode: t.numbers.encodeGeneral}}
	case flags&Month != 0:
		return []Level{t.monthLevel()}
	case flags&Random != 0:
		return []Level{t.hashLevel(), t.collation()} // the second settles collisions
	case flags&Version != 0:
		return versionLevels()
	}
	return []Level{t.collation()}
}
