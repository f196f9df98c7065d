//go:build !linux

package sys

import (
	"errors"
	"os"
)

// Lease cannot tell whether anyone else has the file open.
func Lease(*os.File) Company { return CannotTell }

// ReleaseLease reports that there was no lease.
func ReleaseLease(*os.File) (held bool) { return false }

// WatchOpens is unsupported.
func WatchOpens(*os.File) (opened func() bool, stop func(), err error) {
	return nil, nil, errors.ErrUnsupported
}

// Exchange is unsupported.
func Exchange(_, _ string) error { return errors.ErrUnsupported }

// Collapse is unsupported.
func Collapse(*os.File, int64, int64) error { return errors.ErrUnsupported }

// FailedWriteback knows of no failure.
func FailedWriteback(*os.File) error { return nil }

// ShareLike leaves the file private. The model's mode overstates if it has an access list, which cannot be read here.
func ShareLike(_, _ *os.File) {}
