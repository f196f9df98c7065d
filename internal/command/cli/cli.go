// Package cli turns a command line into a job. One table of options feeds the
// getopt rules, urfave/cli, the help, the man page and the completions.
package cli

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"time"

	urfave "github.com/urfave/cli/v2"

	"gsort/internal/base/diag"
	"gsort/internal/base/par"
	"gsort/internal/command/job"
	"gsort/internal/files/output"
	"gsort/internal/keys/locale"
	"gsort/order"
)

// The exit statuses other than success.
const (
	Disorder = 1
	Trouble  = 2
)

// A usageError is followed by a pointer to --help.
type usageError struct {
	error
	status int
}

func (e usageError) Unwrap() error { return e.error }

func usage(format string, args ...any) error {
	return usageError{diag.Errorf(format, args...), Trouble}
}

// Run runs a command line and returns its exit status.
func Run(args []string, process job.Process) int {
	process.Program = "gsort"
	process.Version = release
	if len(args) > 0 {
		process.Program = strings.TrimSuffix(filepath.Base(args[0]), ".exe")
		args = args[1:]
	}
	err := par.Guard(func() error {
		c, err := parse(args, &process)
		switch {
		case err != nil:
			return err
		case c.document != nil:
			_, err := io.WriteString(process.Stdout, c.document())
			return diag.Wrap(diag.Textf("write error"), err)
		}
		return job.Run(c.spec)
	})
	return report(process, err)
}

func report(process job.Process, err error) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, job.ErrDisorder):
		return Disorder
	case errors.Is(err, output.ErrWrite) && process.OnWriteError != nil:
		process.OnWriteError(err)
	}
	text, status := messages(process, err), Trouble
	if misuse := (usageError{}); errors.As(err, &misuse) {
		text += "Try '" + process.Program + " --help' for more information.\n"
		status = misuse.status
	}
	_, _ = io.WriteString(process.Stderr, text) // there is nowhere else to say it
	return status
}

// messages gives each of the joined errors a line.
func messages(process job.Process, err error) (text string) {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return process.Program + ": " + process.Style.Message(err) + "\n"
	}
	for _, part := range joined.Unwrap() {
		text += messages(process, part)
	}
	return text
}

// parse also gives the process the style of its locale.
func parse(args []string, process *job.Process) (*command, error) {
	l, localeErr := locale.FromEnvironment()
	if l.UTF8 {
		process.Style = diag.UTF8
	}
	line := getopt(args, environmentRules())
	c := &command{spec: job.Spec{Process: *process, Inputs: line.operands}, line: line, locale: l, localeErr: localeErr}
	c.kind, c.kindOption = line.statedKind()
	c.spec.By.Format = c.kind.Name
	c.spec.By.Locale = order.Locale(l.Names)
	switch err := c.applyOptions(); {
	case c.document != nil:
		return c, nil
	case c.err != nil || line.err != nil || err != nil:
		return nil, cmp.Or(c.err, line.err, err)
	}
	return c, c.finish()
}

// applyOptions has urfave/cli apply the options, once getopt has put them in the one form that it cannot misread.
func (c *command) applyOptions() error {
	if len(c.line.uses) == 0 {
		return nil
	}
	app := &urfave.App{Name: c.spec.Program, HideHelp: true, HideVersion: true, Writer: io.Discard, ErrWriter: io.Discard,
		Compiled:       time.Unix(1, 0), // or it would look the program up on disk
		ExitErrHandler: func(*urfave.Context, error) {},
		OnUsageError:   func(_ *urfave.Context, err error, _ bool) error { return err },
		Action:         func(*urfave.Context) error { return nil }}
	normal, registered := []string{c.spec.Program}, map[*option]bool{}
	for _, use := range c.line.uses {
		flag := "option" + use.name() // urfave/cli takes no name that starts with a dash
		normal = append(normal, "--"+flag+"="+use.value)
		if !registered[use.option] {
			registered[use.option] = true
			app.Flags = append(app.Flags, &urfave.GenericFlag{Name: flag, Value: flagValue{use.option, c}})
		}
	}
	return app.Run(normal)
}

// A flagValue applies an option. As in GNU sort, the first error, or --help, ends the parse.
type flagValue struct {
	option  *option
	command *command
}

func (f flagValue) Set(value string) error {
	if c := f.command; c.err == nil && c.document == nil {
		c.err = f.option.apply(c, value)
	}
	return nil
}

func (flagValue) String() string { return "" }
