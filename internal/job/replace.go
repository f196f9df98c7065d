package job

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"gsort/internal/diag"
	"gsort/internal/sys"
)

// A draft is a private file that gets its name only when it is complete.
type draft struct {
	*os.File
	dir string
	// hidden is its name meanwhile, on file systems that have no nameless files.
	hidden string
}

func newDraft(dir string) (d *draft, err error) {
	d = &draft{dir: dir}
	if d.File, err = sys.Nameless(dir); err != nil {
		d.hidden = sys.HiddenName(dir)
		d.File, err = sys.Open(d.hidden, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	}
	return d, err
}

// link names the draft. It fails with fs.ErrExist instead of overwriting.
func (d *draft) link(name string) error {
	if d.hidden == "" {
		return sys.Link(d.File, name)
	}
	if _, err := os.Lstat(name); err == nil {
		return fs.ErrExist
	}
	err := os.Rename(d.hidden, name)
	if err == nil {
		d.hidden = ""
	}
	return err
}

// linkNumbered names the draft base, or base.1 and so on if that is taken, durably.
func (d *draft) linkNumbered(base string) (string, error) {
	if err := d.Sync(); err != nil {
		return "", err
	}
	for i, name := 1, base; ; i, name = i+1, base+"."+strconv.Itoa(i) {
		if err := d.link(name); err == nil {
			return name, sys.SyncEntry(name)
		} else if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
}

// resemble gives the draft a file's owner and permissions, and tells whether it could.
// If not, the draft stays private.
func (d *draft) resemble(info fs.FileInfo, modeBits fs.FileMode) bool {
	id := sys.Identify(info)
	sys.DropAccessList(d.File)
	return d.Chown(id.User, id.Group) == nil && d.Chmod(info.Mode()&modeBits) == nil
}

// Close discards a draft that has not been named.
func (d *draft) Close() error {
	if err := d.File.Close(); d.hidden == "" {
		return err
	}
	return os.Remove(d.hidden)
}

// A replacement takes the output for a file that is also an input. Whatever
// fails, the old content or the complete new one exists.
type replacement struct {
	*draft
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
	if r.draft, err = newDraft(filepath.Dir(r.path)); err == nil {
		return r, nil
	}
	r.renames = false
	r.draft, err = newDraft(j.tempDirs()[0])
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
	renames := r.renames && r.resemble(r.info, fs.ModePerm|fs.ModeSetuid|fs.ModeSetgid|fs.ModeSticky)
	base := filepath.Base(r.path)
	complete, err := r.linkNumbered(filepath.Join(r.dir, base[:min(len(base), 200)]+".gsort-sorted"))
	if err != nil {
		return r.failed(err)
	}
	if renames && os.Rename(complete, r.path) == nil { // a mount point cannot be replaced
		return diag.File("write failed", r.name, sys.SyncEntry(r.path))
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
