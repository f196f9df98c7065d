// Package keycheck finds the records that typed keys or JSON paths would put in a
// wrong order, and settles from a sample how their dates and numbers are written.
package keycheck

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/format/jsonl/jsonline"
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
}

type pathKey struct {
	path  string
	field func(record []byte) []byte
}

// New returns the Checker of an order, or nil if that needs none. With badLast, unreadable records pass.
func New(format layout.Format, options order.Options, badLast bool) (*Checker, error) {
	o, err := order.New(options)
	if err != nil {
		return nil, err
	}
	c := &Checker{format: format, options: options, badLast: badLast}
	fields := o.KeyFields()
	for i, key := range options.ResolvedKeys() {
		if key.Path != "" {
			path, _, _ := jsonline.CutPath(key.Path) // the order has taken it
			c.paths = append(c.paths, pathKey{key.Path, path.Find})
		}
		if key.Reading.Type != "" && key.Reading.Type != order.AsLength {
			c.typed = append(c.typed, newTypedKey(i, key, fields[i]))
		}
	}
	if !options.JSON && len(c.typed) == 0 {
		return nil, nil
	}
	return c, nil
}

// WantsSample tells whether [Checker.Settle] has a use for one.
func (c *Checker) WantsSample() bool {
	for _, k := range c.typed {
		if k.syntax.Type != value.IP && k.syntax.Type != value.Semver {
			return true
		}
	}
	return len(c.paths) > 0
}

// Settle returns the options with what the sample shows, and a warning if it lacks a path. It must come before Inspect.
func (c *Checker) Settle(sample []byte) (_ order.Options, warning error) {
	var records [][]byte
	for record := range c.format.Records(sample) {
		record = c.format.Trim(record)
		if !c.options.JSON || jsonline.Check(record) == nil {
			records = append(records, record)
		}
	}
	options := c.options
	options.Keys = slices.Clone(options.Keys)
	for _, k := range c.typed {
		k.settle(records)
		options.Keys[k.index].Reading = order.Reading(k.syntax)
	}
	for _, k := range c.paths {
		warning = cmp.Or(warning, k.doubt(records))
	}
	return options, warning
}

func (k pathKey) doubt(records [][]byte) error {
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

// Inspect is a diag.Inspector.
func (c *Checker) Inspect(data []byte) (warning, fault diag.Finding) {
	at := 0
	for whole := range c.format.ManyRecords(data) {
		doubt, err := c.check(c.format.Trim(whole), warning.Err == nil)
		if err != nil {
			return warning, diag.Finding{At: at, Err: err}
		}
		if doubt != nil {
			warning = diag.Finding{At: at, Err: doubt}
		}
		at += len(whole)
	}
	return warning, fault
}

func (c *Checker) check(record []byte, mayDoubt bool) (doubt, err error) {
	if c.options.JSON {
		if err := jsonline.Check(record); err != nil {
			return nil, c.explainJSON(record, err)
		}
		if err := c.checkLengths(record); err != nil {
			return nil, err
		}
	}
	for _, k := range c.typed {
		text, traits, ok := k.read(record)
		if ok && traits&^k.usual.get() == 0 {
			continue
		}
		if err := k.fault(text, traits, ok, c.badLast); err != nil {
			return nil, err
		}
		if ok && mayDoubt && doubt == nil {
			doubt = k.note(text, traits)
		}
	}
	return doubt, nil
}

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

// checkLengths refuses keys that would be ordered by their kind alone.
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
