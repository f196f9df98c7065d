//go:build freebsd || netbsd || openbsd

package sys

import (
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// assumedMemory stands for memory that the system does not tell of.
const assumedMemory = 4 << 30

// PhysicalMemory returns the machine's memory in bytes.
func PhysicalMemory() int64 {
	for _, name := range []string{"hw.physmem64", "hw.physmem"} {
		if size, err := unix.SysctlUint64(name); err == nil {
			return int64(size)
		}
	}
	return assumedMemory
}

// PeakMemory returns the most bytes that the process has had resident.
func PeakMemory() int64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // fails only on bad arguments
	return int64(usage.Maxrss) << 10             //nolint:unconvert // its type varies
}

// FreeSpace reports that there is no known limit, as each of these systems has another call to ask with.
// A journal that does not fit is still refused before the file changes.
func FreeSpace(string) (free int64, inMemory bool) { return math.MaxInt64, false }

func syncFileSystem(*os.File) error { return unix.Sync() }
