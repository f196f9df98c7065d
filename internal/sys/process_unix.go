//go:build unix

package sys

import (
	"math"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Release drops whole pages of a mapping from the resident set.
func Release(pages []byte) { _ = unix.Madvise(pages, unix.MADV_DONTNEED) }

func limit(resource int) int64 {
	var l unix.Rlimit
	if unix.Getrlimit(resource, &l) != nil {
		return math.MaxInt64
	}
	return int64(min(l.Cur, math.MaxInt64))
}

// DescriptorLimit returns how many files the caller allowed this process to open.
func DescriptorLimit() int64 {
	if inherited.descriptors > 0 {
		return inherited.descriptors
	}
	return limit(unix.RLIMIT_NOFILE)
}

// FreeDescriptors returns how many more files can be opened, counting up to most.
func FreeDescriptors(most int) int {
	var copies []int
	for len(copies) < most {
		fd, err := unix.FcntlInt(2, unix.F_DUPFD_CLOEXEC, 0)
		if err != nil {
			break
		}
		copies = append(copies, fd)
	}
	for _, fd := range copies {
		_ = unix.Close(fd) // nothing was written through it
	}
	return len(copies)
}

// inherited is what the Go runtime changes before main; see start_cgo.go.
var inherited struct {
	descriptors    int64
	ignoresSIGPIPE bool
}

// KeepIgnoringSIGPIPE makes a broken pipe an ordinary write error if the caller asked for that.
func KeepIgnoringSIGPIPE() {
	if inherited.ignoresSIGPIPE {
		signal.Ignore(unix.SIGPIPE)
	}
}

// DieOfSIGPIPE ends the process by that signal, unless it is ignored. The Go
// runtime does so only on a failed write to a standard descriptor.
func DieOfSIGPIPE() {
	var ends [2]int
	if !inherited.ignoresSIGPIPE && unix.Pipe(ends[:]) == nil && unix.Close(ends[0]) == nil && unix.Dup2(ends[1], 2) == nil {
		_, _ = os.Stderr.Write([]byte{0})
	}
}

// DieOf ends the process by a signal that it had caught.
func DieOf(caught os.Signal) {
	if number, ok := caught.(syscall.Signal); ok {
		signal.Reset(caught)
		_ = unix.Kill(os.Getpid(), number)
		time.Sleep(time.Second)
	}
}

// InForeground tells whether the process is in the foreground of the terminal.
func InForeground(terminal *os.File) bool {
	group, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	return err == nil && group == syscall.Getpgrp()
}
