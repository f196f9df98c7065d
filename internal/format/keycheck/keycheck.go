// Package keycheck finds the records that typed keys or JSON paths would put in a
// wrong order, and settles from a sample how their dates and numbers are written.
package keycheck

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/keys/hint"
	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/value"
	"gsort/layout"
	"gsort/order"
)

// SampleBytes is how much of the input settles what the user has not stated.
const SampleBytes = 1 << 20

const useBadKeys = "to put such records last, use --bad-keys=last"

// A Checker checks the records of one order.
type Checker struct {
	format  layout.Format
	options order.Options
	badLast bool
	typed   []*typedKey
	paths   []pathKey
	// sample is a copy of what Settle was given. Advice must suit its values too.
	sample []byte
}

type pathKey struct {
	path  string
	field func(record []byte) []byte
}

// New returns the Checker of an order, or nil if the order needs no checks.
// With badLast, unreadable values pass, but ambiguous values still do not.
func New(format layout.Format, options order.Options, badLast bool) (*Checker, error) {
	o, err := order.New(options)
	if err != nil {
		return nil, err
	}
	c := &Checker{format: format, options: options, badLast: badLast}
	fields := o.KeyFields()
	for i, key := range options.ResolvedKeys() {
		if key.Path != "" {
			path, _, _ := jsonline.CutPath(key.Path) // order.New has checked the path
			c.paths = append(c.paths, pathKey{key.Path, path.Find})
		}
		if t, isTyped := value.Lookup(key.Reading.Type); isTyped && !t.ReadsAnyText {
			c.typed = append(c.typed, newTypedKey(i, key, fields[i]))
		}
	}
	if !options.JSON && len(c.typed) == 0 {
		return nil, nil
	}
	return c, nil
}

// WantsSample reports whether a sample of the input would give [Checker.Settle] anything to settle or to warn of.
func (c *Checker) WantsSample() bool {
	return len(c.paths) > 0 || slices.ContainsFunc(c.typed, func(k *typedKey) bool { return k.keyType.NeedsSample() })
}

// Settle returns the options with the readings that the sample shows, and a warning if no record of the sample has a key's path.
// Call Settle before Inspect, and sort by the options that it returns. For an order that is already fixed, do not call
// Settle: Inspect then refuses each value that the order's Readings leave open.
func (c *Checker) Settle(sample []byte) (_ order.Options, warning error) {
	c.sample = bytes.Clone(sample)
	records := c.records(c.sample)
	options := c.options
	options.Keys = slices.Clone(options.Keys)
	for _, k := range c.typed {
		k.settle(records, c.options.HasSeparator && c.options.Separator == ',')
		options.Keys[k.index].Reading = order.Reading(k.syntax)
	}
	for _, k := range c.paths {
		warning = cmp.Or(warning, k.warnIfAbsent(records))
	}
	return options, warning
}

// records returns the records of data that have keys, without their terminators.
func (c *Checker) records(data []byte) (records [][]byte) {
	for record := range c.format.Records(data) {
		record = c.format.Trim(record)
		if !c.options.JSON || jsonline.Check(record) == nil {
			records = append(records, record)
		}
	}
	return records
}

// adviceRecords is how many records of each part of the input advice looks at. It keeps an error under a second.
const adviceRecords = 50_000

// column returns the values that advice about a key has to suit: those of the sample,
// those at the start of data, and those from the faulty record at offset at.
func (c *Checker) column(k *typedKey, data []byte, at int) (column value.Column) {
	for _, part := range [][]byte{c.sample, data[:at], data[at:]} {
		count := 0
		for record := range c.format.Records(part) {
			if text, reader := k.reader.Open(k.field(c.format.Trim(record))); reader != nil {
				column = append(column, text)
			}
			count++
			if count == adviceRecords {
				break
			}
		}
	}
	return column
}

// warnIfAbsent returns a warning if none of the records has the path, which is then likely to be misspelled.
func (k pathKey) warnIfAbsent(records [][]byte) error {
	for _, record := range records {
		if k.field(record) != nil {
			return nil
		}
	}
	if len(records) == 0 {
		return nil
	}
	return diag.Errorf("warning: none of the first %d lines has %s", len(records), diag.Quote(k.path))
}

// Inspect returns the first record of data that deserves a warning, and the first that cannot be sorted.
// It is a diag.Inspector, and safe for concurrent use.
func (c *Checker) Inspect(data []byte) (warning, fault diag.Finding) {
	at := 0
	for whole := range c.format.ManyRecords(data) {
		guesses, err := c.check(c.format.Trim(whole), data, at)
		if err != nil {
			return warning, diag.Finding{At: at, Err: err}
		}
		// A sort shows only one warning about its records, so the first guess carries the later guesses.
		for _, guess := range guesses {
			if warning.Err == nil {
				warning = diag.Finding{At: at, Err: diag.Errorf("warning: %s", guess)}
			} else {
				warning.Err = diag.Errorf("%w. Also, %s", warning.Err, guess)
			}
		}
		at += len(whole)
	}
	return warning, fault
}

// Passes tells whether Inspect would find nothing in the records that the notes were taken of.
func (c *Checker) Passes(notes *hint.Notes) bool {
	for _, k := range c.typed {
		if k.index < len(notes.Traits) && notes.Traits[k.index]&^k.passed.get() != 0 {
			return false
		}
	}
	return !notes.IsDoubtful
}

// check returns the error of a record that cannot be sorted, or else the guesses that the record is the first to rest on.
// The record lies in data at offset at.
func (c *Checker) check(record, data []byte, at int) (guesses []diag.Text, err error) {
	if c.options.JSON {
		if err := jsonline.Check(record); err != nil {
			return nil, c.explainJSON(record, err)
		}
		if err := c.checkLengths(record); err != nil {
			return nil, err
		}
	}
	for _, k := range c.typed {
		field := k.field(record)
		traits, ok := k.reader.Check(field)
		if ok && traits&^k.passed.get() == 0 {
			continue
		}
		text, _ := k.reader.Open(field)
		column := func() value.Column { return c.column(k, data, at) }
		if err := k.fault(text, traits, ok, c.badLast, column); err != nil {
			return nil, err
		}
		if ok {
			guesses = append(guesses, k.pass(text, traits)...)
		}
	}
	return guesses, nil
}

// explainJSON adds advice to the error of a line that is not JSON. It returns nil if the line may go last.
func (c *Checker) explainJSON(record []byte, err error) error {
	start := bytes.TrimSpace(record)
	switch {
	case c.badLast || len(start) == 0:
		return nil
	case errors.Is(err, jsonline.ErrUnfinished) && len(start) == 1 || bytes.HasSuffix(start, []byte("},")):
		return diag.Errorf("%w; --jsonl needs one value a line, which jq -c . makes of indented JSON, and jq -c '.[]' of an array", err)
	}
	return diag.Errorf("%w; %s", err, useBadKeys)
}

// checkLengths refuses a JSON number, array or object that is too long for the order to look into.
func (c *Checker) checkLengths(record []byte) error {
	if len(record) <= value.MaxBytes {
		return nil
	}
	for _, k := range c.paths {
		if raw := k.field(record); len(raw) > value.MaxBytes && raw[0] != '"' {
			return diag.Errorf("the key %s is longer than %d bytes, as only a string may be; choose a part of it", diag.Quote(k.path), value.MaxBytes)
		}
	}
	return nil
}
