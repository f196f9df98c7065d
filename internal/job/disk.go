package job

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"gsort/internal/diag"
	"gsort/internal/draft"
	"gsort/internal/journal"
	"gsort/internal/par"
	"gsort/internal/sys"
	"gsort/layout"
)

const journalSuffix = ".gsort-journal"

// A disk is the real storage of an in-place sort.
type disk struct {
	path   string // of the file, without symbolic links
	info   fs.FileInfo
	noSync bool
	grain  grain
	data   *diskFile
	draft  *draft.File
	file   *os.File // the journal

	// entry is held while the journal appears or disappears.
	entry  sync.Mutex
	exists bool
}

// openDisk opens and locks a file.
func openDisk(name string, noSync bool) (*disk, error) {
	path, err := filepath.EvalSymlinks(name)
	if err != nil {
		return nil, diag.File("cannot read", name, err)
	}
	f, err := sys.Open(path, os.O_RDWR|sys.NoWait, 0)
	if err != nil {
		return nil, diag.File("open failed", name, err)
	}
	d := &disk{path: path, noSync: noSync, data: &diskFile{File: f, name: name, noSync: noSync}}
	if err = sys.Lock(f); errors.Is(err, sys.ErrLocked) {
		err = errors.New("another gsort is sorting it, or another program has locked it")
	}
	if err == nil {
		d.info, err = f.Stat()
	}
	if err == nil && !d.info.Mode().IsRegular() {
		err = errors.New("only a regular file can be sorted in place")
	}
	if err != nil {
		return nil, errors.Join(about(name, err), f.Close())
	}
	return d, nil
}

func (d *disk) journalName() string { return d.path + journalSuffix }

// openJournal returns the file's journal, or nil if it has none.
func (d *disk) openJournal() (*journal.Journal, error) {
	f, err := sys.Open(d.journalName(), os.O_RDWR|sys.NoFollow|sys.NoWait, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, diag.File("open failed", d.journalName(), err)
	}
	d.file, d.exists = f, true
	info, err := f.Stat()
	if err != nil {
		return nil, diag.File("stat failed", d.journalName(), err)
	}
	// A journal can put any bytes into the file, so one that a stranger planted must not count.
	owner, othersMayWrite := sys.Identify(info).User, d.info.Mode()&0o002 != 0
	if !info.Mode().IsRegular() || !othersMayWrite && owner != 0 && owner != os.Geteuid() && owner != sys.Identify(d.info).User {
		return nil, about(d.journalName(), errors.New("it is not a regular file of yours or of the file's owner"))
	}
	j, err := journal.Open(d, d.journalFile(), info.Size())
	return j, named(d.journalName(), err)
}

func (d *disk) journalFile() journal.File {
	return &diskFile{File: d.file, name: d.journalName(), noSync: d.noSync}
}

func (d *disk) Data() journal.File { return d.data }

func (d *disk) CreateJournal(size int64) (_ journal.File, err error) {
	draft, err := draft.New(d.path)
	if err == nil {
		if d.draft, d.file = draft, draft.File; !sys.HasAttributes(d.data.File) { // with an access list, the mode overstates
			draft.Resemble(d.info, 0o666)
		}
		err = sys.Allocate(d.file, size)
	}
	return d.journalFile(), diag.File("cannot create", d.journalName(), err)
}

func (d *disk) PublishJournal() (err error) {
	d.entry.Lock()
	if !d.exists {
		err = d.draft.Link(d.journalName())
		d.exists = err == nil
	}
	d.entry.Unlock()
	if err == nil && !d.noSync {
		if err = d.file.Sync(); err == nil { // its link count is not data
			err = sys.SyncEntry(d.path, d.data.File)
		}
	}
	return diag.File("cannot create", d.journalName(), err)
}

func (d *disk) RemoveJournal() error {
	d.entry.Lock()
	err := os.Remove(d.journalName())
	d.exists = err != nil
	d.entry.Unlock()
	if err == nil && !d.noSync {
		err = sys.SyncEntry(d.path, d.data.File)
	}
	return diag.File("cannot remove", d.journalName(), err)
}

func (d *disk) Close() (err error) {
	if d.draft != nil {
		err = d.draft.Close()
	} else if d.file != nil {
		err = d.file.Close()
	}
	if d.data.mapping != nil {
		err = errors.Join(err, d.data.mapping.Close())
	}
	return diag.File("close failed", d.data.name, errors.Join(err, d.data.Close()))
}

// A diskFile is read in bulk through a mapping if it has one. It is written by calls,
// which report a full or failing disk where a store would raise a signal.
type diskFile struct {
	*os.File
	name   string
	noSync bool

	mapping *layout.Mapping
	lock    sync.Mutex
	touched map[int64]struct{} // huge pages of the mapping that may be resident
	most    int
}

// mapWithin maps the file, if its file system lets it, and keeps about that many bytes of it resident.
func (f *diskFile) mapWithin(size, resident int64) {
	if mapping, err := layout.Map(f.File, size); err == nil {
		f.mapping, f.touched, f.most = mapping, map[int64]struct{}{}, int(resident/hugePage)
	}
}

func (f *diskFile) ReadAt(p []byte, at int64) (int, error) {
	// A merge reads a little from many places, where mapping and releasing the pages costs more than a call.
	if len(p) < 512<<10 || f.mapping == nil || at+int64(len(p)) > int64(len(f.mapping.Bytes())) {
		n, err := f.File.ReadAt(p, at)
		return n, diag.File("read failed", f.name, err)
	}
	err := par.Guard(func() error {
		copy(p, f.mapping.Bytes()[at:])
		return nil
	})
	if err != nil {
		return 0, diag.File("read failed", f.name, err)
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	for page := at / hugePage; page*hugePage < at+int64(len(p)); page++ {
		f.touched[page] = struct{}{}
	}
	if len(f.touched) > f.most {
		clear(f.touched)
		f.mapping.Release(0, len(f.mapping.Bytes()))
	}
	return len(p), nil
}

func (f *diskFile) WriteAt(p []byte, at int64) (int, error) {
	n, err := f.File.WriteAt(p, at)
	if err == nil && !f.noSync && n >= 32<<10 {
		sys.StartWriteback(f.File, at, int64(n))
	}
	return n, diag.File("write failed", f.name, err)
}

func (f *diskFile) Sync() error {
	if f.noSync {
		return nil
	}
	return diag.File("sync failed", f.name, sys.SyncData(f.File))
}

func (f *diskFile) Truncate(size int64) error {
	if f.mapping != nil { // Windows cannot truncate a mapped file
		if err := f.mapping.Close(); err != nil {
			return diag.File("cannot unmap", f.name, err)
		}
		f.mapping = nil
	}
	return diag.File("cannot truncate", f.name, f.File.Truncate(size))
}
