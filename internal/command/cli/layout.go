package cli

import (
	"errors"
	"os"
	"slices"

	"gsort/internal/engine/journal"
	"gsort/internal/format"
	"gsort/internal/format/formats"
	"gsort/order"
)

// statedKind returns the format that the options choose, and the option that does so. If there are several, it is the first in the table.
func (line commandLine) statedKind() (kind *format.Kind, option string) {
	for _, kind := range formats.All() {
		switch {
		case kind.Option != "" && line.has(kind.Option):
			return kind, "--" + kind.Option
		case kind.Takes.Has(format.RecordSize) && line.has("type"):
			return kind, "--type"
		case kind.Takes.Has(format.RecordSize) && line.has("record-size"):
			return kind, "--record-size"
		}
	}
	kind, _ = formats.Of(order.Spec{}) // lines
	return kind, ""
}

// formatOptions returns the option of each format that has one.
func formatOptions() (options []option) {
	for _, kind := range slices.Backward(formats.All()) {
		if kind.Option == "" {
			continue
		}
		g := keys
		if kind.Takes&(format.Text|format.Times) == 0 {
			g = records
		}
		// The format is known before any option is applied, as the keys depend on it.
		options = append(options, option{long: kind.Option, group: g, help: kind.Help, chooses: kind,
			apply: func(*command, string) error { return nil }})
	}
	return options
}

// checkLayout refuses the options that the format has no use for.
func (c *command) checkLayout() error {
	s := &c.spec
	if c.valueType != "" && len(s.By.Keys) == 0 {
		s.By.Keys = []string{"0:" + c.valueType}
	}
	switch {
	case s.Count && s.Debug:
		return incompatible("--count --debug")
	case s.ByCount && !s.Count:
		return usage("--by-count applies only to --count")
	case c.line.has("csv-escape", "csv-skip-spaces") && !c.kind.Takes.Has(format.Cells):
		return usage("--csv-escape and --csv-skip-spaces apply only to --csv")
	}
	if letters := (s.By.Flags &^ order.Reverse).String(); letters != "" && !c.kind.Takes.Has(format.Text) {
		return incompatible(c.kindOption + " -" + letters)
	}
	return c.refuse(c.kindOption, func(o *option) bool {
		otherFormat := o.chooses != nil && o.chooses != c.kind && o.chooses.Name != c.kind.Refines
		return otherFormat || !c.kind.Takes.Has(o.needs)
	})
}

// checkReadings refuses an option for typed keys that would be ignored.
func (c *command) checkReadings() error {
	err := formats.CheckReadings(c.spec.By)
	if errors.As(err, new(formats.UnusedOption)) {
		return usageError{err, Trouble}
	}
	return err
}

// kindOfFile returns the format that a file's first bytes show, or nil. That works also while a sort in place has a seal over them.
func kindOfFile(name string) *format.Kind {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	start, _ := journal.OriginalStart(name, formats.MagicBytes) // any trouble shows again when the file is sorted
	return formats.Recognise(start)
}
