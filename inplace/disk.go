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
	d.data = &diskFile{file: f, name: name, settings: d.settings}
	if err := d.lock(); err != nil {
		return nil, errors.Join(diag.About(name, err), f.Close())
	}
	return d, nil
}

func (d *disk) access() int {
	if d.writable {
		return os.O_RDWR
	}
	return os.O_RDONLY
}

func (d *disk) lock() (err error) {
	f := d.data.file
	if !d.writable {
		if sys.Share(f, sys.Reading) != nil {
			return guard.ErrBusy
		}
	} else if err := sys.Lock(f); errors.Is(err, sys.ErrLocked) {
		return errors.New("another gsort is sorting it, or another program has locked it")
	} else if err != nil {
		return err
	} else if sys.Exclude(f) != nil {
		return errors.New("another gsort is reading or writing it")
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

func (d *disk) journalName() string { return d.path + guard.JournalSuffix }

// openJournal returns the file's journal, or nil if it has none.
func (d *disk) openJournal() (*journal.Journal, error) {
	f, err := sys.Open(d.journalName(), d.access()|sys.NoFollow|sys.NoWait, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, diag.File("open failed", d.journalName(), err)
	}
	d.log = &diskFile{file: f, name: d.journalName(), settings: d.settings}
	d.named = true
	info, err := f.Stat()
	if err != nil {
		return nil, diag.File("stat failed", d.journalName(), err)
	}
	if !d.trusts(info) {
		return nil, diag.About(d.journalName(), errors.New("it is not a regular file of yours or of the file's owner"))
	}
	j, err := journal.Open(d, d.log, info.Size())
	return j, diag.About(d.journalName(), err)
}

// trusts keeps out a journal that a stranger has planted, since it could put any bytes into the file.
func (d *disk) trusts(log fs.FileInfo) bool {
	const root, writableByOthers = 0, 0o002
	owner := sys.Identify(log).User
	mayWriteAnyway := owner == root || owner == os.Geteuid() || owner == sys.Identify(d.info).User || d.info.Mode()&writableByOthers != 0
	return log.Mode().IsRegular() && mayWriteAnyway
}

func (d *disk) Data() journal.File { return d.data }

func (d *disk) CreateJournal(size int64) (journal.File, error) {
	created, err := draft.New(d.path)
	if err != nil {
		return nil, diag.File("cannot create", d.journalName(), err)
	}
	d.draft = created
	d.log = &diskFile{file: created.File, name: d.journalName(), settings: d.settings}
	if !sys.HasAttributes(d.data.file) { // with an access list, the mode overstates
		created.Resemble(d.info, 0o666)
	}
	return d.log, diag.File("cannot create", d.journalName(), sys.Allocate(created.File, size))
}

func (d *disk) PublishJournal() (err error) {
	if !d.named {
		if d.beforePublishing != nil {
			if err := d.beforePublishing(); err != nil {
				return err
			}
		}
		if err := d.draft.Link(d.journalName()); err != nil {
			return diag.File("cannot create", d.journalName(), err)
		}
		d.named = true
	}
	d.adopted = true
	guard.Note(d.data.file, d.info, d.journalName())
	if !d.settings.noSync {
		// A full sync, since syncing only the data would leave out that the journal now has a link.
		err = cmp.Or(d.log.file.Sync(), sys.SyncEntry(d.path, d.data.file))
	}
	return diag.File("cannot create", d.journalName(), err)
}

func (d *disk) RemoveJournal() error {
	sys.RemoveNote(d.data.file)
	err := os.Remove(d.journalName())
	d.adopted = err != nil
	if err == nil && !d.settings.noSync {
		err = sys.SyncEntry(d.path, d.data.file)
	}
	return diag.File("cannot remove", d.journalName(), err)
}

func (d *disk) Close() (err error) {
	// Whatever had to be durable has been synced since, or the sort has failed.
	_ = d.data.flusher.wait()
	if d.log != nil {
		_ = d.log.flusher.wait()
	}
	if d.draft != nil {
		err = d.draft.Close()
	} else if d.log != nil {
		err = d.log.file.Close()
	}
	return diag.File("close failed", d.name, errors.Join(err, d.data.unmap(), d.data.file.Close()))
}
