package sys

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// These file systems are missing from package unix.
const zfsMagic, bcachefsMagic = 0x2fc12fc1, 0xca451a4e

// isLocal tells whether only this machine can have a file open. On a network or a FUSE
// file system, leases and inotify see nothing of what other machines do.
func isLocal(f *os.File) bool {
	var s unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &s) != nil {
		return false
	}
	switch uint32(s.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, zfsMagic, bcachefsMagic,
		unix.TMPFS_MAGIC, unix.RAMFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC, unix.MSDOS_SUPER_MAGIC, unix.EXFAT_SUPER_MAGIC:
		return true
	}
	return false
}

// Lease tells whether anyone else has the file open. If the answer is Alone, any process
// that opens the file waits until ReleaseLease, or until the system breaks the lease, by default after 45 seconds.
func Lease(f *os.File) Company {
	if !isLocal(f) {
		return CannotTell
	}
	// The system signals the holder when someone waits. SIGIO would end the process, and the runtime ignores SIGURG.
	if _, err := unix.FcntlInt(f.Fd(), unix.F_SETSIG, int(unix.SIGURG)); err != nil {
		return CannotTell
	}
	_, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_WRLCK)
	switch {
	case err == nil:
		return Alone
	case errors.Is(err, unix.EAGAIN):
		return Shared
	}
	return CannotTell // only the file's owner and root may ask
}

// ReleaseLease lets others open the file again. It tells whether the lease had held until now.
func ReleaseLease(f *os.File) (held bool) {
	_, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_UNLCK)
	return err == nil
}

// WatchOpens starts to watch a file. The function opened tells whether anyone has opened it since.
func WatchOpens(f *os.File) (opened func() bool, stop func(), err error) {
	events, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return nil, nil, err
	}
	// Closing waits for milliseconds in the kernel, and nothing depends on it.
	stop = func() { go func() { _ = unix.Close(events) }() }
	if _, err := unix.InotifyAddWatch(events, DescriptorPath(f), unix.IN_OPEN|unix.IN_ONESHOT); err != nil {
		stop()
		return nil, nil, err
	}
	opened = func() bool {
		queued, err := unix.IoctlGetInt(events, unix.TIOCINQ)
		return err != nil || queued > 0
	}
	return opened, stop, nil
}

// Exchange swaps two names in one step.
func Exchange(a, b string) error {
	return unix.Renameat2(unix.AT_FDCWD, a, unix.AT_FDCWD, b, unix.RENAME_EXCHANGE)
}

// Collapse removes a range of whole blocks from the middle of a file, in one step that no append can come between.
// It fails with errors.ErrUnsupported if the file system cannot, or not with such a range.
func Collapse(f *os.File, offset, size int64) error {
	err := retry(func() error { return unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_COLLAPSE_RANGE, offset, size) })
	if errors.Is(err, unix.EINVAL) {
		return errors.ErrUnsupported
	}
	return err // EOPNOTSUPP and ENOSYS match errors.ErrUnsupported by themselves
}

// FailedWriteback returns the error of any write to the disk that has failed by now. It starts no write, and waits for next to none.
func FailedWriteback(f *os.File) error {
	err := unix.SyncFileRange(int(f.Fd()), 0, 1, unix.SYNC_FILE_RANGE_WAIT_BEFORE)
	if errors.Is(err, unix.EIO) || errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) {
		return err
	}
	return nil
}
