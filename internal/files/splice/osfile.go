package splice

import (
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// An OSFile is a real File. Each of its errors says which call has failed, and on which file.
type OSFile struct {
	File *os.File
	// Shown is the file's name in messages.
	Shown string
}

// Name returns the name for messages.
func (f OSFile) Name() string { return f.Shown }

// Inode returns the number by which the file system knows the file.
func (f OSFile) Inode() uint64 { return sys.Inode(f.File) }

// ReadAt gives a bare io.EOF at the end of the file.
func (f OSFile) ReadAt(p []byte, at int64) (int, error) {
	n, err := f.File.ReadAt(p, at)
	if diag.IsEnd(err) {
		return n, err
	}
	return n, diag.File("read failed", f.Shown, err)
}

// WriteAt writes at an offset.
func (f OSFile) WriteAt(p []byte, at int64) (int, error) {
	n, err := f.File.WriteAt(p, at)
	return n, diag.File("write failed", f.Shown, err)
}

// Sync makes the file durable.
func (f OSFile) Sync() error { return diag.File("write failed", f.Shown, f.File.Sync()) }

// Size returns the file's present size.
func (f OSFile) Size() (int64, error) {
	stamp, err := sys.StampOf(f.File)
	return stamp.Size, diag.File("stat failed", f.Shown, err)
}

// Truncate cuts the file to a size.
func (f OSFile) Truncate(size int64) error {
	return diag.File("cannot truncate", f.Shown, f.File.Truncate(size))
}

// Append writes at the end of the file, in one call.
func (f OSFile) Append(data []byte) error {
	return diag.File("write failed", f.Shown, sys.Append(f.File, data))
}

// Collapse removes whole blocks from the middle of the file.
func (f OSFile) Collapse(offset, size int64) error {
	return diag.File("cannot truncate", f.Shown, sys.Collapse(f.File, offset, size))
}

// PunchHole drops a range's data, where the file system can.
func (f OSFile) PunchHole(offset, size int64) { sys.PunchHole(f.File, offset, size) }

// HasHole tells whether it is certain that some of a range has never been written.
func (f OSFile) HasHole(offset, size int64) bool { return sys.HasHole(f.File, offset, size) }

// Tag gives the file's modification time a fraction of a second, if the user may. The next write takes it off.
func (f OSFile) Tag(nanoseconds int) { sys.TagModified(f.File, nanoseconds) }

// HasTag tells whether the file has not been written to since Tag.
func (f OSFile) HasTag(nanoseconds int) bool { return sys.HasTag(f.File, nanoseconds) }

// Lease holds back those who open the file, if no one has it open.
func (f OSFile) Lease() sys.Company { return sys.Lease(f.File) }

// ReleaseLease ends a Lease, and tells whether it had held until now.
func (f OSFile) ReleaseLease() bool { return sys.ReleaseLease(f.File) }
