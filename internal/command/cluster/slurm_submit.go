package cluster

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"gsort/internal/base/diag"
)

const (
	// largestWave is the most tasks in a job array that Slurm allows by default.
	largestWave = 1000
	// Slurm is asked for an eighth more than a task's budget, and for programMegabytes.
	programMegabytes = 32
	// lightMegabytes is for a task that only moves bytes through a buffer. Most of it is room for the page cache.
	lightMegabytes = 128
	// mostRefusals is how often a single task is offered before a refusal of an unknown kind ends the job.
	mostRefusals = 3
)

// waveScript is completed by the numbers of a wave's tasks. Its arguments are the program, the token, and a
// file that exists if the wave has been withdrawn. Each array counts from 0, since sites limit the index too.
const waveScript = `#!/bin/sh
program=$1 token=$2
test -e "$3" && exit 0
set -- %s
shift "$SLURM_ARRAY_TASK_ID"
exec "$program" "--` + TaskOption + `=$token$1"
`

// A wave is one job array.
type wave struct {
	// script is the path of the batch script, by which the wave is known in the queue even if sbatch never told its id.
	script string
	tasks  []int
	// seen is set once the queue has shown that Slurm has taken the wave.
	seen bool
}

func (w *wave) withdrawal() string { return w.script + ".withdrawn" }

func (w *wave) log(index int) string { return fmt.Sprintf("%s.%d.log", w.script, index) }

// pace is what Slurm's refusals have taught about when to submit, and how much.
type pace struct {
	waveSize int
	// inDoubt is a wave for which sbatch has failed with refusal. Slurm may have taken it all the same.
	inDoubt *wave
	refusal error
	// If full is set, the next wave waits until only resumeAt tasks are live.
	full     bool
	resumeAt int
	// notBefore ends the pause after a failure. failures counts those in a row, since failingSince.
	notBefore, failingSince time.Time
	failures                int
}

// submit sends waves until all tasks are out or Slurm refuses. If a wave is in doubt, the queue must just have been read.
func (s *slurm) submit() error {
	p := &s.pace
	if time.Now().Before(p.notBefore) {
		return nil
	}
	if p.inDoubt != nil {
		if err := s.resolveDoubt(); err != nil {
			return err
		}
	}
	if p.full && s.live > p.resumeAt {
		return nil
	}
	p.full = false
	for len(s.unsent) > 0 && p.inDoubt == nil {
		if err := s.sendWave(); err != nil {
			return err
		}
	}
	return nil
}

func (s *slurm) sendWave() error {
	p := &s.pace
	size := min(p.waveSize, len(s.unsent))
	w := &wave{script: filepath.Join(s.dir, fmt.Sprintf("wave-%s-%08x", s.batch.stage, rand.Uint32())), tasks: s.unsent[:size]}
	var numbers []string
	for _, task := range w.tasks {
		numbers = append(numbers, strconv.Itoa(task))
	}
	if err := os.WriteFile(w.script, fmt.Appendf(nil, waveScript, strings.Join(numbers, " ")), 0o600); err != nil {
		return diag.File("write failed", w.script, err)
	}
	s.waves[filepath.Base(w.script)] = w
	_, err := runSlurm("sbatch", append(s.sbatchOptions(w), w.script, s.program, s.batch.token, w.withdrawal())...)
	if err == nil {
		s.live += size
		s.noteAccepted(w)
		return nil
	}
	p.inDoubt = w
	p.refusal = err
	if p.failures == 0 {
		p.failingSince = time.Now()
	}
	p.notBefore = time.Now().Add(min(time.Duration(p.failures)*time.Second, rarestQuery))
	return nil
}

func (s *slurm) noteAccepted(w *wave) {
	s.unsent = s.unsent[len(w.tasks):]
	s.pace.failures = 0
}

// resolveDoubt decides what follows a failure of sbatch. Sites word their limits as they like, so any refusal may mean "too many".
func (s *slurm) resolveDoubt() error {
	p := &s.pace
	w := p.inDoubt
	p.inDoubt = nil
	if w.seen { // only the answer was lost
		s.noteAccepted(w)
		return nil
	}
	// The request may still be on its way. If it arrives, its tasks must not run beside those that replace them.
	delete(s.waves, filepath.Base(w.script))
	if err := os.WriteFile(w.withdrawal(), nil, 0o600); err != nil {
		return diag.File("write failed", w.withdrawal(), err)
	}
	switch {
	case isPassing(p.refusal):
		return s.retryLater()
	case len(s.avoidedNodes()) > 0 && mentions(p.refusal, "node"):
		s.ignoresBadNodes = true
	case s.live > 0: // the job's own tasks may fill the user's allowance
		p.full = true
		p.resumeAt = s.live / 2
	case len(w.tasks) > 1:
		p.waveSize = (len(w.tasks) + 1) / 2
	case mentions(p.refusal, "maxsubmit", "grpsubmit"): // other jobs fill the allowance
		return s.retryLater()
	default:
		p.failures++
		if p.failures >= mostRefusals {
			return p.refusal
		}
	}
	return nil
}

// retryLater counts a failure that is likely to pass, and fails once such failures have lasted too long.
func (s *slurm) retryLater() error {
	p := &s.pace
	if time.Since(p.failingSince) > longestOutage {
		return p.refusal
	}
	p.failures++
	s.tellOnce("sbatch", diag.Errorf("%w; trying again", p.refusal))
	return nil
}

// sbatchOptions puts the user's options after those that they may override, and before those that gsort relies on.
func (s *slurm) sbatchOptions(w *wave) []string {
	log := strings.ReplaceAll(w.script, "%", "%%") + ".%a.log"
	if strings.Contains(log, `\`) { // Slurm would then take the whole name for no pattern
		log = os.DevNull
	}
	options := append([]string{"--chdir=/", "--output=" + log, "--error=" + log, "--open-mode=append"}, s.resourceOptions()...)
	if avoided := s.avoidedNodes(); len(avoided) > 0 {
		for _, option := range s.options { // only the last --exclude counts
			if nodes, found := strings.CutPrefix(option, "--exclude="); found {
				avoided = append(avoided, nodes)
			} else if nodes, found := strings.CutPrefix(option, "-x"); found {
				avoided = append(avoided, nodes)
			}
		}
		options = append(options, "--exclude="+strings.Join(avoided, ","))
	}
	return append(options, "--job-name="+s.name, "--nodes=1", "--ntasks=1", fmt.Sprintf("--array=0-%d", len(w.tasks)-1))
}

// resourceOptions returns the user's options, with those for cores and memory that the stage needs.
func (s *slurm) resourceOptions() (options []string) {
	isMemory := func(option string) bool { return hasAnyPrefix(option, "--mem=", "--mem-per-") }
	if s.batch.stage.isLight() {
		options = slices.DeleteFunc(slices.Clone(s.options), isMemory) // sbatch refuses two kinds of limit
		return append(options, "--cpus-per-task=1", fmt.Sprintf("--mem=%dM", lightMegabytes))
	}
	if s.batch.threads > 0 {
		options = append(options, fmt.Sprint("--cpus-per-task=", s.batch.threads))
	}
	if s.batch.memory > 0 && !slices.ContainsFunc(s.options, isMemory) {
		options = append(options, fmt.Sprintf("--mem=%dM", s.batch.memory>>20*9/8+programMegabytes))
	}
	return append(options, s.options...)
}
