// Package job runs what the command line asked for. It chooses a plan, and owns
// the inputs and the output.
package job

import (
	"errors"
	"fmt"
	"sync"

	"gsort/internal/diag"
	"gsort/internal/par"
	"gsort/internal/sys"
	"gsort/runs"
)

// ErrDisorder is the outcome of a check that fails. It has been reported already.
var ErrDisorder = errors.New("disorder")

type job struct {
	Spec
	shape
	plan  plan
	meter *meter
	store *runs.Store
	// sizes are those of the inputs, or -1 where they are not known.
	sizes []int64
	// first is the first input, opened early for its header, until it is taken.
	first *input
	// head is what goes on top of the output.
	head []byte
	// mapped names the input that a memory fault is blamed on.
	mapped       string
	available    func() int64
	warnOfNumber sync.Once
}

// Run runs a job.
func Run(spec Spec) error {
	j := &job{Spec: spec, meter: newMeter(&spec), available: sync.OnceValue(sys.AvailableMemory)}
	err := par.Guard(j.run)
	if j.meter.stop(); errors.Is(err, par.ErrFault) && j.mapped != "" && !errors.As(err, new(*diag.Error)) {
		err = diag.File("read failed", j.mapped, err)
	}
	if j.store != nil {
		j.meter.tempBytes += j.store.Written()
		err = errors.Join(err, j.store.Close())
	}
	if err == nil && j.Stats != "" {
		err = j.meter.report(j.Stderr, j.Stats)
	}
	return err
}

func (j *job) run() error {
	switch j.Mode {
	case InPlace, Recover:
		return j.sortInPlace()
	case Check:
		if err := j.refuseUnfinished(j.Inputs[0]); err != nil {
			return err
		}
		j.meter.passes = 1
		if err := j.prepare(); err != nil {
			return err
		}
		return j.check(j.reportDisorder)
	}
	if err := j.surveyInputs(); err != nil {
		return err
	}
	out, err := j.openOutput()
	if err != nil {
		return err
	}
	return out.close(par.Guard(func() error {
		if err := j.prepare(); err != nil {
			return err
		}
		if err := out.refuseTerminal(); err != nil {
			return err
		}
		// The header of a .npy result needs its length first, and sorting sorted inputs merges them.
		if j.Mode == Merge && !j.NPY {
			return j.merge(out)
		}
		return j.sort(out)
	}))
}

// warn writes a line to standard error.
func (j *job) warn(format string, args ...any) {
	message := diag.Textf(format, args...).In(j.Style)
	j.meter.aside(func() { _, _ = fmt.Fprintf(j.Stderr, "%s: %s\n", j.Program, message) })
}

// about returns an error that starts with a file's name, or nil.
func about(name string, err error) error { return diag.Wrap(diag.Name(name), err) }
