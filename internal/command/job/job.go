// Package job runs what the command line asked for. It connects the inputs and the
// output, calls core, inplace or cluster, and adds to an error what the user can do about it.
package job

import (
	"context"
	"errors"
	"io/fs"

	"gsort/internal/base/diag"
	"gsort/internal/base/meter"
	"gsort/internal/command/cluster"
	"gsort/internal/core"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
	"gsort/report"
)

// ErrDisorder is the outcome of a check that fails. It has been reported already.
var ErrDisorder = errors.New("disorder")

type job struct {
	ctx     context.Context
	spec    Spec
	display *meter.Display
	// stats is nil unless they are wanted.
	stats  *report.Stats
	budget int64 // as the process was last told
}

// Run runs a job.
func Run(spec Spec) error {
	j := &job{ctx: context.Background(), spec: spec, display: meter.NewDisplay(spec.Stderr, spec.Program)}
	var stopwatch meter.Stopwatch
	if spec.Stats != "" {
		stopwatch = meter.Start()
		j.stats = new(report.Stats)
	}
	if spec.Progress == "always" || spec.Progress != "never" && j.outputIsQuiet() {
		j.display.Start(spec.Progress == "always")
	}
	err := j.run()
	j.display.Stop()
	if err != nil || j.stats == nil {
		return j.withRemedy(err)
	}
	return stopwatch.Report(spec.Stderr, *j.stats, spec.Stats == "json")
}

func (j *job) run() error {
	switch {
	case j.spec.Mode == core.Recovering && j.spec.HasOutput:
		return j.recoverToOutput()
	case j.spec.Mode == core.InPlace || j.spec.Mode == core.Recovering:
		return j.sortInPlace()
	case j.spec.Mode == core.Checking:
		return j.check()
	case j.spec.Mode == Task:
		return cluster.RunTask(j.spec.TaskToken, j.spec.Version(), j.progress)
	}
	if err := j.checkReplaced(); err != nil {
		return err
	}
	if j.spec.Mode == core.Clustered {
		return j.submit()
	}
	return j.sortToOutput()
}

// outputIsQuiet tells whether the output goes where progress cannot get in its way, or in that of a pager.
func (j *job) outputIsQuiet() bool {
	if j.spec.HasOutput || j.spec.Mode != core.Sorting && j.spec.Mode != core.Merging && j.spec.Mode != core.Clustered {
		return true
	}
	info, err := j.spec.Stdout.Stat()
	return err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) == 0 && !meter.IsTerminal(j.spec.Stdout)
}

func (j *job) progress(p report.Progress) {
	j.display.Update(p)
	if p.Memory != j.budget && j.spec.Planned != nil {
		j.budget = p.Memory
		j.spec.Planned(p.Memory)
	}
}

func (j *job) observer() meter.Observer {
	return meter.Observer{Progress: j.progress, Warn: j.warn, Stats: j.stats}
}

// warn is told of what does not stop the job.
func (j *job) warn(err error) { j.display.Say(j.spec.Style.Message(err) + "\n") }

// onInterrupt has the last words said, if there are any, before the process dies of a signal.
func (j *job) onInterrupt(lastWords func() error) {
	if j.spec.OnInterrupt == nil {
		return
	}
	j.spec.OnInterrupt(func() {
		j.display.Stop()
		if err := lastWords(); err != nil {
			j.warn(j.withRemedy(err))
		}
	})
}

// withRemedy adds what to do about a file that is not whole. It takes the command's name, which the libraries do not know.
func (j *job) withRemedy(err error) error {
	var doubt *splice.Doubt
	var unfinished *guard.Unfinished
	switch {
	case errors.As(err, &doubt): // until that is resolved, a recovery would only stop again
		return diag.Append(diag.About(doubt.Name, doubt), doubt.Remedy(j.spec.Program))
	case errors.As(err, &unfinished):
		return diag.Append(err, unfinished.Remedy(j.spec.Program))
	}
	return err
}
