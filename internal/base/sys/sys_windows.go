package sys

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Flags for Open that Windows has no use for.
const (
	NoFollow = 0
	NoWait   = 0
)

// Open is os.OpenFile.
func Open(name string, flags int, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flags, mode)
}

// Readable tells why a file cannot be read.
func Readable(name string) error {
	_, err := os.Stat(name)
	return err
}

// TempFile returns a file in dir that the system deletes when it is closed.
func TempFile(dir string) (*os.File, error) {
	return os.OpenFile(hiddenName(dir), os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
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

// SyncEntry does nothing: Windows cannot sync a directory.
func SyncEntry(string, *os.File) error { return nil }

// Identify returns a neutral identity.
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

// StampOf returns the present stamp of a file.
func StampOf(f *os.File) (Stamp, error) {
	info, err := f.Stat()
	if err != nil {
		return Stamp{}, err
	}
	return Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Stored: true}, nil
}

// Append writes data at the end of a file.
func Append(f *os.File, data []byte) error {
	if _, err := f.Seek(0, io.SeekEnd); err != nil {
		return err
	}
	_, err := f.Write(data)
	return err
}

// Flush has nothing to report.
func Flush(*os.File) error { return nil }

// WritesAtOffsets cannot tell whether the file is open for appending.
func WritesAtOffsets(*os.File) bool { return false }
