package inplace

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/engine/journal"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// A disk is the real storage of a sort: a journal.Disk.
type disk struct {
	// name is the file's as given, and path is without symbolic links.
	name, path string
	info       fs.FileInfo
	writable   bool
	settings   *settings
	data       *diskFile
	log        *diskFile   // nil while there is no journal
	draft      *draft.File // of the journal, if this sort has created it
	// named tells whether the journal has its name, and adopted whether this sort also works with it.
	named, adopted   bool
	beforePublishing func() error
	// watch runs from the opening of the file on. wasAlone is set if no other process had the file open then.
	watch    *sys.Watch
	wasAlone bool
	// stuckJournal is set if the journal could only be emptied, and not removed.
	stuckJournal bool
	// rescued names the copy of the result, if the file itself has been removed.
	rescued string
}

// openDisk opens and locks a file.
func openDisk(name string, writable bool) (*disk, error) {
	path, err := filepath.EvalSymlinks(name)
	if err != nil {
		return nil, diag.File("cannot read", name, err)
	}
	d := &disk{name: name, path: path, writable: writable, settings: &settings{ctx: context.Background()}}
	f, err := sys.Open(path, d.access()|sys.NoWait, 0)
	if err != nil {
		return nil, diag.File("open failed", name, err)
	}
	d.data = d.newFile(f, name)
	if err := d.lock(); err != nil {
		return nil, errors.Join(diag.About(name, err), f.Close())
	}
	if writable {
		d.watch = sys.StartWatch(f)
		d.wasAlone = sys.IsAlone(f)
	}
	return d, nil
}

func (d *disk) newFile(f *os.File, name string) *diskFile {
	return &diskFile{OSFile: splice.OSFile{File: f, Shown: name}, settings: d.settings}
}

func (d *disk) Visited() bool { return !d.wasAlone || d.watch.MayHaveBeenOpened() }

func (d *disk) access() int {
	if d.writable {
		return os.O_RDWR
	}
	return os.O_RDONLY
}

func (d *disk) lock() (err error) {
	f := d.data.File
	switch {
	case sys.IsBeingSorted(f):
		return guard.ErrBusy
	case d.writable:
		if err := sys.LockForSort(f); errors.Is(err, sys.ErrLocked) {
			return d.explainLock()
		} else if err != nil {
			return err
		}
	}
	if d.info, err = f.Stat(); err != nil {
		return err
	}
	if !d.info.Mode().IsRegular() {
		return errors.New("only a regular file can be sorted in place")
	}
	if named, err := os.Stat(d.path); err != nil || !os.SameFile(named, d.info) {
		return errors.New("the file was replaced while it was being opened")
	}
	return nil
}

// explainLock returns the error for a file that is locked, where the lock itself does not show whose it is.
func (d *disk) explainLock() error {
	if errors.Is(guard.CheckName(d.path), guard.ErrBusy) {
		return guard.ErrBusy
	}
	return errors.New("another program has locked it")
}

func (d *disk) journalName() string { return d.path + guard.JournalSuffix }

// openJournal returns the file's journal, or nil if it has none.
func (d *disk) openJournal() (*journal.Journal, error) {
	if !guard.HasJournal(d.path) {
		return nil, nil
	}
	f, err := sys.Open(d.journalName(), d.access()|sys.Own, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, diag.File("open failed", d.journalName(), err)
	}
	d.log = d.newFile(f, d.journalName())
	d.named = true
	if d.writable {
		_ = sys.Lock(f) // it only lets others tell that the sort is running
	}
	info, err := f.Stat()
	if err != nil {
		return nil, diag.File("stat failed", d.journalName(), err)
	}
	if !info.Mode().IsRegular() {
		return nil, diag.About(d.journalName(), errors.New("it is not a regular file"))
	}
	j, err := journal.Open(d, d.log, info.Size())
	if err != nil {
		return nil, diag.About(d.journalName(), err)
	}
	// A journal that a stranger has planted could put any bytes into the file.
	if !guard.Trusts(d.info, info, d.journalName(), j.HasSealInFile()) {
		return nil, diag.About(d.journalName(), errors.New("it belongs to a user who may not write the file"))
	}
	return j, nil
}

func (d *disk) Data() splice.File { return d.data }

func (d *disk) CreateJournal(size int64) (journal.File, error) {
	created, err := draft.New(d.path)
	if err != nil {
		return nil, diag.File("cannot create", d.journalName(), err)
	}
	d.draft = created
	d.log = d.newFile(created.File, d.journalName())
	sys.ShareLike(created.File, d.data.File) // whoever may write the file must be able to finish its sort
	return d.log, diag.File("cannot create", d.journalName(), sys.Allocate(created.File, size))
}

func (d *disk) PublishJournal() (err error) {
	if !d.named {
		if d.beforePublishing != nil {
			if err := d.beforePublishing(); err != nil {
				return err
			}
		}
		if err := d.linkJournal(); err != nil {
			return diag.File("cannot create", d.journalName(), err)
		}
		d.named = true
	}
	d.adopted = true
	guard.Note(d.data.File, d.journalName())
	if !d.settings.noSync {
		// A full sync, since syncing only the data would leave out that the journal now has a link.
		err = cmp.Or(d.log.File.Sync(), sys.SyncEntry(d.path, d.data.File))
	}
	return diag.File("cannot create", d.journalName(), err)
}

// linkJournal names the journal. An earlier sort may have left an empty file of that name.
func (d *disk) linkJournal() error {
	err := d.draft.Link(d.journalName())
	if errors.Is(err, fs.ErrExist) && !guard.HasJournal(d.path) && os.Remove(d.journalName()) == nil {
		return d.draft.Link(d.journalName())
	}
	return err
}

func (d *disk) RemoveJournal() error {
	if err := d.data.flush(); err != nil {
		return err
	}
	if err := d.rescueIfRemoved(); err != nil {
		return err
	}
	sys.RemoveNote(d.data.File)
	err := os.Remove(d.journalName())
	if errors.Is(err, fs.ErrNotExist) { // someone else has removed or moved it
		d.adopted = false
		return nil
	}
	if errors.Is(err, fs.ErrPermission) { // it is another user's, in a sticky directory
		d.stuckJournal = true
		err = cmp.Or(d.log.Truncate(0), d.log.Sync())
	}
	d.adopted = err != nil
	if err == nil && !d.settings.noSync {
		err = sys.SyncEntry(d.path, d.data.File)
	}
	return diag.File("cannot remove", d.journalName(), err)
}

// rescueIfRemoved keeps the result if the file has lost its last name, as to an editor that has saved a scrambled copy in its place.
func (d *disk) rescueIfRemoved() error {
	info, err := d.data.File.Stat()
	if err != nil || sys.Identify(info).Links > 0 {
		return diag.File("stat failed", d.name, err)
	}
	name := d.path + guard.RescueSuffix
	if d.rescued, err = draft.KeepCopy(d.data.File, info.Size(), name); err != nil {
		return errors.Join(diag.File("cannot keep its records as", name, err), ErrChanged)
	}
	return nil
}

func (d *disk) Close() (err error) {
	d.watch.Stop()
	d.watch = nil
	// Whatever had to be durable has been synced since, or the sort has failed.
	_ = d.data.flusher.wait()
	d.data.adviser.stop()
	d.data.adviser = nil
	if d.log != nil {
		_ = d.log.flusher.wait()
	}
	if d.draft != nil {
		err = d.draft.Close()
	} else if d.log != nil {
		err = d.log.File.Close()
	}
	return diag.File("close failed", d.name, errors.Join(err, d.data.unmap(), d.data.File.Close()))
}
