package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"gsort/internal/npy"
	"gsort/internal/sys"
	"gsort/order"
)

// addKey takes a value of -k, which is a text key, a binary key, a column's name, or a file.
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
	case c.line.has("csv", "tsv", "npy") || textErr != nil && c.sortsNPYInPlace():
		c.spec.Keys = append(c.spec.Keys, value)
	case textErr != nil && binaryErr == nil && c.spec.Program != "sort":
		return errors.Join(textErr, errors.New("a binary key needs --record-size"))
	case textErr != nil:
		return textErr
	default:
		c.spec.Text.Keys = append(c.spec.Text.Keys, key)
	}
	return nil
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

func isNPY(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := sys.Open(name, os.O_RDONLY, 0)
	if err != nil {
		return false
	}
	defer f.Close()
	start := make([]byte, len(npy.Magic))
	_, err = io.ReadFull(f, start)
	return err == nil && string(start) == npy.Magic
}
