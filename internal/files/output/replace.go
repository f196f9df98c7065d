package output

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
)

// descriptorsForSort are those that a sort needs beside its output: for an input, a draft, a temporary file and a directory.
const descriptorsForSort = 4

// A replacement takes the output for a file that is also an input. Whatever
// fails, the old content or the complete new one exists.
type replacement struct {
	draft *draft.File
	// name is the file's as given, and path is without symbolic links.
	name, path string
	info       fs.FileInfo
	// claimed keeps a sort in place away meanwhile. It is nil if descriptors are scarce.
	claimed *os.File
	// beside is a name in the draft's directory.
	beside string
	// renames is set if nobody could tell a new file from the old one. Otherwise the inode is kept.
	renames bool
	// complete names the result while it is being copied into the inode.
	complete atomic.Pointer[string]
}

// newReplacement takes target over.
func newReplacement(name string, target *os.File, info fs.FileInfo) *replacement {
	r := &replacement{name: name, info: info, claimed: target, renames: sys.Identify(info).Links == 1 && !sys.HasAttributes(target)}
	if sys.FreeDescriptors(descriptorsForSort) < descriptorsForSort {
		r.release()
	}
	path, err := filepath.EvalSymlinks(name)
	r.path = cmp.Or(path, name)
	if err != nil || isDescriptorName(name) {
		r.renames = false
	}
	return r
}

// makeDraft makes it beside the file, or else in tempDir.
func (r *replacement) makeDraft(tempDir string) (err error) {
	r.beside = r.path
	if r.draft, err = draft.New(r.beside); err == nil {
		return nil
	}
	r.renames = false
	r.beside = filepath.Join(tempDir, filepath.Base(r.path))
	if r.draft, err = draft.New(r.beside); err != nil {
		r.release()
	}
	return diag.Wrap(diag.Textf("cannot create temporary file in %s", diag.QuotedName(tempDir)), err)
}

func (r *replacement) release() {
	if r.claimed != nil {
		_ = r.claimed.Close() // nothing was written through it
		r.claimed = nil
	}
}

// isDescriptorName tells whether a name stands for a file that someone holds open, such as /dev/stdout.
func isDescriptorName(name string) bool {
	dir := filepath.Dir(name)
	return dir == "/dev" || filepath.Base(dir) == "fd"
}

func (r *replacement) Write(data []byte) (int, error) {
	n, err := r.draft.Write(data)
	return n, r.failed(err)
}

func (r *replacement) failed(err error) error {
	if err == nil {
		return nil
	}
	return errors.Join(diag.File("write failed", r.name, err), diag.Errorf("%s is unchanged", diag.Name(r.name)))
}

func (r *replacement) unfinished() error {
	if complete := r.complete.Load(); complete != nil {
		return diag.About(r.name, &guard.Unfinished{Name: r.name, Rest: *complete})
	}
	return nil
}

func (r *replacement) close(outcome error) error {
	defer r.release()
	if outcome == nil {
		outcome = r.commit()
	}
	return cmp.Or(outcome, diag.File("close failed", r.name, r.draft.Close()))
}

func (r *replacement) commit() error {
	if r.renames && r.draft.Resemble(r.info, fs.ModePerm|fs.ModeSetuid|fs.ModeSetgid|fs.ModeSticky) {
		if err := r.draft.Sync(); err != nil {
			return r.failed(err)
		}
		if r.draft.Replace() == nil { // a mount point cannot be replaced
			return diag.File("write failed", r.name, sys.SyncEntry(r.path, r.draft.File))
		}
	}
	complete, err := r.draft.LinkNumbered(draft.Beside(r.beside, "", ".gsort-sorted"))
	if err != nil {
		return r.failed(err)
	}
	r.complete.Store(&complete)
	if err := r.overwrite(complete); err != nil {
		return errors.Join(diag.File("write failed", r.name, err), r.unfinished())
	}
	r.complete.Store(nil)
	return diag.File("cannot remove", complete, os.Remove(complete))
}

// overwrite copies the complete result into the inode, which is marked meanwhile, so that no gsort takes the mixture for data.
func (r *replacement) overwrite(complete string) error {
	target, err := sys.Open(r.name, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	guard.Note(target, r.info, complete)
	if err = r.copySealed(target); err == nil {
		sys.RemoveNote(target)
	}
	return cmp.Or(err, target.Close())
}

// copySealed writes first and truncates last, so it needs no new disk space for a result no larger.
func (r *replacement) copySealed(target *os.File) error {
	size, err := r.draft.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	oldSize, err := target.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	seal := guard.NewSeal()
	sealAt := max(max(size, oldSize)-guard.SealSize, 0)
	cut := min(sealAt, size)
	steps := []func() error{
		func() error { _, err := target.WriteAt(seal[:], sealAt); return err },
		func() error { return copyRange(target, r.draft.File, 0, cut) },
		func() error { return cmp.Or(copyRange(target, r.draft.File, cut, size), target.Truncate(size)) },
	}
	for _, step := range steps {
		if err := cmp.Or(step(), target.Sync()); err != nil {
			return err
		}
	}
	return nil
}

func copyRange(target, source *os.File, from, to int64) error {
	for _, f := range []*os.File{target, source} {
		if _, err := f.Seek(from, io.SeekStart); err != nil {
			return err
		}
	}
	_, err := io.CopyN(target, source, to-from)
	return err
}
