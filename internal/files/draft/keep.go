package draft

import (
	"io"
	"os"

	"gsort/internal/base/sys"
)

// copyBytes is a size of reads and writes at which the calls cost next to nothing.
const copyBytes = 256 << 10

// KeepCopy durably copies the first size bytes of a file to a name, or to that name with a number if it is taken, and returns the name.
func KeepCopy(f *os.File, size int64, name string) (string, error) {
	info, err := f.Stat()
	if err != nil {
		return "", err
	}
	copied, err := New(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = copied.Close() }() // after a sync, or with nothing to keep
	if !sys.HasAttributes(f) {            // with an access list, the mode overstates
		copied.Resemble(info, 0o777)
	}
	if !sys.Reflink(copied.File, f) {
		content := io.NewSectionReader(f, 0, size)
		if _, err := io.CopyBuffer(struct{ io.Writer }{copied}, content, make([]byte, copyBytes)); err != nil {
			return "", err
		}
	}
	return copied.LinkNumbered(name)
}

// RenameNumbered gives a file the name base, or base.1 and so on if that is taken.
func RenameNumbered(old, base string) (string, error) {
	for i := 0; ; i++ {
		name := numbered(base, i)
		if _, err := os.Lstat(name); err != nil {
			return name, os.Rename(old, name)
		}
	}
}
