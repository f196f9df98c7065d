package cluster

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"gsort/internal/base/diag"
	"gsort/internal/base/meter"
	"gsort/report"
)

// A Job is what the user has asked for.
type Job struct {
	Request
	Engine string
	// EngineOptions are the user's arguments for sbatch or parallel.
	EngineOptions []string
	// Shards is the number of tasks in a stage; zero leaves it to the size of the inputs.
	Shards int
	// Output is a file, or a directory if it ends in a slash. If it is empty, Stdout takes the result.
	Output string
	Stdout *os.File
	// TempDir, if set, takes the work directory.
	TempDir string
	// Version is this program's, which the tasks must have too.
	Version string

	Progress func(report.Progress)
	Warn     func(error)
	Stats    *report.Stats
	// OnInterrupt is given what to do, and then to say, before the process dies of a signal.
	OnInterrupt func(cancel func() error)
}

const (
	// MostShards lets a task of the merge keep all its files open under the usual hard limit.
	MostShards = 4000
	// By default a shard is large enough to dwarf the start of a job, and their number fits one array of Slurm's.
	defaultShardBytes, mostDefaultShards = 1 << 30, 512
)

// A submission is a job at work.
type submission struct {
	Job
	sort        sorting
	dir         *workDir
	manifest    manifest
	paths       paths
	destination destination
	engine      *stoppable
	meter       *meter.Meter
	// mayHaveOrphans is set while tasks of an earlier submitter, which was killed, may still be at work.
	mayHaveOrphans bool

	// The handler of signals uses the rest too. unfinishedOutput tells whether an input is half overwritten.
	unfinishedOutput atomic.Pointer[func() error]
	// needless is set once nobody has a use for the work directory, which removeWork removes.
	needless   atomic.Bool
	removeWork func() error
}

// Submit runs a job, or what is missing of it, and waits.
func Submit(job Job) (err error) {
	s := &submission{Job: job, meter: meter.New(job.Progress, job.Stats)}
	defer s.meter.Close()
	if err := checkEngine(job.Engine); err != nil {
		return err
	}
	if s.manifest, err = s.describe(); err != nil {
		return err
	}
	if s.sort, err = s.manifest.Request.open(meter.Observer{Warn: job.Warn}); err != nil {
		return err
	}
	defer s.sort.Inputs.Close()
	if err := s.divide(); err != nil {
		return err
	}
	if err := s.openWorkDir(); err != nil {
		return err
	}
	defer s.dir.close()
	if err := s.beginOrResume(); err != nil {
		return errors.Join(err, s.dir.removeIfEmpty())
	}
	setup := engineSetup{dir: s.dir.path, name: "gsort-" + s.manifest.Nonce, options: job.EngineOptions, warn: job.Warn}
	if s.engine, err = newEngine(job.Engine, setup); err != nil {
		return err
	}
	s.removeWork = sync.OnceValue(func() error { return errors.Join(s.dir.remove(), s.removeDraft()) })
	job.OnInterrupt(func() error { return s.end(errors.New("the tasks are cancelled"), true) })
	err = s.runStages()
	s.needless.Store(err == nil || errors.Is(err, syscall.EPIPE)) // a reader such as head has all that it wants
	return s.end(err, false)
}

// end stops the tasks, and either removes the work or says how to go on with it. It returns what to tell the user.
func (s *submission) end(outcome error, isSignal bool) error {
	s.engine.stop()
	var unfinished error
	if check := s.unfinishedOutput.Load(); check != nil {
		unfinished = (*check)()
	}
	switch {
	case s.needless.Load() && isSignal:
		return s.removeWork()
	case s.needless.Load():
		return errors.Join(outcome, s.removeWork())
	case unfinished != nil && isSignal:
		return unfinished
	case unfinished != nil: // the outcome has the remedy, and the job cannot be resumed since its input has changed
		return outcome
	}
	resumption := "the same command"
	if strings.Contains(outcome.Error(), diag.Cause(syscall.EMFILE)) { // a task's error arrives as text
		resumption = "under a higher ulimit -n, the same command"
	}
	return errors.Join(outcome, diag.Errorf("%s will do what is missing; to give up or start anew, remove %s", resumption, s.leftovers(s.manifest.Draft)))
}

func (s *submission) leftovers(draft string) diag.Text {
	if draft == "" {
		return diag.Name(s.dir.path)
	}
	return diag.Textf("%s and %s", diag.Name(s.dir.path), diag.Name(draft))
}

func (s *submission) removeDraft() error {
	draft := s.manifest.Draft
	return diag.File("cannot remove", draft, removeAll(draft))
}

// openWorkDir opens the work directory in -T, or else in the first of the usual places that the user may write to.
func (s *submission) openWorkDir() (err error) {
	if s.TempDir != "" {
		s.dir, err = openWorkDir(s.TempDir, s.manifest.identity())
		return err
	}
	for _, parent := range s.destination.workParents() {
		s.dir, err = openWorkDir(parent, s.manifest.identity())
		if !errors.Is(err, os.ErrPermission) && !errors.Is(err, syscall.EROFS) {
			return err
		}
	}
	return diag.Append(err, diag.Textf("name a directory that all machines share with -T"))
}

// beginOrResume checks the destination and writes the manifest. Of an earlier manifest it keeps all that the results depend on.
func (s *submission) beginOrResume() error {
	s.manifest.Collation = s.sort.collation
	s.manifest.Draft = s.destination.draftFor(s.dir.path)
	s.paths = paths{s.dir.path, &s.manifest}
	names, err := list(s.dir.path)
	switch {
	case err != nil:
	case names.has(manifestName):
		err = s.resume(names)
	default:
		err = s.removeDraft()
	}
	switch {
	case err != nil:
	case s.destination.kind == toFile:
		err = s.probeOutput(filepath.Dir(s.dir.path))
	case s.destination.kind == toDirectory:
		err = s.claimDirectory()
	}
	if err != nil {
		return err
	}
	return s.dir.writeManifest(&s.manifest)
}

func (s *submission) runStages() error {
	sorted, err := s.sortStage()
	if err != nil {
		return err
	}
	plan, err := s.planMerge(sorted)
	if err != nil {
		return err
	}
	merged, err := s.mergeStage(plan)
	if err != nil {
		return err
	}
	if err := s.manifest.checkInputs(); err != nil {
		return err
	}
	var copied []result
	if s.destination.kind == toDirectory {
		s.engine.stop()
		err = s.publishParts(merged)
	} else {
		copied, err = s.writeOutput(merged)
	}
	s.account(sorted, merged, copied)
	return err
}

// account adds up the statistics of the tasks.
func (s *submission) account(sorted, merged, copied []result) {
	add := func(results []result) {
		for _, r := range results {
			r.Stats.Passes = 0
			s.meter.Add(r.Stats)
			s.meter.Records += r.Stats.Records
			s.meter.Bytes += r.Stats.Bytes
			s.meter.Tasks++
			s.meter.TaskPeakBytes = max(s.meter.TaskPeakBytes, r.PeakBytes)
			s.meter.LargestMergeBytes = max(s.meter.LargestMergeBytes, r.MergedBytes)
			for _, run := range r.Runs {
				s.meter.TempBytes += run.Size
			}
			s.meter.Wrote(r.PartBytes) // the output is the parts, one after another
			if s.destination.kind != toDirectory {
				s.meter.TempBytes += r.PartBytes
			}
		}
		s.meter.Passes += int64(min(len(results), 1))
	}
	add(sorted)
	add(merged)
	add(copied)
	s.meter.Wrote(s.meter.TempBytes)
}
