//go:build unix

package sys

import (
	"errors"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// A sort in place locks the whole file in two ranges. The second lies far beyond any data, and
// its start tells other gsorts that the lock is a sort's and not that of some other program.
// A byte is left between the two, or the system would join them into one.
const (
	sortLockStart  = 1 << 62
	sortLockLength = 1 << 40
)

// LockRanges takes the byte-range locks of a sort in place, until the file is closed. It fails with
// ErrLocked if any process has such a lock on the file, and succeeds where the file system has none.
func LockRanges(f *os.File) error {
	for _, lock := range []unix.Flock_t{{Start: sortLockStart, Len: sortLockLength}, {Start: 0, Len: sortLockStart - 1}} {
		lock.Type = unix.F_WRLCK
		lock.Whence = io.SeekStart
		err := retry(func() error { return unix.FcntlFlock(f.Fd(), setLock, &lock) })
		if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
			return ErrLocked
		}
	}
	return nil
}

// IsBeingSorted tells whether a sort in place holds the file. It takes no lock itself.
func IsBeingSorted(f *os.File) bool {
	lock := unix.Flock_t{Type: unix.F_RDLCK, Whence: io.SeekStart, Start: sortLockStart, Len: 1}
	err := unix.FcntlFlock(f.Fd(), getLock, &lock)
	return err == nil && lock.Type != unix.F_UNLCK && lock.Start == sortLockStart
}

// Lock takes the file's flock until it is closed.
func Lock(f *os.File) error { return flock(f, unix.LOCK_EX) }

// IsLocked tells whether another open file holds the flock that Lock takes.
func IsLocked(f *os.File) bool {
	err := flock(f, unix.LOCK_SH)
	if err == nil {
		_ = flock(f, unix.LOCK_UN) // closing the file would do that too
	}
	return errors.Is(err, ErrLocked)
}

func flock(f *os.File, how int) error {
	err := retry(func() error { return unix.Flock(int(f.Fd()), how|unix.LOCK_NB) })
	if errors.Is(err, unix.EWOULDBLOCK) {
		return ErrLocked
	}
	return err
}
