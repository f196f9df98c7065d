package output

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/overwrite"
)

// descriptorsForSort are those that a sort needs beside its output: for an input, a draft, a temporary file and a directory.
const descriptorsForSort = 4

// A replacement takes the output for a file that is also an input. Whatever
// fails, the old content or the complete new one exists.
type replacement struct {
	options Options
	draft   *draft.File
	// name is the file's as given, and path is without symbolic links.
	name, path string
	info       fs.FileInfo
	// target is the file, open for reading and writing. It is nil until the end if descriptors are scarce.
	target *os.File
	// opened is the file as it was before any input was read, and readings returns what has been read of it since.
	opened   *guard.Reading
	readings func() []*guard.Reading
	// beside is a name in the draft's directory.
	beside string
	// mayRename is unset if a new inode under the name could not stand for the old one.
	mayRename bool
	// sealedFor names the complete result while that is being copied into the inode.
	sealedFor atomic.Pointer[string]
}

// newReplacement closes file, which is the output as it has been opened.
func newReplacement(options Options, file *os.File, info fs.FileInfo) (_ *replacement, err error) {
	r := &replacement{options: options, name: options.Name, info: info, readings: func() []*guard.Reading { return nil }}
	if options.Track != nil {
		r.readings = options.Track(info)
	}
	r.opened, err = guard.StartReading(file)
	if err := cmp.Or(err, file.Close()); err != nil {
		return nil, diag.File("stat failed", r.name, err)
	}
	path, err := filepath.EvalSymlinks(r.name)
	r.path = cmp.Or(path, r.name)
	r.mayRename = err == nil && !isDescriptorName(r.name)
	if sys.FreeDescriptors(descriptorsForSort+1) > descriptorsForSort {
		if err := r.openTarget(); err != nil {
			return nil, diag.File("open failed", r.name, err)
		}
	}
	options.BeforeReplacing(r.unfinished)
	if err := r.makeDraft(); err != nil {
		return nil, errors.Join(err, r.closeTarget())
	}
	return r, nil
}

var errReplaced = errors.New("another program has removed or replaced it meanwhile")

func (r *replacement) openTarget() error {
	if r.target != nil {
		return nil
	}
	f, err := sys.Open(r.name, os.O_RDWR|sys.NoWait, 0)
	if err != nil {
		return err
	}
	if info, err := f.Stat(); err != nil || !os.SameFile(info, r.info) {
		return errors.Join(cmp.Or(err, errReplaced), f.Close())
	}
	r.target = f
	return nil
}

func (r *replacement) closeTarget() error {
	if r.target == nil {
		return nil
	}
	return diag.File("close failed", r.name, r.target.Close())
}

// makeDraft makes the draft beside the file, or else in the temporary directory.
func (r *replacement) makeDraft() (err error) {
	r.beside = r.path
	if r.draft, err = draft.New(r.beside); err == nil {
		return nil
	}
	r.mayRename = false
	r.beside = overwrite.InTempDir(r.options.TempDir, r.path)
	r.draft, err = draft.New(r.beside)
	return diag.Wrap(diag.Textf("cannot create temporary file in %s", diag.QuotedName(r.options.TempDir)), err)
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

// unfinished returns what to say if the process dies now.
func (r *replacement) unfinished() error {
	if result := r.sealedFor.Load(); result != nil && *result != "" {
		return diag.About(r.name, &guard.Unfinished{Name: r.name, Overwritten: true, Rest: *result, Found: true})
	}
	return nil
}

func (r *replacement) close(outcome error) error {
	if outcome == nil {
		outcome = r.commit()
	}
	return cmp.Or(outcome, r.closeTarget(), diag.File("close failed", r.name, r.draft.Close()))
}

// verify fails unless the file still has the bytes that went into the result.
func (r *replacement) verify() error {
	for _, reading := range append(r.readings(), r.opened) {
		err := reading.Verify(r.target, r.name)
		if errors.As(err, new(*guard.Unfinished)) || errors.Is(err, guard.ErrRewritten) {
			return guard.ErrChanged
		} else if err != nil {
			return err
		}
	}
	return nil
}

// readSize returns how much of the file went into the result. What lies beyond was appended too late for that.
func (r *replacement) readSize() int64 {
	size := r.opened.End()
	for _, reading := range r.readings() {
		size = max(size, reading.End())
	}
	return size
}

// commit puts the complete draft in the file's place.
func (r *replacement) commit() error {
	if err := r.openTarget(); err != nil {
		return overwrite.Rescue(r.name, err, r.draft, r.beside)
	}
	stamp, err := sys.StampOf(r.target) // before the verification, so that no change can fall between the two
	if err := cmp.Or(err, r.verify()); err != nil {
		return overwrite.Rescue(r.name, err, r.draft, r.beside)
	}
	if r.mayRename && stamp.Size == r.readSize() {
		if done, err := r.exchange(stamp); done || err != nil {
			return err
		}
	}
	target := overwrite.Target{Name: r.name, Path: r.path, File: r.target, Info: r.info, Warn: r.warn}
	if r.beside != r.path {
		target.TempDirs = []string{r.options.TempDir}
	}
	return overwrite.Run(overwrite.Job{
		Target:  target,
		Result:  r.draft,
		Beside:  r.beside,
		Binary:  r.options.IsBinary != nil && r.options.IsBinary(),
		OldSize: r.readSize(),
		Verify:  r.verify,
		Sealing: func(result string) { r.sealedFor.Store(&result) },
	})
}

func (r *replacement) warn(err error) {
	if r.options.Warn != nil {
		r.options.Warn(err)
	}
}
