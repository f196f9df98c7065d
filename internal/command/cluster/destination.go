package cluster

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/output"
)

type destinationKind int

const (
	// toStream is standard output, a device or a pipe, to which the submitter copies the parts.
	toStream destinationKind = iota
	toFile
	toDirectory
)

// A destination is where the result goes. That grows in a hidden directory beside it, and is renamed when it is complete.
type destination struct {
	kind destinationKind
	// path is empty for stdout.
	path, draft string
	stdout      *os.File
}

func newDestination(name string, stdout *os.File) (d destination, err error) {
	if name == "" {
		return destination{kind: toStream, stdout: stdout}, nil
	}
	d.kind = toFile
	if strings.HasSuffix(name, "/") {
		d.kind = toDirectory
	}
	info, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		d.path, err = filepath.Abs(name)
		return d, cmp.Or(err, diag.About(name, guard.CheckName(name)))
	case err != nil:
		return d, diag.File("open failed", name, err)
	case info.IsDir() && d.kind == toFile:
		return d, diag.About(name, errors.New("it is a directory; to leave the result in it as parts, end its name with a slash"))
	case !info.IsDir() && !info.Mode().IsRegular():
		return destination{kind: toStream, path: name}, nil
	}
	if d.path, err = filepath.EvalSymlinks(name); err == nil {
		d.path, err = filepath.Abs(d.path)
	}
	return d, cmp.Or(err, d.checkReplaceable())
}

// checkReplaceable refuses a directory that has files, and a file that gsort would not write.
func (d destination) checkReplaceable() error {
	if d.kind == toDirectory {
		if entries, _ := os.ReadDir(d.path); len(entries) > 0 {
			return diag.About(d.path, errors.New("it is not empty, and the parts must not mix with other files"))
		}
		return nil
	}
	f, err := sys.Open(d.path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return diag.File("open failed", d.path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err == nil {
		err = guard.CheckOutput(f, info, d.path)
	}
	return diag.About(d.path, err)
}

// parent is a directory that the machines are likely to share, unlike the temporary one.
func (d destination) parent() string {
	if d.kind == toStream {
		return "."
	}
	return filepath.Dir(d.path)
}

func (d destination) draftFor(identity string) string {
	if d.kind == toStream {
		return ""
	}
	return draft.Beside(d.path, ".", ".gsort-"+identity)
}

func (d destination) makeDraft() error {
	if d.kind == toStream {
		return nil
	}
	return makePrivateDir(d.draft)
}

func (d destination) removeDraft() error {
	return diag.File("cannot remove", d.draft, removeAll(d.draft))
}

// publish gives the user the result, of so many parts.
func (d destination) publish(p paths, parts int) error {
	if d.kind == toStream {
		return d.stream(p, parts)
	}
	if err := d.checkReplaceable(); err != nil {
		return err
	}
	f, err := os.Open(p.draft())
	if err != nil {
		return diag.File("open failed", p.draft(), err)
	}
	defer f.Close()
	if old, err := os.Stat(d.path); err == nil {
		id := sys.Identify(old)
		_ = f.Chown(id.User, id.Group) // only root may give a file away
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			return diag.File("chmod failed", p.draft(), err)
		}
	}
	if d.kind == toDirectory {
		_ = os.Remove(d.path) // Go renames nothing over a directory, even an empty one; any trouble shows next
	}
	if err := os.Rename(p.draft(), d.path); err != nil {
		return diag.File("cannot rename the result to", d.path, err)
	}
	return diag.File("sync failed", d.path, sys.SyncEntry(d.path, f))
}

func (d destination) stream(p paths, parts int) error {
	out, err := output.Open(output.Options{Name: d.path, Named: d.path != "", Stdout: d.stdout, IsInput: func(fs.FileInfo) bool { return false }})
	if err != nil {
		return err
	}
	for i := 0; i < parts && err == nil; i++ {
		err = copyPart(out, p.part(i), 0, -1)
	}
	return out.Close(err)
}

// copyPart copies size bytes of a file from an offset on, or all of them if size is negative.
func copyPart(dst io.Writer, path string, offset, size int64) error {
	f, err := os.Open(path)
	if err != nil {
		return diag.File("open failed", path, err)
	}
	defer f.Close()
	if _, err = f.Seek(offset, io.SeekStart); err != nil {
		return diag.File("seek failed", path, err)
	}
	if size < 0 {
		_, err = io.Copy(dst, f)
	} else if _, err = io.CopyN(dst, f, size); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return diag.About(path, err)
}
