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

// LockForSort keeps out both flock and lockf until the file is closed. It fails with ErrLocked if any process holds either.
//
// On a local file system the two kinds ignore each other, so it takes both. On some network file systems,
// such as SMB, they conflict even within one process. One lock then keeps out both kinds.
func LockForSort(f *os.File) error {
	if err := Lock(f); err != nil {
		return err
	}
	if lockRanges(f) == nil {
		return nil
	}
	// What is in the way is either another program's lock, or the flock that has just been taken.
	if err := flock(f, unix.LOCK_UN); err != nil {
		return err
	}
	if err := lockRanges(f); err != nil {
		return err
	}
	_ = Lock(f) // this works only if it was another program's lock, which has just ended
	return nil
}

// lockRanges succeeds where the file system has no byte-range locks.
// These locks belong to the open file, so they also hold between the sorts of one process.
func lockRanges(f *os.File) error {
	for _, lock := range []unix.Flock_t{{Start: sortLockStart, Len: sortLockLength}, {Start: 0, Len: sortLockStart - 1}} {
		lock.Type = unix.F_WRLCK
		lock.Whence = io.SeekStart
		err := retry(func() error { return unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &lock) })
		if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
			return ErrLocked
		}
	}
	return nil
}

// IsBeingSorted tells whether it is certain that a sort in place holds the file. It takes no lock itself.
func IsBeingSorted(f *os.File) bool {
	lock := unix.Flock_t{Type: unix.F_RDLCK, Whence: io.SeekStart, Start: sortLockStart, Len: 1}
	err := unix.FcntlFlock(f.Fd(), unix.F_OFD_GETLK, &lock)
	return err == nil && lock.Type != unix.F_UNLCK && lock.Start == sortLockStart
}
