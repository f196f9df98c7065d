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

// A Use is what a process does with a file. The zero value is reading one that it has opened.
type Use int

// The uses, which combine.
const (
	Reading Use = 0
	Writing Use = 1
	// Borrowed marks a file that someone else has opened, such as standard input.
	Borrowed Use = 2
)

// OutOfDescriptors tells whether err is a limit on open files.
func OutOfDescriptors(err error) bool {
	return errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE)
}

// Identity is what the file system knows of a file beyond fs.FileInfo.
type Identity struct {
	Inode, Links uint64
	User, Group  int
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
