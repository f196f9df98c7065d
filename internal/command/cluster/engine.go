package cluster

import (
	"os"
	"os/exec"
	"sync"
	"time"

	"gsort/internal/base/diag"
)

// Engines returns the names of the engines.
func Engines() []string { return []string{"slurm", "parallel"} }

// engineLog takes what the engine itself says.
const engineLog = "engine.log"

// A batch is tasks of one stage.
type batch struct {
	dir string
	// name is the same for all batches of a job.
	name  string
	stage stage
	tasks []int
	// Zero leaves these to the engine's settings.
	memory  int64
	threads int
	// options are the user's arguments for the engine.
	options []string
}

// An engine starts processes somewhere. It is used by one goroutine at a time.
type engine interface {
	// start has this program run once for each task.
	start(b batch, program string) error
	// busy tells whether any task of the job is waiting or running.
	busy(b batch) (bool, error)
	// cancel ends them.
	cancel(b batch)
}

// A stoppable is an engine that a signal's handler can stop for good.
type stoppable struct {
	lock    sync.Mutex
	engine  engine
	program string
	last    batch
	stopped bool
}

func newEngine(name string) (*stoppable, error) {
	s := &stoppable{engine: new(gnuParallel)}
	needs := []string{"parallel"}
	if name == "slurm" {
		s.engine = new(slurm)
		needs = []string{"sbatch", "squeue", "scancel"}
	}
	for _, program := range needs {
		if _, err := exec.LookPath(program); err != nil {
			return nil, diag.Errorf("--cluster=%s needs the program %s, which is not in PATH", name, program)
		}
	}
	var err error
	s.program, err = os.Executable()
	return s, err
}

// use calls f, unless the engine has been stopped. Then the process is about to die, and must start and say nothing more.
func (s *stoppable) use(b batch, f func()) {
	s.lock.Lock()
	if s.stopped {
		s.lock.Unlock()
		select {}
	}
	defer s.lock.Unlock()
	s.last = b
	f()
}

func (s *stoppable) start(b batch) (err error) {
	s.use(b, func() { err = s.engine.start(b, s.program) })
	return err
}

// await waits until the engine has no task of the job, or all that matter are done.
func (s *stoppable) await(b batch, allDone func() bool) (err error) {
	for busy := true; !allDone(); time.Sleep(pollInterval) {
		s.use(b, func() { busy, err = s.engine.busy(b) })
		if !busy || err != nil {
			break
		}
	}
	return err
}

// stop cancels all tasks.
func (s *stoppable) stop() {
	s.lock.Lock()
	defer s.lock.Unlock()
	if !s.stopped && s.last.name != "" {
		s.engine.cancel(s.last)
	}
	s.stopped = true
}
