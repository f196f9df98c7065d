package sys

import (
	"cmp"
	"errors"
	"math"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// Nameless creates a private file in dir that has no name until Link gives it one.
func Nameless(dir string) (*os.File, error) { return Open(dir, os.O_RDWR|unix.O_TMPFILE, 0o600) }

// DescriptorPath returns a name for an open file. It leads nowhere if /proc is not mounted.
func DescriptorPath(f *os.File) string { return "/proc/self/fd/" + strconv.Itoa(int(f.Fd())) }

// Link names a Nameless file through its DescriptorPath. It fails if the name exists.
func Link(f *os.File, name string) error {
	return unix.Linkat(unix.AT_FDCWD, DescriptorPath(f), unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
}

func syncFileSystem(f *os.File) error { return retry(func() error { return unix.Syncfs(int(f.Fd())) }) }

// MountedAlone tells whether a file is a mount of its own, and so apart from the directory that shows it.
func MountedAlone(f *os.File, dir string) bool {
	var s unix.Statx_t
	err := unix.Statx(int(f.Fd()), "", unix.AT_EMPTY_PATH, 0, &s)
	if err == nil && s.Attributes_mask&unix.STATX_ATTR_MOUNT_ROOT != 0 {
		return s.Attributes&unix.STATX_ATTR_MOUNT_ROOT != 0
	}
	// Before Linux 5.8. Device numbers would not do: overlayfs gives a file another than its directory.
	var own, beside unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &own) != nil || unix.Statfs(dir, &beside) != nil {
		return false
	}
	return own.Type != beside.Type || own.Fsid != beside.Fsid
}

// Allocate gives an empty file its size and the disk space for it.
func Allocate(f *os.File, size int64) error {
	err := retry(func() error { return unix.Fallocate(int(f.Fd()), 0, 0, size) })
	if errors.Is(err, unix.EOPNOTSUPP) || errors.Is(err, unix.ENOSYS) {
		return writeZeros(f, size)
	}
	return err
}

// SyncData makes a file's content and size durable.
func SyncData(f *os.File) error { return retry(func() error { return unix.Fdatasync(int(f.Fd())) }) }

// StartWriteback sends a range on its way to the disk, so that a later sync waits less.
func StartWriteback(f *os.File, offset, size int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, size, unix.SYNC_FILE_RANGE_WRITE)
}

// PunchHole gives the disk space of a range back.
func PunchHole(f *os.File, offset, size int64) {
	_ = unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, offset, size)
}

// Reflink makes dst share src's blocks and tells whether that worked.
func Reflink(dst, src *os.File) bool { return unix.IoctlFileClone(int(dst.Fd()), int(src.Fd())) == nil }

// WidenPipe lets a pipe hold more, which saves context switches.
func WidenPipe(f *os.File) { _, _ = unix.FcntlInt(f.Fd(), unix.F_SETPIPE_SZ, 1<<20) }

// FreeSpace returns the bytes available in dir, and whether they are memory.
func FreeSpace(dir string) (free int64, inMemory bool) {
	var s unix.Statfs_t
	if unix.Statfs(dir, &s) != nil || s.Blocks == 0 {
		return math.MaxInt64, false
	}
	return availableBytes(&s), s.Type == unix.TMPFS_MAGIC
}

// availableBytes counts in fragments. The block size is only the preferred size of a transfer.
func availableBytes(s *unix.Statfs_t) int64 {
	return int64(s.Bavail) * int64(cmp.Or(s.Frsize, s.Bsize)) //nolint:unconvert // the sizes' type varies
}

// HugePages asks for large pages behind anonymous memory.
func HugePages(b []byte) { _ = unix.Madvise(b, unix.MADV_HUGEPAGE) }

func adviseHugePages(from, to uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, from, to-from, unix.MADV_HUGEPAGE)
}

// BypassCache switches direct I/O on or off for a file, and tells whether its file system has let it.
// Direct reads and writes need offsets, sizes and addresses that are multiples of DirectAlignment.
func BypassCache(f *os.File, on bool) bool {
	flags, err := unix.FcntlInt(f.Fd(), unix.F_GETFL, 0)
	if err != nil {
		return false
	}
	flags &^= unix.O_DIRECT
	if on {
		flags |= unix.O_DIRECT
	}
	_, err = unix.FcntlInt(f.Fd(), unix.F_SETFL, flags)
	return err == nil
}

// Prefetch starts to read a range into the page cache.
func Prefetch(f *os.File, offset, size int64) {
	const step = 1 << 20 // the kernel cuts each request to the device's read-ahead, which is seldom less
	for end := offset + size; offset < end; offset += step {
		_ = unix.Fadvise(int(f.Fd()), offset, min(step, end-offset), unix.FADV_WILLNEED)
	}
}

// Evict drops a range from the page cache, as far as it is on the disk and not mapped. It starts to write the rest.
func Evict(f *os.File, offset, size int64) {
	if size > 0 { // 0 would mean all that follows
		_ = unix.Fadvise(int(f.Fd()), offset, size, unix.FADV_DONTNEED)
	}
}
