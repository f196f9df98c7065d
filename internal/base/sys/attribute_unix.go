//go:build unix && !openbsd

package sys

import (
	"os"

	"golang.org/x/sys/unix"
)

// noteAttribute is the extended attribute that holds a file's note.
const noteAttribute = "user.gsort.unfinished"

// maxNote has room for a path and a few words.
const maxNote = 4200

// SetNote attaches a text to a file, if its file system lets it.
func SetNote(f *os.File, note string) {
	_ = unix.Fsetxattr(int(f.Fd()), noteAttribute, []byte(note), 0)
}

// Note returns a file's note, or nothing.
func Note(f *os.File) string {
	var note [maxNote]byte
	n, err := unix.Fgetxattr(int(f.Fd()), noteAttribute, note[:])
	if err != nil {
		return ""
	}
	return string(note[:n])
}

// RemoveNote removes a file's note, if it has one.
func RemoveNote(f *os.File) { _ = unix.Fremovexattr(int(f.Fd()), noteAttribute) }
