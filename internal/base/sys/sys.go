// Package sys holds the operating system calls that the standard library lacks.
// Hints, such as Release and PunchHole, do nothing where they are unsupported.
package sys

import (
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"time"
)

// ErrLocked reports that another process holds a file's lock.
var ErrLocked = errors.New("another process has locked the file")

// Company is what is known of other processes that have a file open.
type Company int

// The answers of Lease.
const (
	CannotTell Company = iota
	Alone
	Shared
)

// IsAlone tells whether it is certain that no one else has the file open just now.
func IsAlone(f *os.File) bool {
	if Lease(f) != Alone {
		return false
	}
	ReleaseLease(f)
	return true
}

// A Stamp changes whenever a file's content does, unless that happens within one tick of the file system's clock.
type Stamp struct {
	Size int64
	// Modified and Changed are in nanoseconds since 1970. A program can set Modified back, but not Changed.
	Modified, Changed int64
	// Stored is false for a file that takes no space, such as those that the kernel makes up in /sys.
	Stored bool
}

// HasTag tells whether a file's modification time still has the fraction of a second that TagModified has given it.
func HasTag(f *os.File, nanoseconds int) bool {
	stamp, err := StampOf(f)
	return err == nil && time.Unix(0, stamp.Modified).Nanosecond() == nanoseconds
}

// OutOfDescriptors tells whether err is a limit on open files.
func OutOfDescriptors(err error) bool {
	return errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE)
}

// Identity is what the file system knows of a file beyond fs.FileInfo.
type Identity struct {
	Links       uint64
	User, Group int
}

// hiddenName returns a fresh name in dir.
func hiddenName(dir string) string {
	return filepath.Join(dir, ".gsort-"+strconv.FormatUint(rand.Uint64(), 36))
}

// writeZeros allocates a file's space by writing it.
func writeZeros(f *os.File, size int64) error {
	zeros, w := make([]byte, min(size, 1<<20)), io.NewOffsetWriter(f, 0)
	for ; size > 0; size -= int64(len(zeros)) {
		if _, err := w.Write(zeros[:min(size, int64(len(zeros)))]); err != nil {
			return err
		}
	}
	return nil
}
