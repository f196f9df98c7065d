package order

import (
	"bytes"
	"slices"

	"gsort/internal/keys/csvcell"
	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/locale"
)

// Options describe an order of text, as sort's options do.
type Options struct {
	Keys []Key
	// Flags go to each key that has none of its own, or to the whole line if
	// there are no keys. Reverse also applies to the last-resort comparison.
	Flags Flags
	// Separator separates fields; without one, runs of blanks start them. Only a NUL separator needs HasSeparator.
	Separator    byte
	HasSeparator bool
	// CSV takes fields from RFC 4180 records, without their quotes, and puts empty rows last. It needs a Separator.
	CSV bool
	// CSVEscape and CSVSkipSpaces are as Escape and SkipSpaces in a layout.Format. Skipped spaces are no part of a key.
	CSVEscape     byte `json:",omitempty"`
	CSVSkipSpaces bool `json:",omitempty"`
	// CSVUnquoted makes quotes ordinary characters, as in tab-separated files.
	CSVUnquoted bool `json:",omitempty"`
	// JSON says that each line is a JSON value, and puts blank lines last. InvalidLast also puts there
	// those that are not valid, which takes time; without it they go anywhere.
	JSON, InvalidLast bool `json:",omitempty"`
	// Stable leaves lines with equal keys alone, instead of comparing them whole as a last resort.
	Stable bool
	// Unique implies Stable; see [Order.Unique].
	Unique bool
	// DistinctUnreadable orders the keys that a Reading cannot read, and invalid lines of JSON, by their text. Unique implies it.
	DistinctUnreadable bool `json:",omitempty"`
	Locale             Locale
	// Seed chooses the hash of Random keys.
	Seed uint64
}

// A Locale names the C library's locale for each category that affects order. Empty means C.
type Locale struct{ Collate, Ctype, Numeric, Time string }

// ResolvedKeys returns the keys with the flags that they inherit.
func (o Options) ResolvedKeys() []Key {
	keys := slices.Clone(o.Keys)
	if len(keys) == 0 && (o.Flags&^Reverse != 0 || o.CSV || o.JSON) {
		keys = []Key{{}}
	}
	for i := range keys {
		if keys[i].Reading.Type != "" {
			keys[i].Flags = (keys[i].Flags | o.Flags) & Reverse
		} else if keys[i].Flags == 0 {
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
	// fields has for each key what cuts it out, or nil for the whole line.
	fields []func(record []byte) []byte
	// ofKeys has the levels that come from keys, and isLast tells the records that go after all others, if there are any.
	ofKeys []keyLevel
	isLast func(record []byte) bool
}

// New returns an order of text. It fails if a key's flags conflict or a locale is not installed.
func New(options Options) (*Order, error) {
	options.HasSeparator = options.HasSeparator || options.Separator != 0
	l, err := locale.Open(locale.Names(options.Locale))
	if err != nil {
		return nil, err
	}
	t := &textOrder{Options: options, locale: l, keys: options.ResolvedKeys(), blank: l.Blank,
		numbers: numberSyntax{decimal: l.Decimal, thousands: l.Thousands}}
	t.blank['\n'] = true // it occurs only in NUL-terminated lines
	t.numbers.blank = &t.blank
	if options.JSON {
		t.numbers.decimal = '.'
		t.numbers.thousands = -1
	}
	t.cells = csvcell.Dialect{Separator: options.Separator, Escape: options.CSVEscape, SkipSpaces: options.CSVSkipSpaces, Unquoted: options.CSVUnquoted}
	t.lastResort = len(t.keys) == 0 || !options.Stable && !options.Unique

	o := &Order{unique: options.Unique, text: t, options: &t.Options}
	for _, key := range t.keys {
		levels, err := t.keyLevels(key)
		if err != nil {
			return nil, err
		}
		o.levels = append(o.levels, levels...)
	}
	if t.lastResort {
		level := t.collation()
		level.Reverse = options.Flags&Reverse != 0
		if options.CSV || options.JSON {
			level.Field = withoutCarriageReturn
		}
		o.levels = append(o.levels, level)
	}
	switch {
	case options.CSV:
		o.csv = o.options
		t.isLast = t.isEmptyRow
	case options.JSON && options.InvalidLast:
		t.isLast = isInvalidJSON
		o.levels = append(o.levels, t.invalidLevel()...)
	case options.JSON:
		t.isLast = jsonline.Blank
	}
	if t.isLast != nil {
		o.levels[0] = putLast(t.isLast, o.levels[0])
	}
	o.hints = t.hintsOf(o)
	return o, nil
}

func isInvalidJSON(line []byte) bool { return jsonline.Check(line) != nil }

func (o *Options) tellsUnreadableApart() bool { return o.Unique || o.DistinctUnreadable }

// invalidLevel keeps lines that have no keys to be equal in from being taken for equal.
func (t *textOrder) invalidLevel() []Level {
	if !t.tellsUnreadableApart() {
		return nil
	}
	return []Level{{Compare: bytes.Compare, Field: func(line []byte) []byte {
		if isInvalidJSON(line) {
			return line
		}
		return nil
	}}}
}

// keyLevels returns the levels of a key, and notes its field.
func (t *textOrder) keyLevels(key Key) (levels []Level, err error) {
	if err := key.Flags.check(); err != nil {
		return nil, err
	}
	var field func(record []byte) []byte
	switch {
	case key.Path != "":
		if field, err = pathField(key); err != nil {
			return nil, err
		}
	case key.Whole:
		field = t.columnField(key)
	default:
		field = t.fieldOf(key)
	}
	t.fields = append(t.fields, field)
	var typed *typedKey
	switch {
	case key.Reading.Type != "":
		typed, err = t.newTypedKey(key)
		levels = []Level{{Compare: typed.compare, Encode: typed.encode}}
	case key.Path != "" && key.Flags&^Reverse == 0:
		levels = []Level{jsonLevel(t.collation())}
	default:
		levels = t.levelsOf(key.Flags)
		if key.Flags&Blanks != 0 && (key.Whole || key.Path != "") {
			field = t.withoutLeadingBlanks(field)
		}
	}
	for i := range levels {
		levels[i] = t.filtered(levels[i], key.Flags)
		levels[i].Field = field
		levels[i].Reverse = key.Flags&Reverse != 0
		t.ofKeys = append(t.ofKeys, t.newKeyLevel(levels[i], len(t.fields)-1, typed))
	}
	return levels, err
}

func (t *textOrder) withoutLeadingBlanks(field func(record []byte) []byte) func(record []byte) []byte {
	return func(record []byte) []byte {
		text := field(record)
		return text[skip(&t.blank, text, 0):]
	}
}

// KeyFields returns for each of the resolved keys of a text order what cuts it out of a record, or nil for a
// whole line. For a key with a Path and no ordering letters, that gives the value's JSON, or nil if it is missing.
func (o *Order) KeyFields() []func(record []byte) []byte {
	if o.text == nil {
		return nil
	}
	return slices.Clone(o.text.fields)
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
