package cli

import (
	"errors"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/command/cluster"
	"gsort/internal/command/job"
	"gsort/internal/core"
	"gsort/internal/format"
	"gsort/order"
)

// chooseMode sets the job's mode, and refuses the options that do not work in it.
func (c *command) chooseMode() error {
	s := &c.spec
	if len(s.Inputs) == 0 {
		s.Inputs = []string{"-"}
	}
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
	switch check := "-" + string(c.check); {
	case c.line.has("spare", "no-sync"):
		return usage("--spare and --no-sync apply only to --in-place")
	case c.check != 0 && len(s.Inputs) > 1:
		return diag.Errorf("extra operand %s not allowed with %s", diag.QuotedName(s.Inputs[1]), check)
	case c.check != 0 && c.output != nil:
		return incompatible(check + "o")
	case c.check != 0:
		s.Mode = core.Checking
		s.Quiet = c.check == 'C'
		return c.checkFeatures(check)
	case c.merge:
		s.Mode = core.Merging
	}
	return nil
}

func (c *command) chooseCluster() error {
	c.spec.Mode = core.Clustered
	switch {
	case c.keyFile != "":
		return incompatible("--cluster -k FILE")
	case c.output != nil && *c.output == "":
		return usage("-o needs the name of a file")
	}
	return c.checkFeatures("--cluster")
}

func (c *command) chooseInPlace() error {
	s, with := &c.spec, "--in-place"
	s.Mode = core.InPlace
	if c.recover {
		s.Mode = core.Recovering
		with = "--recover"
	}
	switch {
	case s.Inputs[0] == "-" && c.keyFile == "":
		return usage("%s needs the name of a file", with)
	case len(s.Inputs) > 1:
		return diag.Errorf("extra operand %s not allowed with %s", diag.QuotedName(s.Inputs[1]), with)
	case s.Inputs[0] == "-":
		s.Inputs[0] = "./-"
	}
	if err := c.refuse(with, (*option).describesOrder); err != nil && c.recover {
		return errors.Join(err, errors.New("the journal has the options of the sort"))
	}
	return c.checkFeatures(with)
}

// checkFeatures has package core check the job so far, and gives a refusal in the command's words. modeOption has chosen the job's mode.
func (c *command) checkFeatures(modeOption string) error {
	options := core.Options{Request: c.spec.Request, Mode: c.spec.Mode}
	for _, use := range c.line.uses {
		options.Named = append(options.Named, use.name())
	}
	letters := "-" + (c.spec.By.Flags &^ order.Reverse).String()
	var conflict core.Conflict
	switch err := options.Check(); {
	case !errors.As(err, &conflict):
		return err
	case conflict.ByKeys:
		return usageError{err, Trouble}
	case len(conflict.Requires) > 0:
		return usage("%s applies only to %s", conflict.Option, diag.Alternatives(conflict.Requires))
	case strings.HasPrefix(conflict.Option, "--csv-") && !c.kind.Takes.Has(format.Cells):
		return usage("--csv-escape and --csv-skip-spaces apply only to --csv")
	case conflict.Option == core.Letters:
		conflict.Option = letters
	case conflict.Excludes == core.Letters:
		conflict.Excludes = letters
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
