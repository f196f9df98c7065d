package cli

import (
	"cmp"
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

// checkLayout refuses the options that do not work with the format or with each other.
func (c *command) checkLayout() error {
	s := &c.spec
	if c.valueType != "" && len(s.By.Keys) == 0 && !s.Shuffle {
		s.By.Keys = []string{"0:" + c.valueType}
	}
	isOtherFormat := func(o *option) bool {
		return o.chooses != nil && o.chooses != c.kind && o.chooses.Name != c.kind.Refines
	}
	return cmp.Or(c.refuse(c.kindOption, isOtherFormat), c.checkFeatures(""))
}

// kindOfFile returns the format that a file's first bytes show, or nil. That works also while a sort in place has a seal over them.
func kindOfFile(name string) *format.Kind {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	start, _ := journal.OriginalStart(name, formats.MagicBytes) // any trouble shows again when the file is sorted
	return formats.Recognise(start)
}
