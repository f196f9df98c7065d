package job

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"gsort/internal/diag"
	"gsort/internal/draft"
	"gsort/internal/sys"
)

// A replacement takes the output for a file that is also an input. Whatever
// fails, the old content or the complete new one exists.
type replacement struct {
	*draft.File
	name, path string // as given, and without symbolic links
	info       fs.FileInfo
	// renames is set if nobody could tell a new file from the old one. Otherwise the inode is kept.
	renames bool
}

// newReplacement closes target.
func (j *job) newReplacement(name string, target *os.File, info fs.FileInfo) (r *replacement, err error) {
	r = &replacement{name: name, info: info, renames: sys.Identify(info).Links == 1 && !sys.HasAttributes(target)}
	if err := target.Close(); err != nil {
		return nil, diag.File("close failed", name, err)
	}
	if r.path, err = filepath.EvalSymlinks(name); err != nil || isDescriptorName(name) {
		r.path, r.renames = cmp.Or(r.path, name), false
	}
	if r.File, err = draft.New(r.path); err == nil {
		return r, nil
	}
	r.renames = false
	r.File, err = draft.New(filepath.Join(j.tempDirs()[0], filepath.Base(name)))
	return r, diag.Wrap(diag.Textf("cannot create temporary file in %s", diag.QuotedName(j.tempDirs()[0])), err)
}

// isDescriptorName tells whether a name stands for a file that someone holds open, such as /dev/stdout.
func isDescriptorName(name string) bool {
	dir := filepath.Dir(name)
	return dir == "/dev" || filepath.Base(dir) == "fd"
}

func (r *replacement) Write(data []byte) (int, error) {
	n, err := r.File.Write(data)
	return n, r.failed(err)
}

func (r *replacement) failed(err error) error {
	if err == nil {
		return nil
	}
	return errors.Join(diag.File("write failed", r.name, err), diag.Errorf("%s is unchanged", diag.Name(r.name)))
}

func (r *replacement) close(outcome error) error {
	if outcome == nil {
		outcome = r.commit()
	}
	return cmp.Or(outcome, diag.File("close failed", r.name, r.Close()))
}

func (r *replacement) commit() error {
	renames := r.renames && r.Resemble(r.info, fs.ModePerm|fs.ModeSetuid|fs.ModeSetgid|fs.ModeSticky)
	base := filepath.Base(r.path)
	complete, err := r.LinkNumbered(filepath.Join(filepath.Dir(r.path), base[:min(len(base), 200)]+".gsort-sorted"))
	if err != nil {
		return r.failed(err)
	}
	if renames && os.Rename(complete, r.path) == nil { // a mount point cannot be replaced
		return diag.File("write failed", r.name, sys.SyncEntry(r.path, r.File.File))
	}
	if err := r.overwrite(); err != nil {
		return errors.Join(diag.File("write failed", r.name, err), diag.Errorf("the complete result is in %s", diag.Name(complete)))
	}
	return diag.File("cannot remove", complete, os.Remove(complete))
}

// overwrite writes first and truncates last, so it needs no new disk space for a result no larger.
func (r *replacement) overwrite() error {
	target, err := sys.Open(r.name, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	var size int64
	if _, err = r.Seek(0, io.SeekStart); err == nil {
		size, err = io.Copy(target, r.File)
	}
	if err == nil {
		err = target.Truncate(size)
	}
	return cmp.Or(err, target.Sync(), target.Close())
}
