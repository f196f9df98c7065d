package cluster

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/par"
	"gsort/internal/base/sys"
	"gsort/internal/files/input"
)

// TaskOption is the option of the command that runs a task.
const TaskOption = "cluster-task"

// token starts the value of TaskOption, which a task's number completes. It has nothing that a shell could read.
func token(dir string, s stage) string {
	return base64.RawURLEncoding.EncodeToString([]byte(dir)) + "." + string(s) + "."
}

func parseToken(text string) (t task, err error) {
	encoded, rest, _ := strings.Cut(text, ".")
	name, number, _ := strings.Cut(rest, ".")
	dir, dirErr := base64.RawURLEncoding.DecodeString(encoded)
	t.paths.dir = string(dir)
	t.stage = stage(name)
	t.number, err = strconv.Atoi(number)
	if dirErr != nil || err != nil || t.number < 0 || t.stage != sortStage && t.stage != mergeStage && t.stage != copyStage {
		return t, errors.New("--" + TaskOption + " is only for the tasks that --cluster starts")
	}
	return t, nil
}

type task struct {
	paths  paths
	stage  stage
	number int

	sort   Sort
	result result
	// end is as in a failure.
	end int64
}

// RunTask runs the task that a token names, in a gsort of the given version.
func RunTask(token, version string, open Opener) error {
	t, err := parseToken(token)
	if err != nil {
		return err
	}
	version = exactVersion(version)
	host, _ := os.Hostname()
	t.log("started on %s as process %d", host, os.Getpid())
	t.paths.manifest = new(manifest)
	err = readJSON(filepath.Join(t.paths.dir, manifestName), t.paths.manifest)
	m := t.paths.manifest
	switch {
	case m.Version != "" && m.Version != version:
		err = diag.Errorf("%s has gsort %s, but the job was submitted by %s", host, version, m.Version)
	case err != nil:
		err = diag.Errorf("%s cannot see the work directory, which all machines must share: %w", host, err)
		t.log("failed: %v", err)
		return err
	}
	if t.stage == sortStage && t.number >= len(m.Bounds)-1 {
		return cmp.Or(err, errors.New("the job has no such task"))
	}
	if err == nil && !exists(t.paths.result(t.stage, t.number)) {
		err = par.Guard(func() error { return t.run(host, open) })
	}
	if err != nil {
		t.log("failed: %v", err)
		return errors.Join(err, writeJSON(t.paths.failure(t.stage, t.number), &failure{findingOf(err), t.end}, os.Rename))
	}
	t.log("done")
	return nil
}

func (t *task) log(format string, args ...any) {
	f, err := os.OpenFile(logName(t.paths.dir, t.stage, t.number), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return // the engine has the error too
	}
	defer f.Close()
	_, _ = fmt.Fprintln(f, time.Now().UTC().Format(time.DateTime), fmt.Sprintf(format, args...))
}

func (t *task) run(host string, open Opener) (err error) {
	m := t.paths.manifest
	if t.stage == copyStage {
		return t.publish(t.copy)
	}
	var warned sync.Once
	request := withResources(m.Request)
	if t.stage == sortStage {
		request.ReadFrom = m.Bounds[t.number].Input
		request.ReadTo = min(m.Bounds[t.number+1].Input+1, len(m.Stamps))
	}
	t.sort, err = open(request, func(warning error) {
		// The submitter has seen the headers and the sample itself.
		if errors.As(warning, new(input.RecordWarning)) {
			warned.Do(func() { t.result.Warning = new(findingOf(warning)) })
		}
	})
	if err != nil {
		return diag.Errorf("on %s: %w", host, err)
	}
	defer t.sort.Inputs.Close()
	if t.sort.Collation != m.Collation {
		return diag.Errorf("the locale on %s collates differently from the submitter's; install the same C library and locales, or set LC_ALL=C", host)
	}
	t.sort.Options.Stats = &t.result.Stats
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
		return appendResult(f, t.result)
	})
}

// leastMemory is what a task takes whatever Slurm says, which may not count memory at all.
const leastMemory = 64 << 20

// withResources gives a task what the user has not stated: what Slurm has granted, or else one core with its share of the memory.
func withResources(r Request) Request {
	granted := func(name string) int64 {
		n, _ := strconv.ParseInt(os.Getenv(name), 10, 32)
		return max(n, 0)
	}
	cores := max(granted("SLURM_CPUS_PER_TASK"), 1)
	r.Threads = cmp.Or(r.Threads, int(cores))
	if r.Memory == 0 {
		r.Memory = sys.AvailableMemory() / 2 / int64(sys.Processors()) * int64(min(r.Threads, sys.Processors()))
		if megabytes := cmp.Or(granted("SLURM_MEM_PER_NODE"), granted("SLURM_MEM_PER_CPU")*cores); megabytes > 0 {
			r.Memory = min(r.Memory, max(megabytes<<20/4*3, leastMemory))
		}
	}
	return r
}
