package cluster

import (
	"cmp"
	"encoding/json"
	"errors"
	"os"

	"gsort/extsort"
	"gsort/internal/base/diag"
	"gsort/internal/base/meter"
	"gsort/internal/files/input"
	"gsort/report"
)

// A Sort is a request as resolved against its inputs. The submitter and each task make the same of it.
type Sort struct {
	Inputs  *input.Set
	Options extsort.Options
	// Head returns what goes on top of records of so many bytes.
	Head func(size int64) []byte
	// Encode, if set, appends text in the output's encoding. Compression is a format for archive.Compress, or empty.
	Encode      func(dst, data []byte) []byte
	Compression string
	// Collation is the fingerprint of the locale.
	Collation uint64
}

// A Request is what a task needs to make the Sort.
type Request struct {
	// Options decide the result, together with the Seed, which a job that is resumed keeps.
	Options json.RawMessage
	Seed    uint64
	Inputs  []Text
	// The process will read the inputs from index ReadFrom up to ReadTo. Of the others it opens only the first few, for their header and a sample.
	ReadFrom, ReadTo int `json:"-"`
	// Zero leaves these to the task.
	Memory  int64
	Threads int
}

// An Opener makes the Sort of a request. warn is told of what its records give cause for.
type Opener func(request Request, warn func(error)) (Sort, error)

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

	Open     Opener
	Progress func(report.Progress)
	Warn     func(error)
	Stats    *report.Stats
	// OnInterrupt is given what to do, and then to say, before the process dies of a signal.
	OnInterrupt func(cancel func() error)
}

const (
	// MostShards keeps the files that a task of the merge opens within the usual hard limit.
	MostShards = 4000
	// By default a shard is large enough to dwarf the start of a job, and their number fits one array of Slurm's.
	defaultShardBytes, mostDefaultShards = 1 << 30, 512
)

// A submission is a job at work.
type submission struct {
	Job
	sort        Sort
	dir         *workDir
	manifest    manifest
	destination destination
	engine      *stoppable
	meter       *meter.Meter
	// submitted is set once this process has started tasks.
	submitted bool
}

// Submit runs a job, or what is missing of it, and waits.
func Submit(job Job) (err error) {
	s := &submission{Job: job, meter: meter.New(job.Progress, job.Stats)}
	defer s.meter.Close()
	if s.engine, err = newEngine(job.Engine); err != nil {
		return err
	}
	if s.manifest, err = s.describe(); err != nil {
		return err
	}
	s.manifest.Request.ReadTo = len(s.Inputs)
	if s.sort, err = job.Open(s.manifest.Request, job.Warn); err != nil {
		return err
	}
	defer s.sort.Inputs.Close()
	if err := s.divide(); err != nil {
		return err
	}
	if s.dir, err = openWorkDir(cmp.Or(job.TempDir, s.destination.parent()), s.manifest.identity()); err != nil {
		return err
	}
	defer s.dir.close()
	if err := s.beginOrResume(); err != nil {
		return err
	}
	job.OnInterrupt(func() error {
		s.engine.stop()
		return s.resumable(errors.New("the tasks are cancelled"))
	})
	if err := s.runStages(); err != nil {
		s.engine.stop()
		return s.resumable(err)
	}
	return errors.Join(s.destination.removeDraft(), s.dir.remove())
}

// resumable adds to an error what can be done about the work so far.
func (s *submission) resumable(err error) error {
	return errors.Join(err, diag.Errorf("the same command will do what is missing; to give up or start anew, remove %s", s.leftovers()))
}

func (s *submission) leftovers() diag.Text {
	if s.destination.kind == toStream {
		return diag.Name(s.dir.path)
	}
	return diag.Textf("%s and %s", diag.Name(s.dir.path), diag.Name(s.destination.draft))
}

// beginOrResume writes the manifest. Of an earlier one it keeps all that its results depend on.
func (s *submission) beginOrResume() error {
	s.manifest.Collation = s.sort.Collation
	s.destination.draft = s.destination.draftFor(s.manifest.identity())
	s.manifest.Draft = Text(s.destination.draft)
	earlier, err := s.dir.readManifest()
	switch {
	case errors.Is(err, os.ErrNotExist):
		err = s.destination.removeDraft()
	case err == nil:
		err = s.manifest.resume(earlier)
	}
	if err != nil {
		return errors.Join(err, diag.Errorf("to start anew, remove %s", s.leftovers()))
	}
	if err := s.destination.makeDraft(); err != nil {
		return errors.Join(err, s.dir.removeIfEmpty())
	}
	return s.dir.writeManifest(s.manifest)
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
	var copied []result
	if s.destination.kind == toFile {
		if copied, err = s.copyStage(merged); err != nil {
			return err
		}
	}
	s.engine.stop() // a task that runs a second time must not write to the finished result
	if err := s.manifest.checkInputs(); err != nil {
		return err
	}
	s.account(sorted, merged, copied)
	return s.destination.publish(s.manifest.paths(s.dir.path), len(merged))
}

// account adds up the statistics of the tasks.
func (s *submission) account(stages ...[]result) {
	for i, results := range stages {
		for _, r := range results {
			r.Stats.Passes = 0
			s.meter.Add(r.Stats)
			s.meter.Records += r.Stats.Records
			s.meter.Bytes += r.Stats.Bytes
			s.meter.Tasks++
			s.meter.TaskPeakBytes = max(s.meter.TaskPeakBytes, r.PeakBytes)
			s.meter.LargestMergeBytes = max(s.meter.LargestMergeBytes, r.MergedBytes)
			if isLast := i == len(stages)-1 || len(stages[i+1]) == 0; !isLast || s.destination.kind == toStream {
				s.meter.TempBytes += r.Stats.WrittenBytes
			}
		}
		s.meter.Passes += int64(min(len(results), 1))
	}
}
