package cli

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/command/cluster"
	"gsort/internal/command/job"
	"gsort/internal/files/guard"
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
	obsolete                []int // indexes of the keys given as +POS
	valueType               *order.Type

	output, compressProgram, randomSource, fileList *string
}

func incompatible(options string) error { return fmt.Errorf("options '%s' are incompatible", options) }

// finish checks the options against each other, in the order in which GNU sort does, and completes the job.
func (c *command) finish() error {
	for _, step := range []func() error{c.readFileList, c.checkLayout, c.checkReadings, c.checkOrder, c.seed, c.chooseMode} {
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

// longestList keeps an endless --files0-from from exhausting memory.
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

// refuse fails if one of the named options is used.
func (c *command) refuse(with string, names ...string) error {
	for _, use := range c.line.uses {
		if !slices.Contains(names, use.flagName()) {
			continue
		}
		name := "--" + use.long
		if use.short != 0 {
			name = "-" + string(use.short)
		}
		return incompatible(with + " " + name)
	}
	return nil
}

func (c *command) checkLayout() error {
	s := &c.spec
	if c.valueType != nil && len(s.Fields) == 0 {
		s.Fields = []order.Field{{Type: *c.valueType}}
	}
	if s.Text.CSV && !s.HeaderStated && len(s.HeaderPrefixes) == 0 {
		s.Header = 1
	}
	if s.Text.CSVUnquoted && !s.Text.HasSeparator {
		s.Text.Separator = '\t'
		s.Text.HasSeparator = true
	}
	textOnly := []string{"field-separator", "zero-terminated", "csv", "count", "debug", "obsolete-key", "header-prefix"}
	s.Text.InvalidLast = s.Text.JSON && s.BadKeysLast
	with := "--npy"
	switch {
	case s.Count && s.Debug:
		return incompatible("--count --debug")
	case s.ByCount && !s.Count:
		return usage("--by-count applies only to --count")
	case c.line.has("csv-escape", "csv-skip-spaces") && !s.Text.CSV:
		return usage("--csv-escape and --csv-skip-spaces apply only to --csv")
	case s.Text.JSON:
		return c.refuse("--jsonl", "csv", "tsv", "field-separator", "obsolete-key", "npy", "type", "record-size")
	case s.Text.CSVUnquoted:
		return c.refuse("--tsv", "csv-escape", "obsolete-key", "npy", "type", "record-size")
	case s.Text.CSV:
		return c.refuse("--csv", "obsolete-key", "npy", "type", "record-size")
	case s.NPY:
		textOnly = append(textOnly, "type", "record-size")
	case c.valueType != nil:
		with = "--type"
	case s.RecordSize > 0:
		with = "--record-size"
	default:
		return nil
	}
	if letters := (s.Text.Flags &^ order.Reverse).String(); letters != "" {
		return incompatible(with + " -" + letters)
	}
	return c.refuse(with, textOnly...)
}

func (c *command) checkOrder() error {
	if errors.Is(c.localeErr, locale.ErrNoLibrary) && c.spec.RecordSize == 0 && !c.spec.NPY {
		c.warn(c.localeErr.Error())
	}
	if len(c.spec.Keys) == 0 || len(c.spec.Text.Keys) > 0 {
		if _, err := order.New(c.spec.Text); err != nil {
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

func (c *command) seed() error {
	text := &c.spec.Text
	random := func(k order.Key) bool { return k.Flags&order.Random != 0 }
	if !slices.ContainsFunc(text.ResolvedKeys(), random) && len(c.spec.Keys) == 0 {
		return nil
	}
	if c.randomSource == nil {
		text.Seed = rand.Uint64()
		c.spec.RandomSeed = true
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
	text.Seed = binary.LittleEndian.Uint64(seed[:])*0x9e3779b97f4a7c15 + binary.LittleEndian.Uint64(seed[8:])
	return nil
}

func (c *command) chooseMode() error {
	s := &c.spec
	switch {
	case c.line.has(cluster.TaskOption):
		s.Mode = job.Task
		return nil
	case s.Engine != "":
		return c.chooseCluster()
	case s.Shards > 0:
		return usage("--shards applies only to --cluster")
	case len(s.EngineOptions) > 0:
		return usage("--cluster-option applies only to --cluster")
	}
	if c.keyFile != "" {
		s.Inputs = []string{c.keyFile}
		s.Guess = !c.inPlace
	}
	if c.inPlace || c.recover || c.keyFile != "" {
		return c.chooseInPlace()
	}
	if len(s.Inputs) == 0 {
		s.Inputs = []string{"-"}
	}
	switch check := "-" + string(c.check); {
	case c.line.has("spare", "no-sync"):
		return usage("--spare and --no-sync apply only to --in-place")
	case c.check != 0 && len(s.Inputs) > 1:
		return diag.Errorf("extra operand %s not allowed with %s", diag.QuotedName(s.Inputs[1]), check)
	case c.check != 0 && c.output != nil:
		return incompatible(check + "o")
	case c.check != 0:
		s.Mode = job.Check
		s.Quiet = c.check == 'C'
		return c.refuse(check, "count", "top", "compress-output")
	case c.merge:
		s.Mode = job.Merge
	}
	return nil
}

func (c *command) chooseCluster() error {
	s := &c.spec
	s.Mode = job.Cluster
	if len(s.Inputs) == 0 {
		s.Inputs = []string{"-"}
	}
	switch {
	case c.keyFile != "":
		return incompatible("--cluster -k FILE")
	case c.output != nil && *c.output == "":
		return usage("-o needs the name of a file")
	case s.NPY: // its header is written before any task knows how many records are left
		if err := c.refuse("--cluster --npy", "unique", "top"); err != nil {
			return err
		}
	}
	return c.refuse("--cluster", "in-place", "recover", "spare", "no-sync", "merge", "check", "short-C", "debug", "by-count", "compress-program")
}

func (c *command) chooseInPlace() error {
	s, with := &c.spec, "--in-place"
	s.Mode = job.InPlace
	if c.recover {
		s.Mode = job.Recover
		with = "--recover"
	}
	switch {
	case len(s.Inputs) == 0 || s.Inputs[0] == "-" && c.keyFile == "":
		return usage("%s needs the name of a file", with)
	case len(s.Inputs) > 1:
		return diag.Errorf("extra operand %s not allowed with %s", diag.QuotedName(s.Inputs[1]), with)
	case s.Inputs[0] == "-":
		s.Inputs[0] = "./-"
	}
	if c.recover {
		orders := []string{"obsolete-key", "type", "record-size", "npy"}
		for _, use := range c.line.uses {
			if use.group == ordering || use.group == keys {
				orders = append(orders, use.long)
			}
		}
		if err := c.refuse(with, orders...); err != nil {
			return errors.Join(err, errors.New("the journal has the options of the sort"))
		}
	} else if err := c.refuse(with, "output"); err != nil {
		return err
	}
	return c.refuse(with, "merge", "check", "short-C", "debug", "count", "top", "decompress", "compress-output")
}
