package cli

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"gsort/internal/engine/journal"
	"gsort/internal/format/npy"
	"gsort/internal/keys/columns"
	"gsort/internal/keys/value"
	"gsort/order"
)

// addKey takes a value of -k, which is a text key, a binary key, a column's name, a path, or a file.
func (c *command) addKey(value string) error {
	key, textErr := order.ParseKey(value)
	field, binaryErr := order.ParseField(value)
	switch isBinary := c.line.has("type", "record-size"); {
	case isBinary && binaryErr == nil:
		c.spec.Fields = append(c.spec.Fields, field)
	case (textErr != nil || isBinary) && c.isFileToSort(value):
		c.keyFile = value
	case isBinary:
		return binaryErr
	case c.line.has("csv", "tsv", "npy") || c.sortsNPYInPlace():
		c.spec.Keys = append(c.spec.Keys, value)
	case c.line.has("jsonl"):
		c.spec.Keys = append(c.spec.Keys, value)
		_, err := columns.PathKey(value)
		return err
	case textErr != nil && (c.line.has("header", "header-prefix") || binaryErr != nil && columns.IsPosition(value)):
		return c.addOwnKey(value)
	case textErr != nil && binaryErr == nil && c.spec.Program != "sort":
		return errors.Join(textErr, errors.New("a binary key needs --record-size"))
	case textErr != nil:
		return errors.Join(textErr, c.adviceOnKey(value))
	default:
		c.spec.Text.Keys = append(c.spec.Text.Keys, key)
	}
	return nil
}

// addOwnKey takes a key of plain text in the form WHERE:HOW, which may have to wait for the header.
func (c *command) addOwnKey(value string) error {
	c.spec.Keys = append(c.spec.Keys, value)
	c.spec.KeysAfter = append(c.spec.KeysAfter, len(c.spec.Text.Keys))
	if c.line.has("header", "header-prefix") {
		return nil
	}
	_, err := new(columns.Table).Key(value)
	return err
}

// adviceOnKey names the option that would make sense of an invalid key, if there is one.
func (c *command) adviceOnKey(value string) error {
	_, hasType := columns.HasType(value)
	_, pathErr := columns.PathKey(value)
	switch {
	case c.spec.Program == "sort":
	case pathErr == nil && len(value) > 1 && (value[1] < '0' || value[1] > '9'):
		return errors.New("a path needs --jsonl")
	case hasType && (value[0] < '0' || value[0] > '9'):
		return errors.New("a column's name needs --header, --header-prefix, --csv or --tsv")
	}
	return nil
}

// checkReadings refuses an invalid time format, and an option that no key's type takes, since it would be ignored.
func (c *command) checkReadings() error {
	for _, format := range c.spec.TimeFormats {
		if err := value.CheckTimeFormat(format); err != nil {
			return err
		}
	}
	if len(c.spec.TimeFormats) > 0 {
		if err := c.needKeyFor("--time-format", func(t *value.Type) bool { return t.TakesTimeOptions }); err != nil {
			return err
		}
	}
	if c.spec.Decimal != 0 {
		return c.needKeyFor("--decimal", func(t *value.Type) bool { return t.TakesDecimal })
	}
	return nil
}

// needKeyFor fails unless some key has a type that takes the option.
func (c *command) needKeyFor(option string, takes func(*value.Type) bool) error {
	for _, spec := range c.spec.Keys {
		if name, ok := columns.HasType(spec); ok && takes(value.TypeOf(name)) {
			return nil
		}
	}
	names := value.Names(takes)
	return usage("%s applies only to a key of the type %s, such as -k 1:%s", option, alternatives(names), names[0])
}

func (c *command) addObsoleteKey(value string) error {
	start, end, _ := strings.Cut(value, "\x00")
	key, err := order.ParseObsoleteKey(start, end)
	c.obsolete = append(c.obsolete, len(c.spec.Text.Keys))
	c.spec.Text.Keys = append(c.spec.Text.Keys, key)
	return err
}

// isFileToSort tells whether an invalid key means "sort this file in place".
// Where keys are names, a file that happens to share one must not be taken.
func (c *command) isFileToSort(value string) bool {
	if info, err := os.Stat(value); err != nil || !info.Mode().IsRegular() {
		return false
	}
	if c.spec.Program == "sort" || c.keyFile != "" || len(c.line.operands) > 0 || c.line.has("files0-from") {
		return false
	}
	switch extension := strings.ToLower(filepath.Ext(value)); {
	case strings.HasSuffix(value, ":") && (columns.IsPosition(value) || c.line.has("header", "header-prefix")):
		return false
	case c.line.has("jsonl"):
		_, err := columns.PathKey(value)
		return err != nil
	case c.line.has("csv", "tsv"):
		return extension == ".csv" || extension == ".tsv"
	case c.line.has("npy") || c.sortsNPYInPlace():
		return isNPY(value)
	}
	return true
}

func (c *command) sortsNPYInPlace() bool {
	if len(c.line.operands) > 0 {
		return c.line.has("in-place") && isNPY(c.line.operands[0])
	}
	for _, use := range c.line.uses {
		if use.long == "key" && c.spec.Program != "sort" && isNPY(use.value) {
			return true
		}
	}
	return false
}

// isNPY tells whether a file is a .npy array, also while a sort in place has a seal over its first bytes.
func isNPY(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	start, err := journal.OriginalStart(name, len(npy.Magic))
	return err == nil && string(start) == npy.Magic
}
