package cluster

import (
	"os"
	"os/exec"
	"sync"

	"gsort/internal/base/diag"
)

const slurmEngine, parallelEngine = "slurm", "parallel"

// Engines returns the names of the engines.
func Engines() []string { return []string{slurmEngine, parallelEngine} }

// engineSetup is what all batches of a job have in common.
type engineSetup struct {
	// program is the path of this gsort, and dir is the work directory.
	program, dir string
	// name marks the job's tasks in the engine's queue.
	name string
	// options are the user's arguments for the engine.
	options []string
	warn    func(error)
}

// A batch is tasks of one stage.
type batch struct {
	stage stage
	tasks []int
	// token is completed by a task's number to give the value of TaskOption.
	token string
	// isRetry is set if the tasks have failed before.
	isRetry bool
	// Zero leaves these to the engine's settings.
	memory  int64
	threads int
}

// A trace is what an engine knows about the last run of a task. Any field may be empty.
type trace struct {
	// node is the machine, and ending is the engine's word for how the task ended there.
	node, ending string
	// log is where the engine's own messages went, if the task got far enough to have any.
	log string
}

// An engine starts processes somewhere. It is used by one goroutine at a time.
type engine interface {
	// start has this program run once for each task, now or in later calls of poll.
	start(b batch) error
	// poll reports whether any task of the job is yet to be submitted, waiting or running. It is cheap to call often.
	poll() (busy bool, err error)
	// cancel ends all tasks of the job.
	cancel()
	// trace tells what became of a task of the last batch.
	trace(task int) trace
	// badNodes returns the number of machines that retries avoid.
	badNodes() int
	// diagnose returns a fault of the engine itself that explains why no task started, or nil.
	diagnose() error
}

// checkEngine fails if a program of the named engine is missing.
func checkEngine(name string) error {
	needs := []string{"parallel"}
	if name == slurmEngine {
		needs = []string{"sbatch", "squeue", "scancel"}
	}
	for _, program := range needs {
		if _, err := exec.LookPath(program); err != nil {
			return diag.Errorf("--cluster=%s needs the program %s, which is not in PATH", name, program)
		}
	}
	return nil
}

// A stoppable is an engine that a signal's handler can stop for good.
type stoppable struct {
	lock          sync.Mutex
	engine        engine
	used, stopped bool
}

func newEngine(name string, setup engineSetup) (_ *stoppable, err error) {
	if setup.program, err = os.Executable(); err != nil {
		return nil, err
	}
	if name == slurmEngine {
		return &stoppable{engine: newSlurm(setup)}, nil
	}
	return &stoppable{engine: &gnuParallel{engineSetup: setup}}, nil
}

// use calls f, unless the engine has been stopped. Then the process is about to die, and must start and say nothing more.
func (s *stoppable) use(f func(engine)) {
	s.lock.Lock()
	if s.stopped {
		s.lock.Unlock()
		select {}
	}
	defer s.lock.Unlock()
	s.used = true
	f(s.engine)
}

// stop cancels all tasks.
func (s *stoppable) stop() {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.used && !s.stopped {
		s.engine.cancel()
	}
	s.stopped = true
}
