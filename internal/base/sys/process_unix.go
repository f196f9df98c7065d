//go:build unix

package sys

import (
	"math"
	"os"
	"syscall"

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

// DescriptorLimit returns how many files the process may open.
func DescriptorLimit() int64 { return limit(unix.RLIMIT_NOFILE) }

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

// InForeground tells whether the process is in the foreground of the terminal.
func InForeground(terminal *os.File) bool {
	group, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	return err == nil && group == syscall.Getpgrp()
}
