package inplace

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/engine/journal"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
)

// A File is a file that is locked for sorting. It lets a caller look at the
// content, or at an unfinished sort, before it chooses the options. It serves one sort,
// and any attempts before it that fail with [ErrOtherOrder].
type File struct {
	disk *disk
	// journal is nil unless a sort was unfinished when the file was opened.
	journal *journal.Journal
	job     storedJob
	used    bool
}

// Open opens and locks a file. It fails if another gsort or another program has locked it.
func Open(name string) (*File, error) { return open(name, true) }

func open(name string, writable bool) (*File, error) {
	d, err := openDisk(name, writable)
	if err != nil {
		return nil, err
	}
	f := &File{disk: d}
	if err := f.findJournal(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return f, nil
}

func (f *File) findJournal() (err error) {
	d := f.disk
	if f.journal, err = d.openJournal(); err != nil {
		return err
	}
	if f.journal == nil { // but it may be beside another of the file's names
		return diag.About(d.name, cmp.Or(guard.CheckContent(d.data.File, d.name), guard.CheckNoJournal(d.data.File)))
	}
	if json.Unmarshal(f.journal.Job, &f.job) != nil {
		return diag.About(d.journalName(), journal.ErrDamaged)
	}
	f.job.Description = f.job.Description.migrated()
	return nil
}

// Close unlocks the file.
func (f *File) Close() error { return f.disk.Close() }

// Content returns the open file, for reading until it is sorted or closed.
// Some file systems refuse I/O on a locked file through any other descriptor.
func (f *File) Content() *os.File { return f.disk.data.File }

// Size returns the file's size when it was opened.
func (f *File) Size() int64 { return f.disk.info.Size() }

// Unfinished tells whether the file has a journal, and returns the Label in that, if any.
func (f *File) Unfinished() (label json.RawMessage, unfinished bool) {
	return f.job.Label, f.journal != nil
}

// Sort sorts the file, or finishes the same sort of it. A file that is in order is not written to.
func (f *File) Sort(ctx context.Context, options Options) error {
	return f.run(ctx, options, (*sorting).sort)
}

// Recover finishes the sort of the file, with the format and the order in its journal.
func (f *File) Recover(ctx context.Context, options Options) error {
	return f.run(ctx, options, func(s *sorting) error { return s.recover(nil) })
}

// KeepCopy durably copies the file to its name with a suffix, or with a number too if that is taken, and returns that name.
func (f *File) KeepCopy(suffix string) (string, error) {
	d := f.disk
	kept, err := draft.KeepCopy(d.data.File, d.info.Size(), d.name+suffix)
	return kept, diag.File("cannot keep a copy as", d.name+suffix, err)
}

// copyBytes is a size of reads and writes at which the calls cost next to nothing.
const copyBytes = 256 << 10
