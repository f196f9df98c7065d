//go:build unix && !linux

package sys

import "golang.org/x/sys/unix"

// These locks belong to the process, and end when it closes any descriptor of the file.
const setLock, getLock = unix.F_SETLK, unix.F_GETLK
