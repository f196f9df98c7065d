package cli

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/command/job"
	"gsort/internal/files/guard"
	"gsort/internal/format"
	"gsort/internal/keys/locale"
	"gsort/order"
)

// A command is a job in the making.
type command struct {
	spec job.Spec
	line commandLine
	// document, if set, makes what is printed instead of running a job.
	document func() string
	err      error

	locale    *locale.Locale
	localeErr error

	check                   byte // 'c', 'C' or 0
	merge, inPlace, recover bool
	keyFile                 string
	listFiles               []string
	obsolete                []int  // indexes of the keys given as +POS
	valueType               string // the name that --type has given
	// kind is the format that the options state, and kindOption is the option that does so, if any.
	kind       *format.Kind
	kindOption string

	output, compressProgram, randomSource, fileList *string
}

func incompatible(options string) error { return fmt.Errorf("options '%s' are incompatible", options) }

// finish checks the options against each other, in the order in which GNU sort does, and completes the job.
func (c *command) finish() error {
	for _, step := range []func() error{c.readFileList, c.checkLayout, c.checkOrder, c.seed, c.chooseMode, c.readLists} {
		if err := step(); err != nil {
			return err
		}
	}
	if c.compressProgram != nil {
		c.spec.CompressProgram = *c.compressProgram
	}
	if c.output != nil {
		c.spec.Output = *c.output
		c.spec.HasOutput = true
	}
	return nil
}

func (c *command) warn(message string) {
	_, _ = fmt.Fprintf(c.spec.Stderr, "%s: %s\n", c.spec.Program, message) // a warning is no reason to fail
}

// longestList keeps an endless --files0-from or --list from exhausting memory.
const longestList = 1 << 30

func (c *command) readFileList() error {
	if c.fileList == nil {
		return nil
	}
	if len(c.spec.Inputs) > 0 {
		return usage("extra operand %s\nfile operands cannot be combined with --files0-from", diag.QuotedName(c.spec.Inputs[0]))
	}
	name, list := *c.fileList, c.spec.Stdin
	if name != "-" {
		var err error
		if list, _, err = guard.Open(name); err != nil {
			return err
		}
		defer list.Close()
	}
	names, err := io.ReadAll(io.LimitReader(list, longestList))
	switch {
	case err != nil || len(names) == longestList:
		return diag.Errorf("cannot read file names from %s", diag.QuotedName(name))
	case len(names) == 0:
		return diag.Errorf("no input from %s", diag.QuotedName(name))
	}
	for input := range bytes.SplitSeq(bytes.TrimSuffix(names, []byte{0}), []byte{0}) {
		c.spec.Inputs = append(c.spec.Inputs, string(input))
		switch string(input) {
		case "-":
			return errors.New("when reading file names from stdin, no file name of '-' allowed")
		case "":
			return diag.Errorf("%s:%d: invalid zero-length file name", diag.Name(name), len(c.spec.Inputs))
		}
	}
	return nil
}

// refuse fails if an option is used that does not go with another.
func (c *command) refuse(other string, conflicts func(*option) bool) error {
	for _, use := range c.line.uses {
		if conflicts(use.option) {
			return incompatible(other + " " + use.name())
		}
	}
	return nil
}

func (c *command) checkOrder() error {
	if errors.Is(c.localeErr, locale.ErrNoLibrary) && c.kind.Takes.Has(format.Text) {
		c.warn(c.localeErr.Error())
	}
	if options, hasOwnKeys := c.sortOptions(); !hasOwnKeys || len(options.Keys) > 0 {
		if _, err := order.New(options); err != nil {
			return err
		}
	}
	switch {
	case !c.spec.Debug:
	case c.check != 0:
		return incompatible("-" + string(c.check) + " --debug")
	case c.output != nil:
		return incompatible("-o --debug")
	default:
		for _, warning := range c.debugWarnings() {
			c.warn(warning)
		}
	}
	return nil
}

// seed reads --random-source, if a key may need it.
func (c *command) seed() error {
	if c.randomSource == nil {
		return nil
	}
	options, hasOwnKeys := c.sortOptions()
	random := func(k order.Key) bool { return k.Flags&order.Random != 0 }
	if !slices.ContainsFunc(options.ResolvedKeys(), random) && !hasOwnKeys {
		return nil
	}
	f, _, err := guard.Open(*c.randomSource)
	if err != nil {
		return err
	}
	defer f.Close()
	var seed [16]byte
	if _, err := io.ReadFull(f, seed[:]); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return diag.Errorf("%s: end of file", diag.Quote(*c.randomSource))
	} else if err != nil {
		return diag.Wrap(diag.Textf("%s: read error", diag.Quote(*c.randomSource)), err)
	}
	c.spec.By.Seed = new(binary.LittleEndian.Uint64(seed[:])*0x9e3779b97f4a7c15 + binary.LittleEndian.Uint64(seed[8:]))
	return nil
}
