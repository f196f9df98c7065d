package guard

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
)

// Note says on a file where the rest of its data is: in a journal, or in a complete copy.
// Earlier releases read the inode number before the path.
func Note(f *os.File, rest string) {
	sys.SetNote(f, fmt.Sprintf("%d %s", sys.Inode(f), Absolute(rest)))
}

// NotedPath returns the path in a file's note, or nothing.
func NotedPath(f *os.File) string {
	_, rest, _ := strings.Cut(sys.Note(f), " ")
	return rest
}

// Absolute returns a path that leads to the same file from any directory.
// Unlike filepath.Abs it leaves ".." alone, which below a symbolic link does not undo the name before it.
func Absolute(path string) string {
	dir, err := os.Getwd()
	if err != nil || filepath.IsAbs(path) {
		return path
	}
	return filepath.Clean(dir) + string(filepath.Separator) + path
}

// CopySuffix makes the name of the complete copy that exists while -o writes over a file.
// If that name is taken, a number follows.
const CopySuffix = ".gsort-sorted"

// RescueSuffix makes the name of sorted records that could not be put into their file, as another program took that over.
const RescueSuffix = ".gsort-rescued"

// KeptSuffix makes the name of the copy that a recovery keeps of a file, if it cannot prove that the file is the right one.
const KeptSuffix = ".gsort-kept"

// mostCopies is how many numbered copies of one file are looked for.
const mostCopies = 100

// CopyNames returns the names that a complete copy of the file at path may have, in the order in which they are tried.
func CopyNames(path string) []string {
	names := []string{draft.Beside(path, "", CopySuffix)}
	for number := 1; number < mostCopies; number++ {
		names = append(names, names[0]+"."+strconv.Itoa(number))
	}
	return names
}

// Trusts tells whether a journal or a copy may put its bytes into a file: only if its owner could write the file anyway.
// sealed says that the file carries the random seal that is in the journal, which only a writer can have put there.
func Trusts(file, rest fs.FileInfo, restPath string, sealed bool) bool {
	const root, groupMayWrite, othersMayWrite = 0, 0o020, 0o002
	fileID, restID := sys.Identify(file), sys.Identify(rest)
	switch {
	case !rest.Mode().IsRegular():
		return false
	case restID.User == root || restID.User == os.Geteuid() || restID.User == fileID.User || file.Mode()&othersMayWrite != 0:
		return true
	case file.Mode()&groupMayWrite == 0: // with an access list, this bit says whether it lets anyone write
		return false
	case sealed:
		return true
	}
	// A file has a group of its owner's, unless its directory hands one to all who create a file there.
	dir, err := os.Stat(filepath.Dir(restPath))
	return err == nil && restID.Group == fileID.Group && (dir.Mode()&fs.ModeSetgid == 0 || dir.Mode()&othersMayWrite == 0)
}
