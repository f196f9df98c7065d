package sys

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Readable tells why a file cannot be read.
func Readable(name string) error {
	_, err := os.Stat(name)
	return err
}

// Lock takes the file's lock until it is closed. It covers a byte beyond any data.
func Lock(f *os.File) error {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, 1, 0, &windows.Overlapped{OffsetHigh: math.MaxInt32})
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return ErrLocked
	}
	return err
}

// Identify returns a neutral identity. No other program can remove a file while gsort has it open, so it always has a link.
func Identify(fs.FileInfo) Identity { return Identity{Links: 1, User: -1, Group: -1} }

// FreeSpace returns the bytes available in dir, and whether they are memory.
func FreeSpace(dir string) (free int64, inMemory bool) {
	var available uint64
	name, err := windows.UTF16PtrFromString(dir)
	if err != nil || windows.GetDiskFreeSpaceEx(name, &available, nil, nil) != nil {
		return math.MaxInt64, false
	}
	return int64(available), false
}

// PhysicalMemory returns the machine's memory in bytes.
func PhysicalMemory() int64 {
	kibibytes := int64(4 << 20)
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	_, _, _ = query.Call(uintptr(unsafe.Pointer(&kibibytes))) // writes one 64-bit number, or nothing
	return kibibytes << 10
}

// PeakMemory is unknown.
func PeakMemory() int64 { return 0 }

// Release does nothing.
func Release([]byte) {}

// DescriptorLimit returns how many files the process may open.
func DescriptorLimit() int64 { return 1 << 20 }

// FreeDescriptors returns most.
func FreeDescriptors(most int) int { return most }

// InForeground is always true.
func InForeground(*os.File) bool { return true }

// IsLocked tells whether another open file holds the lock that Lock takes. If none does, f keeps the lock.
func IsLocked(f *os.File) bool { return errors.Is(Lock(f), ErrLocked) }
