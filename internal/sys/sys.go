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
)

// ErrLocked reports that another process holds a file's lock.
var ErrLocked = errors.New("another process has locked the file")

// OutOfDescriptors tells whether err is a limit on open files.
func OutOfDescriptors(err error) bool {
	return errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE)
}

// Identity is what the file system knows of a file beyond fs.FileInfo.
type Identity struct {
	Inode, Links uint64
	User, Group  int
}

// HiddenName returns a fresh name in dir.
func HiddenName(dir string) string {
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
