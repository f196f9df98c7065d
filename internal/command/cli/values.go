package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/command/cluster"
	"gsort/internal/core"
	"gsort/internal/engine/sorters"
	"gsort/internal/format"
	"gsort/mmapsort"
	"gsort/order"
)

var (
	checkModes = []string{"quiet", "silent", "diagnose-first"}
	sortWords  = []string{"general-numeric", "human-numeric", "month", "numeric", "random", "version"}
)

// abbreviated returns the index of the word that value starts. GNU sort exits with 1 if there is none.
func abbreviated(option, value string, words []string) (int, error) {
	i, fault := slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(word, value) }), "invalid"
	if value == "" { // the words differ in their first letters
		fault = "ambiguous"
	} else if i >= 0 {
		return i, nil
	}
	text := diag.Textf("%s argument %s for %s\nValid arguments are:", fault, diag.Quote(value), diag.Quote(option))
	for _, word := range words {
		if word == "silent" { // a synonym of the one before
			text = diag.Textf("%s, %s", text, diag.Quote(word))
		} else {
			text = diag.Textf("%s\n  - %s", text, diag.Quote(word))
		}
	}
	return 0, usageError{diag.Errorf("%s", text), 1}
}

func oneOf(option, value string, choices []string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return usage("invalid argument %s for %s; use one of: %s", diag.Quote(value), diag.Quote("--"+option), strings.Join(choices, ", "))
}

var errTooLarge = errors.New("too large")

// cutNumber reads an unsigned number as strtoumax does. On overflow it returns the largest, and errTooLarge.
func cutNumber(text string) (n uint64, suffix string, err error) {
	text = strings.TrimPrefix(strings.TrimLeft(text, " \t\n\v\f\r"), "+")
	suffix = strings.TrimLeft(text, "0123456789")
	if n, err = strconv.ParseUint(text[:len(text)-len(suffix)], 10, 64); errors.Is(err, strconv.ErrRange) {
		err = errTooLarge
	}
	return n, suffix, err
}

func numberError(option, value string, badSuffix bool, err error) error {
	switch {
	case err != nil && !errors.Is(err, errTooLarge):
		return fmt.Errorf("invalid %s argument '%s'", option, value)
	case badSuffix:
		return fmt.Errorf("invalid suffix in %s argument '%s'", option, value)
	case err != nil:
		return fmt.Errorf("%s argument '%s' %w", option, value, err)
	}
	return nil
}

// parseCount reads a plain number, and saturates.
func parseCount(option, value string) (int64, error) {
	n, suffix, err := cutNumber(value)
	if errors.Is(err, errTooLarge) {
		err = nil
	}
	return int64(min(n, math.MaxInt64)), numberError(option, value, suffix != "", err)
}

// parseSize reads a size as for -S. A number without a suffix counts in unit.
func parseSize(option, value string, unit uint64) (int64, error) {
	const units = "KMGTPEZYRQ"
	n, suffix, err := cutNumber(value)
	power := 0
	if suffix != "" {
		power = max(strings.IndexByte(units, suffix[0]), strings.IndexByte("kmgt", suffix[0])) + 1
	}
	switch {
	case power > 0 && value == suffix:
		n = 1
		unit = 1
		err = nil
	case power > 0 || suffix == "b":
		unit = 1
	case suffix == "%":
		unit = uint64(sys.PhysicalMemory()) / 100
	}
	overflow, n := bits.Mul64(n, unit)
	for range power {
		overflow |= n >> 54
		n <<= 10
	}
	if overflow != 0 && err == nil {
		err = errTooLarge
	}
	return int64(min(n, math.MaxInt64)), numberError(option, value, len(suffix) > 1 || power == 0 && suffix != "" && suffix != "b" && suffix != "%", err)
}

// once sets a value that may be repeated but not changed.
func (*command) once(field **string, value, what string) error {
	if *field != nil && **field != value {
		return errors.New("multiple " + what + " specified")
	}
	*field = &value
	return nil
}

func (c *command) setCheck(mode string) error {
	i, err := abbreviated("--check", mode, checkModes)
	letter := "CCc"[i]
	if err == nil && c.check != 0 && c.check != letter {
		return incompatible("-cC")
	}
	c.check = letter
	return err
}

func (c *command) setSortWord(word string) error {
	i, err := abbreviated("--sort", word, sortWords)
	c.spec.By.Flags |= order.FlagOf("ghMnRV"[i])
	return err
}

func (c *command) setSeparator(value string) error {
	switch {
	case value == "":
		return errors.New("empty tab")
	case value == `\0`:
		value = "\x00"
	case value == `\t` && c.kind.Takes.Has(format.Cells):
		value = "\t"
	case len(value) > 1:
		return diag.Errorf("multi-character tab %s", diag.Quote(value))
	}
	if c.spec.By.Separator != "" && c.spec.By.Separator != value {
		return errors.New("incompatible tabs")
	}
	c.spec.By.Separator = value
	return nil
}

// setMemory keeps the largest of several sizes, so that their order does not matter.
func (c *command) setMemory(value string) error {
	size, err := parseSize("-S", value, 1<<10)
	c.spec.Memory = max(c.spec.Memory, size, 1)
	return err
}

func (c *command) setSpare(value string) error {
	size, err := parseSize("--spare", value, 1<<10)
	c.spec.Spare = max(size, 1)
	return err
}

func (c *command) setThreads(value string) error {
	n, err := parseCount("--parallel", value)
	c.spec.Threads = int(min(n, math.MaxInt32))
	if err == nil && n == 0 {
		return errors.New("number in parallel must be nonzero")
	}
	return err
}

func (c *command) setBatchSize(value string) error {
	n, err := parseCount("--batch-size", value)
	switch most := min(c.spec.DescriptorLimit-3, math.MaxInt32); {
	case err != nil:
		return err
	case n < 2:
		return errors.Join(diag.Errorf("invalid --batch-size argument %s", diag.Quote(value)),
			diag.Errorf("minimum --batch-size argument is %s", diag.Quote("2")))
	case n > most:
		return errors.Join(diag.Errorf("--batch-size argument %s too large", diag.Quote(value)),
			fmt.Errorf("maximum --batch-size argument with current rlimit is %d", most))
	}
	c.spec.BatchSize = int(n)
	return nil
}

func (c *command) setHeader(value string) error {
	n, err := parseCount("--header", value)
	c.spec.By.Header = cmp.Or(int(min(n, core.MostHeader)), order.NoHeader)
	return err
}

func (c *command) setFooter(value string) error {
	n, err := parseCount("--footer", value)
	c.spec.By.Footer = int(min(n, core.MostHeader))
	return err
}

func (c *command) setTop(value string) error {
	n, err := parseCount("--top", value)
	c.spec.Top = cmp.Or(n, core.NoRecords)
	return err
}

func (c *command) setEscape(value string) error {
	if len(value) != 1 || value[0] <= ' ' {
		return usage("invalid argument %s for %s; use one character", diag.Quote(value), diag.Quote("--csv-escape"))
	}
	c.spec.By.CSVEscape = value[0]
	return nil
}

func algorithms() []string { return append([]string{"auto"}, sorters.Names()...) }

func (c *command) setAlgorithm(name string) error {
	c.spec.Algorithm = name
	if name == "auto" {
		c.spec.Algorithm = ""
	}
	return oneOf("algorithm", name, algorithms())
}

func (c *command) setRecordSize(value string) error {
	size, err := parseSize("--record-size", value, 1)
	if err != nil {
		return err
	}
	return c.recordsOf(size)
}

func (c *command) recordsOf(size int64) error {
	switch {
	case size == 0:
		return errors.New("the record size must be positive")
	case size > mmapsort.MaxRecordSize:
		return fmt.Errorf("a record size of %d bytes is too large; the limit is %d", size, mmapsort.MaxRecordSize)
	case c.spec.By.RecordSize != 0 && int64(c.spec.By.RecordSize) != size:
		return errors.New("multiple record sizes specified")
	}
	c.spec.By.RecordSize = int(size)
	return nil
}

func (c *command) setType(name string) error {
	t, err := order.ParseType(name)
	if err != nil {
		return err
	}
	if earlier, err := order.ParseType(c.valueType); err == nil && earlier != t {
		return errors.New("multiple types specified")
	}
	c.valueType = name
	return c.recordsOf(int64(t.Size))
}

func (c *command) showCompletion(shell string) error {
	if err := oneOf("completion", shell, shells); err != nil {
		return err
	}
	c.document = func() string { return completionScript(shell, c.spec.Program) }
	return nil
}

var (
	decimalMarks  = []string{".", ","}
	badKeyActions = []string{"error", "last"}
)

func (c *command) setDecimal(mark string) error {
	if !slices.Contains(decimalMarks, mark) {
		return usage("invalid argument %s for %s; use --decimal=. or --decimal=,", diag.Quote(mark), diag.Quote("--decimal"))
	}
	c.spec.By.Decimal = mark[0]
	return nil
}

func (c *command) setBadKeys(action string) error {
	c.spec.By.BadKeysLast = action == "last"
	return oneOf("bad-keys", action, badKeyActions)
}

func (c *command) addHeaderPrefix(prefix string) error {
	if prefix == "" {
		return usage("--header-prefix needs some text, or every line would be the header")
	}
	c.spec.By.HeaderPrefixes = append(c.spec.By.HeaderPrefixes, prefix)
	return nil
}

func (c *command) setShards(value string) error {
	n, err := parseCount("--shards", value)
	if err == nil && (n < 1 || n > cluster.MostShards) {
		return usage("--shards must be from 1 to %d", cluster.MostShards)
	}
	c.spec.Shards = int(n)
	return err
}

// addEngineOption refuses a bare word, which sbatch would take for the script and parallel for the command.
func (c *command) addEngineOption(option string) error {
	if !strings.HasPrefix(option, "-") || strings.Trim(option, "-") == "" {
		return usage("invalid argument %s for %s; give an option and its value as one word, as in --cluster-option=--partition=short",
			diag.Quote(option), diag.Quote("--cluster-option"))
	}
	c.spec.EngineOptions = append(c.spec.EngineOptions, option)
	return nil
}
