package sys

import (
	"encoding/binary"
	"errors"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// These file systems are missing from package unix.
const zfsMagic, bcachefsMagic = 0x2fc12fc1, 0xca451a4e

// fileSystemOf returns the magic number of a file's file system, or 0.
func fileSystemOf(f *os.File) uint32 {
	var s unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &s) != nil {
		return 0
	}
	return uint32(s.Type)
}

// isLocal tells whether only this machine can have a file open. On a network or a FUSE
// file system, leases and inotify see nothing of what other machines do.
func isLocal(f *os.File) bool {
	switch fileSystemOf(f) {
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

// A Watch notes what other processes do with a file.
type Watch struct {
	events int
	// seen has the bits of all events so far.
	seen uint32
}

// StartWatch returns nil if the file cannot be watched. A nil Watch knows nothing.
func StartWatch(f *os.File) *Watch {
	events, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return nil
	}
	w := &Watch{events: events}
	if _, err := unix.InotifyAddWatch(events, DescriptorPath(f), unix.IN_OPEN|unix.IN_CLOSE_NOWRITE); err != nil {
		w.Stop()
		return nil
	}
	return w
}

func (w *Watch) update() {
	const maskOffset = 4 // the events of a file, as opposed to a directory, have no names and so one size
	var buffer [64 * unix.SizeofInotifyEvent]byte
	for {
		n, err := unix.Read(w.events, buffer[:])
		if err != nil || n == 0 {
			return
		}
		for at := 0; at < n; at += unix.SizeofInotifyEvent {
			w.seen |= binary.NativeEndian.Uint32(buffer[at+maskOffset:])
		}
	}
}

// MayHaveBeenOpened is false only if no one has opened the file since the watch began.
func (w *Watch) MayHaveBeenOpened() bool {
	if w == nil {
		return true
	}
	w.update()
	return w.seen != 0
}

// HasBeenRead tells whether someone who had the file open only for reading has closed it since the watch began.
func (w *Watch) HasBeenRead() bool {
	if w == nil {
		return false
	}
	w.update()
	return w.seen&unix.IN_CLOSE_NOWRITE != 0
}

// Stop ends the watch. It must be called once.
func (w *Watch) Stop() {
	if w != nil {
		_ = unix.Close(w.events) // nothing was written
	}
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

// HasHole tells whether some of a range has no blocks. It asks only ext4 and XFS, as some other file systems make holes of written zeros.
func HasHole(f *os.File, offset, size int64) bool {
	if kind := fileSystemOf(f); kind != unix.EXT4_SUPER_MAGIC && kind != unix.XFS_SUPER_MAGIC {
		return false
	}
	hole, err := unix.Seek(int(f.Fd()), offset, unix.SEEK_HOLE)
	return err == nil && hole < offset+size
}

// TagModified sets a file's modification time to a fraction of the last whole second. Only the file's owner and root may.
func TagModified(f *os.File, nanoseconds int) {
	modified := time.Unix(time.Now().Unix()-1, int64(nanoseconds))
	times := [2]unix.Timespec{{Nsec: unix.UTIME_OMIT}, unix.NsecToTimespec(modified.UnixNano())}
	// Package unix lacks futimens, which is utimensat without a path.
	_, _, _ = unix.Syscall6(unix.SYS_UTIMENSAT, f.Fd(), 0, uintptr(unsafe.Pointer(&times)), 0, 0, 0)
}

// FailedWriteback returns the error of any write to the disk that has failed by now. It starts no write, and waits for next to none.
func FailedWriteback(f *os.File) error {
	err := unix.SyncFileRange(int(f.Fd()), 0, 1, unix.SYNC_FILE_RANGE_WAIT_BEFORE)
	if errors.Is(err, unix.EIO) || errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) {
		return err
	}
	return nil
}
