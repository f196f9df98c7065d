package sys

import (
	"errors"
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// labelAttribute holds a file's SELinux label. Where SELinux runs, every file has one.
const labelAttribute = "security.selinux"

// HasAttributes tells whether a file has an access list, or extended attributes other than a label and a note.
func HasAttributes(f *os.File) bool {
	names := make([]byte, 256)
	n, err := unix.Flistxattr(int(f.Fd()), names)
	if err != nil {
		return !errors.Is(err, unix.EOPNOTSUPP)
	}
	for name := range strings.SplitSeq(string(names[:n]), "\x00") {
		if name != "" && name != labelAttribute && name != noteAttribute {
			return true
		}
	}
	return false
}

// CanStandIn tells whether a new file, once it has a file's owner and mode, would have all else that the file's inode holds.
func CanStandIn(fresh, f *os.File) bool {
	return !HasAttributes(f) && traitsOf(fresh) == traitsOf(f)
}

// inodeTraits are what a new file gets from its directory or from a policy, and a user may have changed since.
// Each is zero where the file system lacks it.
type inodeTraits struct {
	label string
	// flags are those of chattr.
	flags uint32
	// extended is the kernel's struct fsxattr, which has the project of a quota, and XFS's flags and hints.
	extended struct {
		flags, extentSize, extents, project, copyExtentSize uint32
		_                                                   [8]byte
	}
}

const (
	// layoutFlags only say how the file system has stored the data: a huge file, extents, and inline data.
	layoutFlags = 0x40000 | 0x80000 | 0x10000000
	// extendedLayoutFlags say that the file has space set aside, and that it has extended attributes.
	extendedLayoutFlags = 0x2 | 0x80000000
	// getExtended is FS_IOC_FSGETXATTR, which package unix lacks. It reads as FS_IOC_GETFLAGS does, so the two have the same direction bits.
	getExtended = unix.FS_IOC_GETFLAGS&0xe0000000 | unsafe.Sizeof(inodeTraits{}.extended)<<16 | 'X'<<8 | 31
)

func traitsOf(f *os.File) (traits inodeTraits) {
	var label [4096]byte
	if n, err := unix.Fgetxattr(int(f.Fd()), labelAttribute, label[:]); err == nil {
		traits.label = string(label[:n])
	}
	traits.flags, _ = unix.IoctlGetUint32(int(f.Fd()), unix.FS_IOC_GETFLAGS)
	traits.flags &^= layoutFlags
	_, _, _ = unix.Syscall(unix.SYS_IOCTL, f.Fd(), getExtended, uintptr(unsafe.Pointer(&traits.extended)))
	traits.extended.flags &^= extendedLayoutFlags
	traits.extended.extents = 0
	return traits
}
