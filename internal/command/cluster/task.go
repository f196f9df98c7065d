package cluster

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/lossless"
	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/base/sys"
	"gsort/internal/engine/input"
	"gsort/report"
)

// TaskOption is the option of the command that runs a task.
const TaskOption = "cluster-task"

// startedOn is in a task's log once for each time that the task has started.
const startedOn = "started on"

// token starts the value of TaskOption, which a task's number completes. It has nothing that a shell could read.
func (p paths) token(s stage) string {
	return fmt.Sprintf("%s.%s.%d.%s.", base64.RawURLEncoding.EncodeToString([]byte(p.dir)), p.manifest.Nonce, p.manifest.Revision, s)
}

func parseToken(text string) (t task, err error) {
	const fieldCount = 5
	errForeign := errors.New("--" + TaskOption + " is only for the tasks that --cluster starts")
	fields := strings.Split(text, ".")
	if len(fields) != fieldCount {
		return t, errForeign
	}
	dir, dirErr := base64.RawURLEncoding.DecodeString(fields[0])
	revision, revisionErr := strconv.Atoi(fields[2])
	number, numberErr := strconv.Atoi(fields[4])
	t = task{paths: paths{dir: string(dir)}, nonce: fields[1], revision: revision, stage: stage(fields[3]), number: number}
	if cmp.Or(dirErr, revisionErr, numberErr) != nil || number < 0 || !slices.Contains([]stage{sortStage, scanStage, mergeStage, copyStage}, t.stage) {
		return t, errForeign
	}
	return t, nil
}

type task struct {
	paths  paths
	stage  stage
	number int
	// nonce and revision are those of the manifest when the task was submitted.
	nonce    string
	revision int

	sort   sorting
	result result
	// boundsInDoubt is set if the task may have failed only because of a wrong guess of where a record starts.
	boundsInDoubt bool
}

// RunTask runs the task that a token names, in a gsort of the given version.
func RunTask(token, version string, progress func(report.Progress)) error {
	t, err := parseToken(token)
	if err != nil {
		return err
	}
	version = exactVersion(version)
	host, _ := os.Hostname()
	err = t.readManifest()
	t.log("%s %s as process %d", startedOn, host, os.Getpid())
	m := t.paths.manifest
	switch {
	case m.Version != "" && m.Version != version:
		err = diag.Errorf("%s has gsort %s, but the job was submitted by %s", host, version, m.Version)
	case err != nil:
		err = diag.Errorf("%s cannot see the work directory, which all machines must share: %w", host, err)
		t.log("failed: %v", err)
		return err
	}
	if !t.isOfJob() {
		return cmp.Or(err, errNoSuchTask)
	}
	if err == nil {
		err = par.Guard(func() error { return t.run(host, progress) })
	}
	if err == nil {
		t.log("done")
		return nil
	}
	t.log("failed: %v", err)
	reportErr := writeJSON(t.paths.failure(t.stage, t.number), &failure{findingOf(err), t.boundsInDoubt}, os.Rename)
	if t.boundsInDoubt {
		return reportErr // the engine must not hold this failure against the machine
	}
	return errors.Join(err, reportErr)
}

var errNoSuchTask = errors.New("the job has no such task")

// readManifest waits until this machine sees the manifest that the task was submitted with, or a later one.
func (t *task) readManifest() error {
	path := filepath.Join(t.paths.dir, manifestName)
	m := new(manifest)
	t.paths.manifest = m
	return diag.File("cannot read", path, awaitFile(path, func() error {
		text, err := os.ReadFile(path)
		if err == nil {
			*m, err = lossless.Unmarshal[manifest](text)
		}
		if err == nil && (m.Nonce != t.nonce || m.Revision < t.revision) {
			return errStale
		}
		return err
	}))
}

// isOfJob reports whether the manifest has work for the task. The plan of the merge decides that for the merge's tasks.
func (t *task) isOfJob() bool {
	switch m := t.paths.manifest; t.stage {
	case mergeStage:
		return true
	case copyStage:
		return t.number < len(m.Copy.PartBytes)
	default:
		return t.number < len(m.Bounds)-1
	}
}

func (t *task) log(format string, args ...any) {
	f, err := os.OpenFile(logName(t.paths.dir, t.stage, t.number), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return // the engine has the error too
	}
	defer f.Close()
	_, _ = fmt.Fprintln(f, time.Now().UTC().Format(time.DateTime), fmt.Sprintf(format, args...))
}

func (t *task) run(host string, progress func(report.Progress)) (err error) {
	m := t.paths.manifest
	switch t.stage {
	case copyStage:
		return t.publish(t.copy)
	case scanStage:
		return t.publish(t.scan)
	}
	var warned sync.Once
	request := withResources(m.Request, m.Engine)
	if t.stage == sortStage {
		request.ReadFrom = m.Bounds[t.number].Input
		request.ReadTo = min(m.Bounds[t.number+1].Input+1, len(m.Stamps))
	}
	t.sort, err = request.open(meter.Observer{Progress: progress, Stats: &t.result.Stats, Warn: func(warning error) {
		// The submitter has seen the headers and the sample itself.
		if errors.As(warning, new(input.RecordWarning)) {
			warned.Do(func() { t.result.Warning = new(findingOf(warning)) })
		}
	}})
	if err != nil {
		return diag.Errorf("on %s: %w", host, err)
	}
	defer t.sort.Inputs.Close()
	if t.sort.collation != m.Collation {
		return diag.Errorf("the locale on %s collates differently from the submitter's; install the same C library and locales, or set LC_ALL=C", host)
	}
	if t.stage == sortStage {
		return t.publish(t.sortRange)
	}
	return t.publish(t.merge)
}

// publish has the work done, which may write to the result's file first.
func (t *task) publish(work func(*os.File) error) error {
	return writeFile(t.paths.dir, t.paths.result(t.stage, t.number), nameOnce, func(f *os.File) error {
		if err := work(f); err != nil {
			return err
		}
		t.result.PeakBytes = sys.PeakMemory()
		return appendTrailer(f, &t.result)
	})
}
