//go:build unix

package process

import (
	"errors"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"gsort/internal/command/cli"
	"gsort/internal/files/draft"
)

// signals makes the process die of each signal that a C program dies of.
// The Go runtime would ignore most of them, and print a trace for the others.
type signals struct {
	caught    chan os.Signal
	lastWords atomic.Pointer[func()]
	// restore gives the runtime back the signals that were left to the system.
	restore func()
}

// interrupts are the signals that people and schedulers stop a job with. They can wait for its last words.
var interrupts = []syscall.Signal{unix.SIGHUP, unix.SIGINT, unix.SIGQUIT, unix.SIGTERM, unix.SIGALRM,
	unix.SIGVTALRM, unix.SIGUSR1, unix.SIGUSR2, unix.SIGXCPU, unix.SIGABRT, unix.SIGIO}

// grace is how long a write that has raised SIGXFSZ or SIGPIPE has to say which file it was, and that nothing is lost.
const grace = time.Second / 2

func ignored(s syscall.Signal) bool {
	switch {
	case inherited.known:
		return inherited.ignored&(1<<(s-1)) != 0
	case s == unix.SIGQUIT: // a shell ignores both for a job in the background
		return signal.Ignored(unix.SIGINT)
	}
	return signal.Ignored(s) // which is right only for SIGHUP and SIGINT
}

func takeSignals() *signals {
	s := &signals{caught: make(chan os.Signal, 1)}
	if ignored(unix.SIGPIPE) {
		signal.Ignore(unix.SIGPIPE)
	}
	// The runtime needs its own handlers for faults, but passes on those that another process sends.
	kept := []syscall.Signal{unix.SIGSEGV, unix.SIGBUS, unix.SIGPIPE}
	if limitsFileSize() {
		kept = append(kept, unix.SIGXFSZ)
	}
	var uncaught []syscall.Signal
	s.restore, uncaught = leaveToSystem(kept)
	s.catch(uncaught)
	return s
}

func limitsFileSize() bool {
	var limit unix.Rlimit
	return unix.Getrlimit(unix.RLIMIT_FSIZE, &limit) == nil && limit.Cur != unix.RLIM_INFINITY
}

// catch waits for those of the signals that are not ignored.
func (s *signals) catch(numbers []syscall.Signal) {
	for _, number := range numbers {
		if !ignored(number) {
			signal.Notify(s.caught, number)
		}
	}
	go s.await()
}

func (s *signals) await() {
	number, _ := (<-s.caught).(syscall.Signal)
	if number == unix.SIGXFSZ || number == unix.SIGPIPE {
		time.Sleep(grace)
	}
	draft.AbandonAll()
	if lastWords := s.lastWords.Load(); lastWords != nil {
		(*lastWords)()
	}
	dieOf(number)
}

// onInterrupt lets a job have the last word. It needs no more than that: an
// in-place sort survives being killed at any moment, and temporary files have no names.
func (s *signals) onInterrupt(lastWords func()) {
	if s.lastWords.Swap(&lastWords) == nil {
		s.catch(interrupts)
		s.restore()
	}
}

// dieOfWriteError ends the process by the signal that comes with a failure to write the output, if it has one.
func (*signals) dieOfWriteError(err error) {
	switch {
	case errors.Is(err, unix.EPIPE) && !ignored(unix.SIGPIPE):
		dieOf(unix.SIGPIPE)
	case errors.Is(err, unix.EFBIG) && !ignored(unix.SIGXFSZ) && limitsFileSize():
		dieOf(unix.SIGXFSZ)
	}
}

func dieOf(number syscall.Signal) {
	raise(number)
	const shellsOffset = 128 // for a signal that is blocked, or that the runtime keeps
	os.Exit(max(shellsOffset+int(number), cli.Trouble))
}
