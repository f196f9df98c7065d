//go:build !linux

package sys

import (
	"errors"
	"os"
	"strconv"
)

// Nameless is unsupported.
func Nameless(string) (*os.File, error) { return nil, errors.ErrUnsupported }

// Link is unsupported.
func Link(*os.File, string) error { return errors.ErrUnsupported }

// Allocate gives an empty file its size and the disk space for it.
func Allocate(f *os.File, size int64) error { return writeZeros(f, size) }

// SyncData makes a file's content and size durable. On macOS, Sync is F_FULLFSYNC.
func SyncData(f *os.File) error { return f.Sync() }

// StartWriteback does nothing.
func StartWriteback(*os.File, int64, int64) {}

// PunchHole does nothing.
func PunchHole(*os.File, int64, int64) {}

// Reflink reports that no blocks were shared.
func Reflink(_, _ *os.File) bool { return false }

// WidenPipe does nothing.
func WidenPipe(*os.File) {}

// HasAttributes cannot tell, so it assumes that there are some.
func HasAttributes(*os.File) bool { return true }

// CanStandIn cannot tell, so it assumes that a new file would lack something.
func CanStandIn(_, _ *os.File) bool { return false }

// DropAccessList does nothing.
func DropAccessList(*os.File) {}

// HugePages does nothing.
func HugePages([]byte) {}

// DescriptorPath returns a name for an open file, where the system has one.
func DescriptorPath(f *os.File) string { return "/dev/fd/" + strconv.Itoa(int(f.Fd())) }

// MountedAlone reports that the file lies with its directory.
func MountedAlone(*os.File, string) bool { return false }

func adviseHugePages(_, _ uintptr) {}

// BypassCache reports that the file system has refused.
func BypassCache(*os.File, bool) bool { return false }

// Prefetch does nothing.
func Prefetch(*os.File, int64, int64) {}

// Evict does nothing.
func Evict(*os.File, int64, int64) {}
