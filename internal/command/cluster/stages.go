package cluster

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/files/input"
	"gsort/report"
)

const (
	// attempts is how often a task is run before the job fails.
	attempts = 2
	// pollInterval is how often the work directory is looked at.
	pollInterval = 100 * time.Millisecond
)

// A failure is what a task says about its own.
type failure struct {
	finding
	// End, if it is positive, is where the record ends that the task's range has ended within.
	End int64 `json:",omitempty"`
}

// A finding is a message. If it is Relative, it is about the record so many Lines into a range that starts within an input.
type finding struct {
	Message  Text
	Relative bool `json:",omitempty"`
	Lines    int  `json:",omitempty"`
}

func findingOf(err error) finding {
	var inPart *input.PartError
	if errors.As(err, &inPart) {
		return finding{Message: Text(inPart.Err.Error()), Relative: true, Lines: inPart.Lines}
	}
	return finding{Message: Text(err.Error())}
}

// explain gives a finding of a task its line in the input. The tasks before it must be done.
func (s *submission) explain(f finding, task int) error {
	err := errors.New(string(f.Message))
	if !f.Relative {
		return err
	}
	bounds, line := s.manifest.Bounds, f.Lines
	for before := task; bounds[before].Offset > 0 && bounds[before].Input == bounds[task].Input; before-- {
		r, readErr := readResult(s.manifest.paths(s.dir.path).result(sortStage, before-1))
		if readErr != nil {
			return errors.Join(err, readErr)
		}
		line += r.Lines
	}
	return diag.About(string(s.manifest.Request.Inputs[bounds[task].Input]), diag.Errorf("line %d: %w", line, err))
}

func (s *submission) sortStage() ([]result, error) {
	m := &s.manifest
	s.meter.Begin(report.Sorting, m.size(m.Bounds[0], m.Bounds[len(m.Bounds)-1]))
	results, err := s.runStage(sortStage, len(m.Bounds)-1, func(task int) int64 { return m.size(m.Bounds[task], m.Bounds[task+1]) })
	if err != nil {
		return nil, err
	}
	var encodings []input.Encoding
	warned := false
	for task, r := range results {
		encodings = append(encodings, r.Encodings...)
		if r.Warning != nil && !warned {
			warned = true
			s.Warn(s.explain(*r.Warning, task))
		}
	}
	return results, input.CheckEncodings(encodings)
}

func (s *submission) mergeStage(plan mergePlan) ([]result, error) {
	p, tasks := s.manifest.paths(s.dir.path), len(plan.Splitters)+1
	if err := os.MkdirAll(p.parts(), 0o777); err != nil {
		return nil, diag.File("cannot create directory", p.parts(), err)
	}
	for task := range tasks {
		if !exists(p.part(task)) {
			_ = os.Remove(p.result(mergeStage, task)) // there is one only if the user has removed the parts
		}
	}
	share := plan.size()/int64(tasks) + 1
	s.meter.Begin(report.Merging, share*int64(tasks))
	return s.runStage(mergeStage, tasks, func(int) int64 { return share })
}

// copyBlock is a multiple of any machine's page, and of the usual stripes. No two tasks write to the same one.
const copyBlock = 1 << 20

// copyRange returns the bytes of the result that one of so many tasks copies.
func copyRange(size int64, task, tasks int) (from, to int64) {
	each := (size/int64(tasks)/copyBlock + 1) * copyBlock
	return min(each*int64(task), size), min(each*int64(task+1), size)
}

func (s *submission) copyStage(merged []result) ([]result, error) {
	p := s.manifest.paths(s.dir.path)
	var size int64
	for _, r := range merged {
		size += r.PartBytes
	}
	if len(merged) == 1 && (exists(p.draft()) || os.Link(p.part(0), p.draft()) == nil) && sameFile(p.part(0), p.draft()) {
		return nil, nil
	}
	rangeOf := func(task int) int64 {
		from, to := copyRange(size, task, len(merged))
		return to - from
	}
	tasks := 0
	for ; tasks < len(merged) && rangeOf(tasks) > 0; tasks++ {
		if !exists(p.draft()) {
			_ = os.Remove(p.result(copyStage, tasks)) // there is one only if the user has removed the draft
		}
	}
	err := writeFile(string(s.manifest.Draft), p.draft(), nameOnce, func(f *os.File) error { return f.Truncate(size) })
	if err != nil {
		return nil, err
	}
	s.meter.Begin(report.Placing, size)
	return s.runStage(copyStage, tasks, rangeOf)
}

func sameFile(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y)
}

// A running stage knows which of its tasks are done.
type running struct {
	*submission
	paths  paths
	stage  stage
	done   []bool
	weight func(task int) int64
}

// runStage runs the tasks that have no result yet, and returns the results of all.
func (s *submission) runStage(name stage, tasks int, weight func(task int) int64) ([]result, error) {
	r := &running{s, s.manifest.paths(s.dir.path), name, make([]bool, tasks), weight}
	for tried := 0; len(r.missing()) > 0; {
		if err := r.attempt(); err != nil {
			return nil, err
		}
		missing := r.missing()
		if len(missing) == 0 {
			break
		}
		// Only the first that failed is sure to have started at a record.
		var f failure
		hasReason := readJSON(r.paths.failure(name, missing[0]), &f) == nil
		tried++
		switch {
		case f.End > 0:
			tried = 0
			if err := r.moveBound(missing[0]+1, f.End); err != nil {
				return nil, err
			}
		case tried == attempts:
			return nil, r.giveUp(missing, f, hasReason)
		}
	}
	results := make([]result, tasks)
	for task := range results {
		var err error
		if results[task], err = readResult(r.paths.result(name, task)); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// missing returns the tasks that have no result, and notes the progress. It lists the directory,
// since a network file system may remember for a while that a name did not exist.
func (r *running) missing() (tasks []int) {
	entries, _ := os.ReadDir(r.dir.path)
	names := make(map[string]bool, len(entries))
	for _, entry := range entries {
		names[entry.Name()] = true
	}
	for task, wasDone := range r.done {
		r.done[task] = names[filepath.Base(r.paths.result(r.stage, task))]
		switch {
		case !r.done[task]:
			tasks = append(tasks, task)
		case !wasDone:
			r.meter.Advance(r.weight(task))
		}
	}
	return tasks
}

// attempt has the engine run the missing tasks, and waits until they are done or have ended.
func (r *running) attempt() error {
	b := batch{dir: r.dir.path, name: "gsort-" + r.manifest.Nonce, stage: r.stage, memory: r.Memory, threads: r.Threads, options: r.EngineOptions}
	allDone := func() bool { return len(r.missing()) == 0 }
	if !r.submitted { // tasks may be left from a submitter that was killed
		if err := r.engine.await(b, allDone); err != nil || allDone() {
			return err
		}
	}
	r.submitted = true
	sweep(r.dir.path)
	sweep(string(r.manifest.Draft))
	b.tasks = r.missing()
	for _, task := range b.tasks {
		_ = os.Remove(r.paths.failure(r.stage, task)) // that of an earlier attempt, if there is one
	}
	if err := r.engine.start(b); err != nil {
		return err
	}
	return r.engine.await(b, allDone)
}

// moveBound moves a bound on to the end of a record, with any later ones that this passes.
func (r *running) moveBound(bound int, offset int64) error {
	m := &r.manifest
	moved := m.positionOf(m.Bounds[bound].Input, offset)
	for ; m.Bounds[bound].compare(moved) < 0; bound++ {
		m.Bounds[bound] = moved
	}
	return r.dir.writeManifest(*m)
}

func (r *running) giveUp(missing []int, f failure, hasReason bool) error {
	task := missing[0]
	log := logName(r.dir.path, r.stage, task)
	var cause error
	switch tail := lastLines(log); {
	case hasReason:
		cause = r.explain(f.finding, task)
	case tail != "":
		cause = diag.Errorf("a task ended without a result, as when it is killed; its log ends:\n%s", tail)
	default:
		log = filepath.Join(r.dir.path, engineLog)
		cause = diag.Errorf("a task left no log; can every machine run this gsort by its path, and see %s?\n%s", diag.Name(r.dir.path), lastLines(log))
	}
	return errors.Join(cause, diag.Errorf("task %d of the %s failed twice (%d of %d are missing); its log is %s", task, r.stage, len(missing), len(r.done), diag.Name(log)))
}

// lastLines returns the end of a log.
func lastLines(path string) string {
	const lines, most = 5, 4 << 10
	text, _ := os.ReadFile(path)
	all := bytes.Split(bytes.TrimSpace(text[max(len(text)-most, 0):]), []byte{'\n'})
	return string(bytes.Join(all[max(len(all)-lines, 0):], []byte{'\n'}))
}
