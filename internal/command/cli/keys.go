package cli

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/format/formats"
	"gsort/order"
)

// addKey takes a value of -k, which is a key in the syntax of the format, or a file to sort in place.
func (c *command) addKey(value string) error {
	kind := c.kindForKeys()
	if c.isFileToSort(value, kind) {
		c.keyFile = value
		return nil
	}
	c.spec.By.Keys = append(c.spec.By.Keys, value)
	return c.checkKey(value, kind)
}

func (c *command) addPer(value string) error {
	c.spec.By.Per = append(c.spec.By.Per, value)
	if kind := c.kindForKeys(); !kind.Takes.Has(format.Times) { // there, -k has another meaning
		return c.checkKey(value, kind)
	}
	return nil
}

// checkKey reports a fault of a key that shows before any input is read.
func (c *command) checkKey(value string, kind *format.Kind) error {
	if kind.CheckKey == nil {
		return nil
	}
	err := kind.CheckKey(value, c.line.has("header", "header-prefix"))
	if errors.As(err, new(format.UnknownKey)) && c.spec.Program != "sort" {
		return errors.Join(err, adviceOnKey(value))
	}
	return err
}

// kindForKeys returns the stated format, or else the one that a file which is to be sorted in place shows by itself.
func (c *command) kindForKeys() *format.Kind {
	switch {
	case c.kindOption != "":
		return c.kind
	case len(c.line.operands) > 0 && c.line.has("in-place"):
		return cmp.Or(kindOfFile(c.line.operands[0]), c.kind)
	case len(c.line.operands) > 0 || c.spec.Program == "sort":
		return c.kind
	}
	for _, use := range c.line.uses {
		if use.long != "key" || format.IsSortKey(use.value) {
			continue
		}
		if kind := kindOfFile(use.value); kind != nil {
			return kind
		}
	}
	return c.kind
}

// adviceOnKey names the option that would make sense of an unknown key, if there is one.
func adviceOnKey(value string) error {
	for _, kind := range formats.All() {
		if kind.Claims == nil {
			continue
		}
		if advice := kind.Claims(value); advice != nil {
			return advice
		}
	}
	return nil
}

// isFileToSort tells whether a value of -k means "sort this file in place".
// Where keys are names, a file that happens to share one must not be taken.
func (c *command) isFileToSort(value string, kind *format.Kind) bool {
	if c.spec.Program == "sort" || c.keyFile != "" || len(c.line.operands) > 0 || c.line.has("files0-from") ||
		kind.MayBeFile == nil || !kind.MayBeFile(value) {
		return false
	}
	if strings.HasSuffix(value, ":") && (columns.IsPosition(value) || c.line.has("header", "header-prefix")) {
		return false
	}
	if kind.Magic != "" {
		return kindOfFile(value) == kind
	}
	info, err := os.Stat(value)
	return err == nil && info.Mode().IsRegular()
}

// addObsoleteKey takes +POS1 -POS2, and adds the value of -k that says the same.
func (c *command) addObsoleteKey(value string) error {
	if kind := c.kindForKeys(); c.kindOption == "" && !kind.Takes.Has(format.ObsoleteKeys) {
		return usage("the file is %s, and keys of the form +POS do not apply to it", kind.Noun)
	}
	start, end, _ := strings.Cut(value, "\x00")
	key, err := order.ParseObsoleteKey(start, end)
	c.obsolete = append(c.obsolete, len(c.spec.By.Keys))
	c.spec.By.Keys = append(c.spec.By.Keys, modernSpelling(key))
	return err
}

func modernSpelling(key order.Key) string {
	text := strconv.Itoa(key.Start.Field)
	if key.Start.Char > 1 {
		text += "." + strconv.Itoa(key.Start.Char)
	}
	text += (key.Flags &^ order.EndBlanks).String()
	if key.End.Field == 0 {
		return text
	}
	text += "," + strconv.Itoa(key.End.Field)
	if key.End.Char > 0 {
		text += "." + strconv.Itoa(key.End.Char)
	}
	return text + (key.Flags & order.EndBlanks).String()
}

// sortOptions returns the order as far as GNU sort's own options give it, and whether there are other keys too.
func (c *command) sortOptions() (options order.Options, hasOwnKeys bool) {
	options = format.TextOptions(c.spec.By)
	keys := slices.Concat(c.spec.By.Per, c.spec.By.Keys)
	if len(keys) == 0 || c.kindForKeys().Name != order.Lines {
		return options, len(keys) > 0 && c.spec.By.RecordSize == 0
	}
	for _, text := range keys {
		if key, err := order.ParseKey(text); err == nil {
			options.Keys = append(options.Keys, key)
		}
	}
	return options, len(options.Keys) < len(keys)
}
