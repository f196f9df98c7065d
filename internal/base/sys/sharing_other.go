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

// A Watch would note what other processes do with a file. Here it is always nil, and knows nothing.
type Watch struct{}

// StartWatch returns nil.
func StartWatch(*os.File) *Watch { return nil }

// MayHaveBeenOpened is always true.
func (*Watch) MayHaveBeenOpened() bool { return true }

// HasBeenRead is always false.
func (*Watch) HasBeenRead() bool { return false }

// Stop does nothing.
func (*Watch) Stop() {}

// Exchange is unsupported.
func Exchange(_, _ string) error { return errors.ErrUnsupported }

// Collapse is unsupported.
func Collapse(*os.File, int64, int64) error { return errors.ErrUnsupported }

// HasHole knows of no hole.
func HasHole(*os.File, int64, int64) bool { return false }

// TagModified does nothing.
func TagModified(*os.File, int) {}

// FailedWriteback knows of no failure.
func FailedWriteback(*os.File) error { return nil }

// ShareLike leaves the file private. The model's mode overstates if it has an access list, which cannot be read here.
func ShareLike(_, _ *os.File) {}
