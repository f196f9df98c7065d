//go:build !linux

package sys

import "os"

// LockForSort is Lock. On macOS and the BSDs, flock and lockf conflict even within one process, so one lock keeps out both kinds.
// The flock is the better one to hold, as a lockf would end when the process closes any other descriptor of the file.
func LockForSort(f *os.File) error { return Lock(f) }

// IsBeingSorted cannot tell a sort's lock from another program's, which leaves it to the journal's lock.
func IsBeingSorted(*os.File) bool { return false }
