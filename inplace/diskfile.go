package inplace

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"gsort/internal/base/diag"
	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/base/sys"
	"gsort/internal/files/splice"
	"gsort/layout"
)

const (
	// hugePage is the most that one fault maps.
	hugePage = 2 << 20
	// A merge reads a little from many places. Below bulkRead, mapping and releasing the pages costs more than a call.
	bulkRead = 512 << 10
)

// settings are what the files of one sort share.
type settings struct {
	// ctx fails each call once it is done. The sort takes that as it takes any I/O error.
	ctx    context.Context
	noSync bool
	meter  *meter.Meter
}

// A diskFile is a splice.File. It is read in bulk through a mapping if it has one. It is
// written by calls, which report a full or failing disk where a store would raise a signal.
type diskFile struct {
	splice.OSFile
	settings *settings
	flusher  flusher
	adviser  *cacheAdviser

	mapping *layout.Mapping
	lock    sync.Mutex
	touched map[int64]struct{} // huge pages of the mapping that may be resident
	most    int
}

// mapWithin maps the file, if its file system lets it, and keeps about that many bytes of it resident.
func (f *diskFile) mapWithin(size, resident int64) {
	if mapping, err := layout.Map(f.File, size); err == nil {
		f.mapping = mapping
		f.touched = map[int64]struct{}{}
		f.most = int(resident / hugePage)
	}
}

func (f *diskFile) unmap() error {
	mapping := f.mapping
	if mapping == nil {
		return nil
	}
	f.mapping = nil
	return mapping.Close()
}

func (f *diskFile) ReadAt(p []byte, at int64) (int, error) {
	if err := f.settings.ctx.Err(); err != nil {
		return 0, err
	}
	if len(p) < bulkRead || f.mapping == nil || at+int64(len(p)) > int64(len(f.mapping.Bytes())) {
		n, err := f.OSFile.ReadAt(p, at)
		f.adviser.read(at, n)
		return n, err
	}
	err := par.Guard(func() error {
		copy(p, f.mapping.Bytes()[at:])
		return nil
	})
	if err != nil {
		return 0, diag.File("read failed", f.Shown, err)
	}
	f.touch(at, at+int64(len(p)))
	return len(p), nil
}

// touch notes that a range has become resident, and releases all once that is too much.
func (f *diskFile) touch(from, to int64) {
	f.lock.Lock()
	defer f.lock.Unlock()
	for page := from / hugePage; page*hugePage < to; page++ {
		f.touched[page] = struct{}{}
	}
	if len(f.touched) > f.most {
		clear(f.touched)
		f.mapping.Release(0, len(f.mapping.Bytes()))
	}
}

func (f *diskFile) WriteAt(p []byte, at int64) (int, error) {
	if err := f.settings.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := f.OSFile.WriteAt(p, at)
	f.settings.meter.Wrote(int64(n))
	f.adviser.wrote(at, n)
	if !f.settings.noSync {
		f.flusher.wrote(f.syncData, n)
	}
	return n, err
}

func (f *diskFile) Sync() error {
	if f.settings.noSync {
		return f.lostWrite(f.adviser.around(func() error { return sys.FailedWriteback(f.File) }))
	}
	err := f.syncData()
	return diag.File("sync failed", f.Shown, cmp.Or(f.flusher.wait(), err))
}

func (f *diskFile) syncData() error {
	return f.adviser.around(func() error { return sys.SyncData(f.File) })
}

// flush reports what closing the file would, while the journal is still there. After a sync there is nothing left to report.
func (f *diskFile) flush() error {
	if !f.settings.noSync {
		return nil
	}
	return f.lostWrite(sys.Flush(f.File))
}

// lostWrite words the failure of a write that the sort has taken for done, and may have built on.
func (f *diskFile) lostWrite(err error) error {
	if err == nil {
		return nil
	}
	return errors.Join(diag.File("write failed", f.Shown, err), ErrLostWrite)
}

func (f *diskFile) Append(data []byte) error {
	if err := f.OSFile.Append(data); err != nil {
		return err
	}
	f.settings.meter.Wrote(int64(len(data)))
	return nil
}

func (f *diskFile) Truncate(size int64) error {
	if err := f.unmap(); err != nil { // Windows cannot truncate a mapped file
		return diag.File("cannot unmap", f.Shown, err)
	}
	return f.OSFile.Truncate(size)
}
