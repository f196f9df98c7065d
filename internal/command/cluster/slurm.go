package cluster

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"gsort/internal/base/diag"
)

const (
	// The controller is asked about the queue ever more rarely, as is its due on a large cluster.
	firstQuery, rarestQuery = time.Second / 2, 30 * time.Second
	// longestOutage is how long Slurm may fail to answer, or refuse for a reason that passes.
	longestOutage = 5 * time.Minute
)

// slurm submits a batch as job arrays, here called waves (slurm_submit.go), and watches them (slurm_queue.go).
// It finds a job's tasks by their name, so it also finds those of a submitter that was killed.
type slurm struct {
	engineSetup
	batch batch
	// unsent are the tasks of the batch that no wave has taken yet.
	unsent []int
	// waves are those of the batch, by the base name of their script.
	waves map[string]*wave
	pace  pace

	// live counts the job's tasks that are waiting or running.
	live   int
	traces map[int]trace
	nodes  map[string]*nodeRecord
	// ignoresBadNodes is set, for one batch, once Slurm has no other nodes to offer.
	ignoresBadNodes bool
	// told are the notices that the user has had during this batch.
	told map[string]bool

	// began is when the batch did. asked is the time of the last query, and answered that of the last that worked.
	began, asked, answered time.Time
}

func newSlurm(setup engineSetup) *slurm {
	now := time.Now()
	return &slurm{engineSetup: setup, pace: pace{waveSize: largestWave}, nodes: map[string]*nodeRecord{}, told: map[string]bool{},
		live: 1, began: now, answered: now} // until the first query, a task of an earlier submitter may be live
}

func (s *slurm) start(b batch) error {
	s.batch = b
	s.unsent = b.tasks
	s.waves = map[string]*wave{}
	s.pace = pace{waveSize: s.pace.waveSize}
	s.live = 0
	s.traces = map[int]trace{}
	s.ignoresBadNodes = false
	clear(s.told)
	s.began = time.Now()
	s.asked = s.began
	s.answered = s.began
	return s.submit()
}

func (s *slurm) poll() (bool, error) {
	if time.Since(s.asked) < interval(s.began, firstQuery, rarestQuery) {
		return true, nil
	}
	s.asked = time.Now()
	if err := s.readQueue(); err != nil {
		if time.Since(s.answered) > longestOutage || s.waves == nil && !isPassing(err) {
			return false, err
		}
		s.tellOnce("squeue", diag.Errorf("%w; trying again", err))
		return true, nil
	}
	s.answered = time.Now()
	err := s.submit()
	return s.live > 0 || len(s.unsent) > 0 || s.pace.inDoubt != nil, err
}

func (s *slurm) tellOnce(topic string, notice error) {
	if !s.told[topic] {
		s.told[topic] = true
		s.warn(notice)
	}
}

func (s *slurm) cancel() {
	_, _ = runSlurm("scancel", "--name="+s.name) // a task that goes on finds its files gone
}

func (s *slurm) trace(task int) trace { return s.traces[task] }

func (*slurm) diagnose() error { return nil } // sbatch has refused what it could not run

// withheldVariables start the settings that Slurm's programs must not inherit. Some would hide jobs from
// gsort. The others describe the job that the submitter itself runs in, and a task would take them for its own grant.
var withheldVariables = []string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ARRAY_INX=", "SLURM_MEM_PER_", "SLURM_CPUS_PER_TASK=", "SLURM_TRES_PER_TASK="}

// runSlurm runs one of Slurm's programs, and returns its output.
func runSlurm(program string, args ...string) (string, error) {
	if clusters := os.Getenv("SBATCH_CLUSTERS"); clusters != "" {
		args = append([]string{"--clusters=" + clusters}, args...)
	}
	cmd := exec.Command(program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return hasAnyPrefix(setting, withheldVariables...) })
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		return "", diag.Errorf("%s failed (%w): %s", program, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(output), nil
}

func hasAnyPrefix(text string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(text, prefix) })
}

// mentions reports whether an error's message has one of the phrases, which are in lower case.
func mentions(err error, phrases ...string) bool {
	message := strings.ToLower(err.Error())
	return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(message, phrase) })
}

// isPassing reports whether an error is about reaching the controller, and not about the request.
func isPassing(err error) bool {
	return mentions(err, "timed out", "unable to contact", "connection", "zero bytes", "temporarily", "try again", "standby", "communication")
}
