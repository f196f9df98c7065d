//go:build unix

package sys

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/unix"
)

// Flags for Open.
const (
	// NoWait does not wait for a FIFO's other end, or for a device.
	NoWait = unix.O_NONBLOCK
	// Own is for a file of gsort's own, such as a journal. A stranger may have put a symbolic link or a FIFO in its place.
	Own = unix.O_NOFOLLOW | NoWait
)

func retry(call func() error) error {
	for {
		if err := call(); !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}

// Open is os.OpenFile without the runtime's poller, which costs two descriptors.
// Even with NoWait it waits for another program's lease to break, as a file server may hold one on any file.
func Open(name string, flags int, mode fs.FileMode) (*os.File, error) {
	var fd int
	open := func() (err error) {
		fd, err = unix.Open(name, flags|unix.O_CLOEXEC|unix.O_NOCTTY, uint32(mode.Perm()))
		return err
	}
	err := retry(open)
	if errors.Is(err, unix.EWOULDBLOCK) && isRegular(name) {
		flags &^= NoWait
		err = retry(open)
	}
	if err == nil && flags&NoWait != 0 {
		err = unix.SetNonblock(fd, false)
	}
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}

func isRegular(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

// Readable tells why a file cannot be read, without opening it, which a FIFO would notice.
func Readable(name string) error {
	if os.Getuid() != os.Geteuid() {
		return unix.Faccessat(unix.AT_FDCWD, name, unix.R_OK, unix.AT_EACCESS)
	}
	return unix.Access(name, unix.R_OK)
}

// TempFile returns a private file in dir that has no name, so it cannot outlive the process.
func TempFile(dir string) (*os.File, error) {
	if f, err := Nameless(dir); err == nil {
		return f, nil
	}
	name := hiddenName(dir)
	f, err := Open(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	if err := os.Remove(name); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// SyncEntry makes the creation, renaming or removal of a name durable. f is any file of that file system.
func SyncEntry(name string, f *os.File) error {
	dir, err := Open(filepath.Dir(name), os.O_RDONLY, 0)
	if errors.Is(err, fs.ErrPermission) { // a drop box, which may be written but not read
		return syncFileSystem(f)
	}
	if err != nil {
		return err
	}
	err = dir.Sync()
	if errors.Is(err, unix.EINVAL) {
		err = nil // this file system has no such operation
	}
	return errors.Join(err, dir.Close())
}

// Identify returns a file's identity.
func Identify(info fs.FileInfo) Identity {
	s, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return Identity{Links: 1}
	}
	return Identity{uint64(s.Nlink), int(s.Uid), int(s.Gid)} //nolint:unconvert // Nlink's type varies
}

// Inode returns the number by which the file system knows a file, or 0.
func Inode(f *os.File) uint64 {
	var s unix.Stat_t
	_ = retry(func() error { return unix.Fstat(int(f.Fd()), &s) })
	return s.Ino
}

// WritesAtOffsets tells whether a file is regular, and not open for appending, which would ignore them.
func WritesAtOffsets(f *os.File) bool {
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	flags, err := unix.FcntlInt(f.Fd(), unix.F_GETFL, 0)
	return err == nil && flags&unix.O_APPEND == 0
}

// StampOf returns the present stamp of a file.
func StampOf(f *os.File) (Stamp, error) {
	var s unix.Stat_t
	err := retry(func() error { return unix.Fstat(int(f.Fd()), &s) })
	return Stamp{Size: s.Size, Modified: s.Mtim.Nano(), Changed: s.Ctim.Nano(), Stored: s.Blocks > 0}, err
}

// Append writes data at the end of a file in one call, so that it overwrites nothing that another process appends.
// No other write through f may be under way.
func Append(f *os.File, data []byte) error {
	flags, err := unix.FcntlInt(f.Fd(), unix.F_GETFL, 0)
	if err != nil {
		return err
	}
	if _, err := unix.FcntlInt(f.Fd(), unix.F_SETFL, flags|unix.O_APPEND); err != nil {
		return err
	}
	_, err = f.Write(data)
	_, resetErr := unix.FcntlInt(f.Fd(), unix.F_SETFL, flags)
	return cmp.Or(err, resetErr)
}

// Flush reports what closing the file would, and leaves it open. NFS sends its writes to the server then, and tells of a full quota.
func Flush(f *os.File) error {
	duplicate, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return f.Sync() // slower, and needs no descriptor
	}
	return unix.Close(duplicate)
}
