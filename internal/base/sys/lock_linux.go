package sys

import "golang.org/x/sys/unix"

// These locks belong to an open file, so they also hold between the sorts of one process.
const setLock, getLock = unix.F_OFD_SETLK, unix.F_OFD_GETLK
