package keycheck

import (
	"bytes"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/internal/format/jsonl/jsonline"
	"gsort/internal/keys/value"
	"gsort/order"
)

const (
	showsMark  = value.ShowsPoint | value.ShowsComma
	showsOrder = value.ShowsDayFirst | value.ShowsMonthFirst
	shapes     = value.Dated | value.Yearless | value.Dateless
	newYear    = value.January | value.December
)

// A typedKey checks the values of one key.
type typedKey struct {
	index  int
	field  func(record []byte) []byte
	isJSON bool
	syntax value.Syntax
	// numbers reads JSON's numbers, whose decimal mark is always a point.
	reader, numbers value.Reader

	// witness is the value that settled the syntax, if one has.
	witness string
	// assumed is set if the sample had only numbers such as 1,200, all with one mark. Those are
	// in the same order under both readings, until one comes that has no such mark.
	assumed bool
	// usual has the traits of the values that have passed.
	usual sharedTraits
}

type sharedTraits struct{ bits atomic.Uint32 }

func (s *sharedTraits) get() value.Traits { return value.Traits(s.bits.Load()) }

// add returns the traits from before.
func (s *sharedTraits) add(t value.Traits) value.Traits { return value.Traits(s.bits.Or(uint32(t))) }

// newTypedKey takes a key that an order has taken.
func newTypedKey(index int, key order.Key, field func(record []byte) []byte) *typedKey {
	k := &typedKey{index: index, field: field, isJSON: key.Path != ""}
	if field == nil {
		k.field = func(record []byte) []byte { return record }
	}
	k.setSyntax(value.Syntax(key.Reading))
	return k
}

func (k *typedKey) setSyntax(s value.Syntax) {
	k.syntax = s
	k.reader, _ = s.Reader()
	s.Decimal = '.'
	k.numbers, _ = s.Reader()
}

// read returns a record's value, and whether it can be read or is missing.
func (k *typedKey) read(record []byte) (text []byte, traits value.Traits, ok bool) {
	text = k.field(record)
	isString := k.isJSON && len(text) > 0 && text[0] == '"'
	if isString {
		text = jsonline.Unquote(text)
	}
	if isString || !k.isJSON {
		if _, traits, ok := k.reader.Quick(nil, text); ok {
			return text, traits, true
		}
	}
	text = value.Trim(text)
	switch {
	case value.Missing(text):
		return text, 0, true
	case isString || !k.isJSON:
		traits, ok = k.reader.Check(text)
		return text, traits, ok
	}
	traits, ok = k.numbers.Check(text)
	if traits&(showsMark|value.Ambiguous) != 0 {
		traits = value.Unscaled // it says nothing of the strings
	}
	return text, traits, ok
}

// settle takes what the syntax leaves open from the first value that shows it.
func (k *typedKey) settle(records [][]byte) {
	s := k.syntax
	var seen value.Traits
	for _, record := range records {
		text, traits, _ := k.read(record)
		if seen&shapes == 0 {
			k.usual.add(traits & shapes)
		}
		seen |= traits
		if traits&(showsMark|showsOrder) != 0 && isOpen(s) {
			k.witness = string(text)
			s.DayFirst = traits&value.ShowsDayFirst != 0
			s.MonthFirst = traits&value.ShowsMonthFirst != 0
			s.Decimal = markOf(traits, value.ShowsPoint, value.ShowsComma)
			break
		}
	}
	if isOpen(s) && seen&value.Unscaled == 0 {
		s.Decimal = markOf(seen, value.HasPoint, value.HasComma)
		k.assumed = s.Decimal != 0
	}
	k.setSyntax(s)
}

func isOpen(s value.Syntax) bool { return s.Decimal == 0 && !s.DayFirst && !s.MonthFirst }

// markOf returns the mark whose trait there is, or 0 for both or neither.
func markOf(traits, point, comma value.Traits) byte {
	switch traits & (point | comma) {
	case point:
		return '.'
	case comma:
		return ','
	}
	return 0
}

// longestShown keeps a message to a line or two.
const longestShown = 80

func quoted(text []byte) diag.Text {
	if len(text) > longestShown {
		return diag.Textf("%s (of %d bytes)", diag.Quote(string(text[:longestShown])), len(text))
	}
	return diag.Quote(string(text))
}

const (
	useDecimal    = "state the decimal separator with --decimal=. or --decimal=,"
	useTimeFormat = "state the form with --time-format, such as %d/%m/%Y or %m/%d/%Y"
)

// fault returns why a value stops the sort, or nil.
func (k *typedKey) fault(text []byte, traits value.Traits, ok, badLast bool) error {
	switch {
	case k.assumed && k.breaksAssumption(traits):
		return diag.Errorf("%s comes after numbers such as 1%c200, which may have a fraction or a group of digits; %s", quoted(text), k.syntax.Decimal, useDecimal)
	case ok:
		return k.checkShape(text, traits)
	case traits&value.Ambiguous != 0 && k.syntax.Type == value.Time:
		return diag.Errorf("%s may start with its day or its month, and no date in the first megabyte tells; %s", quoted(text), useTimeFormat)
	case traits&value.Ambiguous != 0:
		return diag.Errorf("%s may have a fraction or a group of digits, and no number in the first megabyte tells; %s", quoted(text), useDecimal)
	case traits&showsOrder != 0 && k.witness != "":
		return diag.Errorf("%s has its day and its month the other way round than %s; %s", quoted(text), quoted([]byte(k.witness)), useTimeFormat)
	case traits&showsMark != 0 && k.witness != "":
		return diag.Errorf("%s has another decimal separator than %s; %s", quoted(text), quoted([]byte(k.witness)), useDecimal)
	case badLast:
		return nil
	}
	return diag.Errorf("%s %s; %s", quoted(text), k.unreadable(text, traits), useBadKeys)
}

func (k *typedKey) breaksAssumption(traits value.Traits) bool {
	if k.syntax.Decimal == '.' {
		return traits&(value.Unscaled|value.ShowsComma|value.HasComma) != 0
	}
	return traits&(value.Unscaled|value.ShowsPoint|value.HasPoint) != 0
}

// checkShape refuses a time that lacks a year or a date beside one that has it.
func (k *typedKey) checkShape(text []byte, traits value.Traits) error {
	shape := traits & shapes
	if shape == 0 || k.usual.add(shape)&shapes&^shape == 0 {
		return nil
	}
	return diag.Errorf("%s and an earlier time cannot be compared, as only one has a year or a date; to take one form alone, use --time-format and --bad-keys=last", quoted(text))
}

func (k *typedKey) unreadable(text []byte, traits value.Traits) diag.Text {
	what := map[string]string{value.Time: "a time", value.Number: "a number", value.Size: "a size", value.IP: "an IP address",
		value.Semver: "a semantic version (the letter V orders any version)"}[k.syntax.Type]
	other := value.Suggest(text)
	switch {
	case len(text) > value.MaxBytes:
		return diag.Textf("is too long for %s, which may have %d bytes", what, value.MaxBytes)
	case bytes.IndexByte(text, 0) >= 0:
		return diag.Textf("is not %s; if the file is UTF-16, use --csv or --tsv", what)
	case k.syntax.TimeFormat != "":
		return diag.Textf("is not a time of the form %s", diag.Quote(k.syntax.TimeFormat))
	case traits&showsMark != 0:
		return diag.Textf("is not %s with --decimal=%c", what, k.syntax.Decimal)
	case other != "" && other != k.syntax.Type:
		return diag.Textf("is not %s, but the type %s would read it", what, other)
	case k.syntax.Type == value.Time:
		return diag.Textf("is not a time in a known form; --time-format states another")
	}
	return diag.Textf("is not %s", what)
}

// note takes the traits of a value that has passed for usual. It returns a warning if they are new, and rest on a guess.
func (k *typedKey) note(text []byte, traits value.Traits) error {
	before := k.usual.add(traits)
	switch added := traits &^ before; {
	case added&value.ShortYear != 0:
		return diag.Errorf("warning: %s is taken to end in a year from 1969 to 2068; --time-format states another form", quoted(text))
	case added&value.OpenBracket != 0:
		return diag.Errorf("warning: %s lacks its closing bracket; if its zone is in the next field, make the key of both, as in -k 4,5:time", quoted(text))
	case added&newYear != 0 && (before|traits)&newYear == newYear:
		return diag.Errorf("warning: %s has no year, so all of January comes before December", quoted(text))
	}
	return nil
}
