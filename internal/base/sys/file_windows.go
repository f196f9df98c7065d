package sys

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Flags for Open.
const (
	// NoWait has no use on Windows.
	NoWait = 0
	// Own is for a file of gsort's own, such as a journal. It is not reached through a link, and it can be renamed and removed while it is open.
	Own = windows.O_FILE_FLAG_OPEN_REPARSE_POINT
)

// Open is os.OpenFile, which keeps other programs from renaming or removing a user's file while gsort works on it.
func Open(name string, flags int, mode fs.FileMode) (*os.File, error) {
	if flags&Own == 0 {
		return os.OpenFile(name, flags, mode)
	}
	return openOwn(name, flags, 0)
}

// openOwn knows the flags O_RDWR and O_CREATE. A file that it creates is new and private.
func openOwn(name string, flags int, attributes uint32) (*os.File, error) {
	path, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return nil, err
	}
	access, disposition := uint32(windows.GENERIC_READ), uint32(windows.OPEN_EXISTING)
	if flags&os.O_RDWR != 0 {
		access |= windows.GENERIC_WRITE
	}
	var security *windows.SecurityAttributes
	if flags&os.O_CREATE != 0 {
		disposition = windows.CREATE_NEW
		if security, err = privateAccess(); err != nil {
			return nil, err
		}
	}
	const sharing = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	attributes |= windows.FILE_ATTRIBUTE_NORMAL | windows.FILE_FLAG_OPEN_REPARSE_POINT
	handle, err := windows.CreateFile(path, access, sharing, security, disposition, attributes, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), name), nil
}

// privateAccess lets in this user, the system and the administrators, and inherits nothing from the directory.
func privateAccess() (*windows.SecurityAttributes, error) {
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return nil, err
	}
	descriptor, err := windows.SecurityDescriptorFromString("D:P(A;;FA;;;" + user.User.Sid.String() + ")(A;;FA;;;SY)(A;;FA;;;BA)")
	return &windows.SecurityAttributes{Length: uint32(unsafe.Sizeof(windows.SecurityAttributes{})), SecurityDescriptor: descriptor}, err
}

// TempFile returns a private file in dir that the system deletes when it is closed.
func TempFile(dir string) (*os.File, error) {
	return openOwn(hiddenName(dir), os.O_RDWR|os.O_CREATE, windows.FILE_FLAG_DELETE_ON_CLOSE)
}

// SyncEntry syncs f, as Windows cannot sync a directory. On NTFS, that also writes the log which holds the change of the name.
func SyncEntry(_ string, f *os.File) error {
	if err := f.Sync(); !errors.Is(err, fs.ErrPermission) { // a file that is open only for reading cannot be synced
		return err
	}
	return nil
}

// Inode returns the number by which the file system knows a file, or 0.
func Inode(f *os.File) uint64 {
	var info windows.ByHandleFileInformation
	_ = windows.GetFileInformationByHandle(windows.Handle(f.Fd()), &info)
	return uint64(info.FileIndexHigh)<<32 | uint64(info.FileIndexLow)
}

// StampOf returns the present stamp of a file.
func StampOf(f *os.File) (Stamp, error) {
	info, err := f.Stat()
	if err != nil {
		return Stamp{}, err
	}
	return Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Stored: true}, nil
}

// Append writes data at the end of a file in one call, so that it overwrites nothing that another process appends.
func Append(f *os.File, data []byte) error {
	atTheEnd := windows.Overlapped{Offset: math.MaxUint32, OffsetHigh: math.MaxUint32}
	var written uint32
	return windows.WriteFile(windows.Handle(f.Fd()), data, &written, &atTheEnd)
}

// Flush has nothing to report.
func Flush(*os.File) error { return nil }

// WritesAtOffsets cannot tell whether the file is open for appending.
func WritesAtOffsets(*os.File) bool { return false }
