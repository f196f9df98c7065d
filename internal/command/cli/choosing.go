package cli

import (
	"gsort/internal/base/diag"
	"gsort/internal/core"
	"gsort/internal/files/archive"
	"gsort/internal/files/guard"
	"gsort/internal/format/textfile"
)

var (
	countedThings = []string{"records", "keys"}
	keptRecords   = []string{"first", "last"}
)

func (c *command) setCount(value string) error {
	c.spec.Count = true
	c.spec.CountKeys = value == "keys"
	return oneOf("count", value, countedThings)
}

func (c *command) setKeep(value string) error {
	c.spec.KeepLast = value == "last"
	return oneOf("keep", value, keptRecords)
}

// addList leaves the list empty until all options have been checked.
func (c *command) addList(name string) error {
	c.listFiles = append(c.listFiles, name)
	c.spec.By.Lists = append(c.spec.By.Lists, "")
	return nil
}

func (c *command) readLists() (err error) {
	// An unfinished sort has its lists in its journal, so their files may have gone.
	isResumed := len(c.listFiles) > 0 && c.spec.Mode == core.InPlace && guard.HasJournal(c.spec.Inputs[0])
	for i, name := range c.listFiles {
		if c.spec.By.Lists[i], err = readList(name); err != nil && !isResumed {
			return err
		}
	}
	return nil
}

// readList returns a file's text in UTF-8, if it was UTF-16.
func readList(name string) (string, error) {
	f, _, err := guard.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close()
	start, all, err := archive.Sniff(f)
	if err != nil {
		return "", diag.File("cannot read", name, err)
	}
	if packed := archive.Format(start); packed != "" { // --decompress is only for the inputs
		return "", diag.Errorf("%s: it is in the %s format, and --list needs plain text", diag.Name(name), packed)
	}
	text, err := textfile.Open(all)
	if err == nil {
		err = text.ReadUpTo(longestList)
	}
	switch {
	case err != nil:
		return "", diag.File("cannot read", name, err)
	case !text.Ended:
		return "", diag.Errorf("%s: it is too long for --list", diag.Name(name))
	case len(text.Start) == 0:
		return "", diag.Errorf("%s: it is empty, and --list needs the values of a key", diag.Name(name))
	}
	return string(text.Start), nil
}
