//go:build unix

package sys

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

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
