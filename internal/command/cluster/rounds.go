package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"gsort/internal/base/diag"
)

const (
	// pollInterval is how often the engine is polled, which costs no system call.
	pollInterval = 100 * time.Millisecond
	// While tasks run, the work directory is listed ever more rarely, only to show progress.
	firstListing, rarestListing = 2 * time.Second, time.Minute
	// mostBarrenRounds limits the rounds in a row that finish no task, but find another bad machine.
	mostBarrenRounds = 4
)

// interval returns the time between two looks at something that began at some time: a tenth of its age, within limits.
func interval(began time.Time, least, most time.Duration) time.Duration {
	return min(max(time.Since(began)/10, least), most)
}

// errBoundsInDoubt ends a sort of CSV in which a task may have failed only because its range starts or ends within a record.
var errBoundsInDoubt = errors.New("the bounds of the shards are in doubt")

// A running stage knows which of its tasks are done. It runs in rounds, each of all the tasks that are missing.
type running struct {
	*submission
	stage stage
	done  []bool
	// names is the last listing of the work directory, and missing are the tasks that had no result in it.
	names   listing
	missing []int
	// weight returns a task's share of the progress.
	weight func(task int) int64
}

// runStage runs the tasks that have no result yet, and returns the results of all.
func (s *submission) runStage(name stage, tasks int, weight func(task int) int64) ([]result, error) {
	r := &running{submission: s, stage: name, done: make([]bool, tasks), weight: weight}
	if err := r.look(); err != nil {
		return nil, err
	}
	if s.mayHaveOrphans && len(r.missing) > 0 {
		s.mayHaveOrphans = false
		if err := r.await(); err != nil {
			return nil, err
		}
	}
	if err := r.runRounds(); err != nil {
		return nil, err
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

// runRounds retries for as long as a round finishes a task, or shows that the fault may lie with a machine.
func (r *running) runRounds() error {
	barren := 0
	for round := 1; len(r.missing) > 0; round++ {
		missingBefore, badBefore := len(r.missing), r.badNodes()
		if err := r.runRound(round > 1); err != nil || len(r.missing) == 0 {
			return err
		}
		// Only the first task that failed is sure to have started at a record.
		first := r.missing[0]
		if f, _ := r.failureOf(first); f.BoundsInDoubt {
			return errBoundsInDoubt
		}
		if len(r.missing) < missingBefore {
			barren = 0
			continue
		}
		barren++
		blamesMachines := r.badNodes() > badBefore && r.starts(first) < 2 && barren < mostBarrenRounds
		if round > 1 && !blamesMachines {
			return r.giveUp(round)
		}
	}
	return nil
}

func (r *running) badNodes() (count int) {
	r.engine.use(func(e engine) { count = e.badNodes() })
	return count
}

// runRound has the engine run the missing tasks, and waits until they are done or have ended.
func (r *running) runRound(isRetry bool) (err error) {
	r.sweep()
	b := batch{stage: r.stage, tasks: r.missing, token: r.paths.token(r.stage), isRetry: isRetry, memory: r.Memory, threads: r.Threads}
	r.engine.use(func(e engine) { err = e.start(b) })
	if err == nil {
		err = r.await()
	}
	// A task that has ended without a word may have published a result that this machine cannot see yet.
	for began := time.Now(); err == nil && time.Since(began) < listingLag && slices.ContainsFunc(r.missing, r.isSilent); {
		time.Sleep(listingLag / 2)
		err = r.look()
	}
	return err
}

func (r *running) isSilent(task int) bool { return !r.names.has(r.paths.failure(r.stage, task)) }

// sweep removes what the tasks of earlier rounds have left. It goes with the work directory at the latest.
func (r *running) sweep() {
	removeUnfinished(r.dir.path, r.names)
	if r.stage == mergeStage {
		names, _ := list(r.paths.parts())
		removeUnfinished(r.paths.parts(), names)
	}
	for _, task := range r.missing {
		if !r.isSilent(task) {
			_ = os.Remove(r.paths.failure(r.stage, task))
		}
	}
}

// await waits until the engine has no task of the job, or all tasks of the stage are done.
func (r *running) await() (err error) {
	began := time.Now()
	listed := began
	for busy := true; busy && len(r.missing) > 0 && err == nil; {
		time.Sleep(pollInterval)
		r.engine.use(func(e engine) { busy, err = e.poll() })
		if err == nil && (!busy || time.Since(listed) > interval(began, firstListing, rarestListing)) {
			err = r.look()
			listed = time.Now()
		}
	}
	return err
}

// look lists the work directory, and notes the progress.
func (r *running) look() (err error) {
	if r.names, err = list(r.dir.path); err != nil {
		return err
	}
	r.missing = nil
	for task, wasDone := range r.done {
		switch {
		case wasDone:
		case r.names.has(r.paths.result(r.stage, task)):
			r.done[task] = true
			r.meter.Advance(r.weight(task))
		default:
			r.missing = append(r.missing, task)
		}
	}
	return nil
}

// failureOf returns what a task has said about its failure, if anything.
func (r *running) failureOf(task int) (f failure, found bool) {
	found = !r.isSilent(task) && readJSON(r.paths.failure(r.stage, task), &f) == nil
	return f, found
}

// readLog returns nothing for a log that does not exist.
func (r *running) readLog(path string) (text []byte) {
	if path != "" && r.names.has(path) {
		text, _ = readPublished(path) // the failure is reported without it
	}
	return bytes.TrimSpace(text)
}

// starts returns how often gsort has started to run a task.
func (r *running) starts(task int) int {
	return bytes.Count(r.readLog(logName(r.dir.path, r.stage, task)), []byte(startedOn))
}

// giveUp explains why the first of the missing tasks has failed in so many rounds.
func (r *running) giveUp(rounds int) error {
	task := r.missing[0]
	var last trace
	r.engine.use(func(e engine) { last = e.trace(task) })
	var logs, tails []string
	for _, log := range []string{logName(r.dir.path, r.stage, task), last.log} {
		if text := r.readLog(log); len(text) > 0 {
			logs = append(logs, log)
			tails = append(tails, "\n"+lastLines(text))
		}
	}
	f, hasReason := r.failureOf(task)
	var cause error
	switch {
	case hasReason:
		cause = r.explain(f.finding, task)
	case r.starts(task) > 0:
		cause = diag.Errorf("a task ended without a result, as when it is killed; its log ends:%s", strings.Join(tails, ""))
	default:
		r.engine.use(func(e engine) { cause = e.diagnose() })
		if cause != nil {
			return cause
		}
		cause = diag.Errorf("a task did not start; the engine must accept its options, and every machine must be able to run this gsort by its path and see %s%s",
			diag.Name(r.dir.path), strings.Join(tails, ""))
	}
	return errors.Join(cause, r.summary(rounds, last, logs))
}

// summary says how often and where the first of the missing tasks has failed.
func (r *running) summary(rounds int, last trace, logs []string) error {
	how := "twice"
	if rounds > 2 {
		how = fmt.Sprint(rounds, " times")
	}
	if last.node != "" {
		how += ", last on " + last.node
	}
	details := fmt.Sprintf("%d of %d are missing", len(r.missing), len(r.done))
	if last.ending != "" {
		details = last.ending + "; " + details
	}
	err := diag.Errorf("task %d of the %s failed %s (%s)", r.missing[0], r.stage, how, details)
	if len(logs) > 0 {
		err = diag.Append(err, diag.Textf("its log is %s", diag.Name(logs[0])))
	}
	return err
}

// lastLines returns the end of a log.
func lastLines(text []byte) string {
	const lines, most = 5, 4 << 10
	all := bytes.Split(text[max(len(text)-most, 0):], []byte{'\n'})
	return string(bytes.Join(all[max(len(all)-lines, 0):], []byte{'\n'}))
}
