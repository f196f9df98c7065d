// Package overwrite copies a finished result into the inode of a file that was one of its inputs.
// Programs that have the file open, or wait for its lock, then stay with the file that has the name.
//
// The copy cannot be atomic, so the complete result exists under a name of its own meanwhile, beside
// a log that ties it to the seal at the start of the file. After a crash, [Recover] finishes the copy.
// Whatever other programs append is kept after the result; see package splice.
package overwrite

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// A Target is a file that is open for reading and writing.
type Target struct {
	// Name is the file's name as it was given, and Path the same without symbolic links.
	Name, Path string
	File       *os.File
	Info       fs.FileInfo
	// TempDirs may hold the result, if the file's own directory cannot.
	TempDirs []string
	// Warn is told of what does not stop the work.
	Warn func(error)
}

// InTempDir returns what stands for the target's path when its result lies in a temporary directory.
func InTempDir(dir, path string) string { return filepath.Join(dir, filepath.Base(path)) }

// A Job is a result, and what it replaces.
type Job struct {
	Target
	// Result is complete. Beside is the path that it was made for: the target's, or one from InTempDir.
	Result *draft.File
	Beside string
	// Binary says that the result is records of a fixed size.
	Binary bool
	// OldSize is how much of the target went into the result. Verify fails unless the target still has those bytes.
	OldSize int64
	Verify  func() error
	// Sealing is told the result's name just before the target changes, and an empty one when the target is whole again.
	Sealing func(result string)
}

// Run writes the result over the target. Each error says where the records are.
func Run(job Job) error {
	job.sweep()
	c, err := job.publish()
	if err != nil {
		return errors.Join(err, diag.Errorf("%s is unchanged", diag.Name(job.Name)))
	}
	defer c.log.Close()
	if err := cmp.Or(job.checkNoRival(c), job.Verify()); err != nil {
		return c.abandon(err)
	}
	if job.Beside != job.Path {
		job.Warn(diag.Errorf("%s: warning: its directory cannot be written, so while it is written over, "+
			"the only complete copy is %s, in the temporary directory", diag.Name(job.Name), diag.Name(c.resultName)))
	}
	job.Sealing(c.resultName)
	defer job.Sealing("")
	return c.sealAndFinish()
}

// publish gives the result its name and its log, durably. The log comes first, as a result without one is an earlier release's.
func (job Job) publish() (_ *copying, err error) {
	c := &copying{Target: job.Target, result: job.Result.File}
	result := splice.OSFile{File: job.Result.File, Shown: job.Beside + guard.CopySuffix}
	if c.header, err = describe(job.Target, job.OldSize, result); err != nil {
		return nil, err
	}
	c.header.Binary = job.Binary
	log, err := draftLog(job.Beside, c.header)
	if err != nil {
		return nil, diag.File("write failed", job.Name, err)
	}
	if job.Beside == job.Path { // elsewhere, the directory may let in those whom the target's keeps out
		sys.ShareLike(job.Result.File, job.File)
		sys.ShareLike(log.File, job.File)
	}
	c.log = log.File
	if c.resultName, err = link(job.Result, log, guard.CopyNames(job.Beside)); err != nil {
		return nil, errors.Join(diag.File("write failed", job.Name, err), log.Close())
	}
	return c, nil
}

// link gives a result the first of the names that is free, and its log the name that goes with that.
func link(result, log *draft.File, names []string) (string, error) {
	if err := result.Sync(); err != nil {
		return "", err
	}
	for _, name := range names {
		if _, err := os.Lstat(name); err == nil {
			continue
		}
		err := log.Link(name + guard.LogSuffix)
		if errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return "", err
		}
		if err := result.Link(name); err != nil {
			return "", errors.Join(err, os.Remove(name+guard.LogSuffix))
		}
		return name, sys.SyncEntry(name, result.File)
	}
	return "", diag.Errorf("there are too many files named like %s", diag.Name(names[0]))
}

// checkNoRival fails if another gsort is about to write over the same file. Each has
// published its locked log before it looks, so at least one of the two sees the other.
func (t Target) checkNoRival(own *copying) error {
	if sys.IsBeingSorted(t.File) {
		return guard.ErrBusy
	}
	for other, err := range t.leftovers() {
		// SMB lets no one read a locked log, and a rival's log is locked.
		isOwn := other.resultName == own.resultName || other.header.Seal == own.header.Seal
		if other.running && !isOwn && (err != nil || other.isSameInode()) {
			return guard.ErrOverwriting
		}
	}
	return nil
}

// sweep removes what interrupted runs have left, where the target shows that nothing is only there.
func (t Target) sweep() {
	for c, err := range t.leftovers() {
		if err == nil && !c.running && (c.result == nil || c.expectOld() == nil || c.expectNew() == nil) {
			_ = c.removeFiles() // what stays only takes space
		}
	}
}

// Rescue keeps a result under a name that no recovery looks for, and returns an error that says so after the cause.
func Rescue(name string, cause error, result *draft.File, beside string) error {
	kept, err := result.LinkNumbered(draft.Beside(beside, "", guard.RescueSuffix))
	if err != nil {
		return errors.Join(diag.About(name, cause), diag.File("cannot keep the sorted records of", name, err))
	}
	return keptAs(name, cause, kept)
}

func keptAs(name string, cause error, kept string) error {
	return errors.Join(diag.About(name, cause), diag.Errorf("the sorted records of %s, as it was read, are in %s", diag.Name(name), diag.Name(kept)))
}
