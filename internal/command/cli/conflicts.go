package cli

import (
	"errors"
	"strings"

	"gsort/internal/core"
	"gsort/internal/format"
	"gsort/internal/format/formats"
	"gsort/order"
)

// checkFeatures has package core check the job so far, and gives a refusal in the command's words. modeOption has chosen the job's mode.
func (c *command) checkFeatures(modeOption string) error {
	options := core.Options{Request: c.spec.Request, Mode: c.spec.Mode}
	for _, use := range c.line.uses {
		options.Named = append(options.Named, use.name())
	}
	var conflict core.Conflict
	switch err := options.Check(); {
	case errors.As(err, new(formats.UnusedOption)):
		return usageError{err, Trouble}
	case !errors.As(err, &conflict):
		return err
	case conflict.Requires != "":
		return usage("%s applies only to %s", conflict.Option, conflict.Requires)
	case strings.HasPrefix(conflict.Option, "--csv-") && !c.kind.Takes.Has(format.Cells):
		return usage("--csv-escape and --csv-skip-spaces apply only to --csv")
	case conflict.Option == core.Letters:
		conflict.Option = "-" + (c.spec.By.Flags &^ order.Reverse).String()
	}
	names := []string{conflict.Excludes}
	if conflict.ByMode {
		names = append(names, modeOption)
	}
	if conflict.ByFormat {
		names = append(names, c.kindOption)
	}
	return incompatible(strings.TrimSpace(strings.Join(append(names, conflict.Option), " ")))
}
