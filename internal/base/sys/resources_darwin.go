package sys

import (
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// PhysicalMemory returns the machine's memory in bytes.
func PhysicalMemory() int64 {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return 4 << 30
	}
	return int64(size)
}

// PeakMemory returns the most bytes that the process has had resident.
func PeakMemory() int64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // fails only on bad arguments
	return usage.Maxrss
}

// FreeSpace returns the bytes available in dir, and whether they are memory.
func FreeSpace(dir string) (free int64, inMemory bool) {
	var s unix.Statfs_t
	if unix.Statfs(dir, &s) != nil {
		return math.MaxInt64, false
	}
	return int64(s.Bavail) * int64(s.Bsize), false
}

func syncFileSystem(*os.File) error { return unix.Sync() }
