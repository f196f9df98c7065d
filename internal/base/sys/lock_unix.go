//go:build unix

package sys

import (
	"errors"
	"io"
	"math/rand/v2"
	"os"

	"golang.org/x/sys/unix"
)

// gsort's processes tell each other what they do by locks on bytes far beyond
// any data, which leaves flock to the scripts that run them. Readers share the
// first byte. A descriptor for writing cannot take a shared lock, so each writer
// takes one of the others. A sort in place takes them all.
const (
	firstLockByte = 1 << 62
	lockBytes     = 1 << 40
)

// lockRange fails only if another gsort stands in the way. Locks may be unsupported, or another program's.
func lockRange(f *os.File, set, get int, lock unix.Flock_t) error {
	lock.Whence = io.SeekStart
	err := retry(func() error { return unix.FcntlFlock(f.Fd(), set, &lock) })
	if !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EACCES) {
		return nil
	}
	if unix.FcntlFlock(f.Fd(), get, &lock) == nil && lock.Type != unix.F_UNLCK && lock.Start >= firstLockByte {
		return ErrLocked
	}
	return nil
}

// Share keeps a sort in place away from a file until it is closed. It fails with ErrLocked if there is one.
func Share(f *os.File, use Use) error {
	lock := unix.Flock_t{Type: unix.F_RDLCK, Start: firstLockByte, Len: 1}
	if use&Writing != 0 {
		lock.Type = unix.F_WRLCK
		lock.Start += 1 + rand.Int64N(lockBytes-1)
	}
	if use&Borrowed != 0 { // a lock of the open file would last for as long as its owner keeps that
		return lockRange(f, unix.F_SETLK, unix.F_GETLK, lock)
	}
	return lockRange(f, setLock, getLock, lock)
}

// Exclude keeps every other gsort away from a file until it is closed. It fails with ErrLocked if one is there.
func Exclude(f *os.File) error {
	return lockRange(f, setLock, getLock, unix.Flock_t{Type: unix.F_WRLCK, Start: firstLockByte, Len: lockBytes})
}

// Lock takes the file's flock until it is closed.
func Lock(f *os.File) error {
	err := retry(func() error { return unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) })
	if errors.Is(err, unix.EWOULDBLOCK) {
		return ErrLocked
	}
	return err
}
