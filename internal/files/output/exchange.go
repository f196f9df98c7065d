package output

import (
	"errors"
	"io/fs"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/overwrite"
)

// exchange gives the draft the file's name, which is atomic, if no one could tell. It returns false to have the file written over instead.
//
// Another process may open the file just before the name changes hands, and would then write to an inode that is about to go.
// So the two names are exchanged, which can be undone, and the old inode is checked again before it is let go.
func (r *replacement) exchange(verified sys.Stamp) (done bool, err error) {
	info, err := r.target.Stat()
	if err != nil || !r.isUndisturbed(r.path, verified) || !sys.CanStandIn(r.draft.File, r.target) {
		return false, nil //nolint:nilerr // writing over the file meets any fault again
	}
	if !r.draft.Resemble(info, fs.ModePerm|fs.ModeSetuid|fs.ModeSetgid|fs.ModeSticky) {
		return false, nil
	}
	if err := r.draft.Sync(); err != nil {
		return false, r.failed(err)
	}
	complete, err := sys.StampOf(r.draft.File)
	if err != nil || !r.isUndisturbed(r.path, verified) {
		return false, nil //nolint:nilerr // writing over the file meets any fault again
	}
	hidden, err := r.draft.Exchange()
	if err != nil {
		return false, nil //nolint:nilerr // a mount point cannot be replaced, and not every file system exchanges names
	}
	if r.isUndisturbed(hidden, verified) {
		if err := sys.SyncEntry(r.path, r.draft.File); err != nil {
			return true, diag.File("write failed", r.name, err)
		}
		// By now, an open that had looked the name up before the exchange has arrived.
		if r.isUndisturbed(hidden, verified) {
			return true, nil
		}
	}
	return false, r.exchangeBack(complete)
}

// isUndisturbed tells whether the file has no name but the given one, is as it was verified, and is open nowhere else.
func (r *replacement) isUndisturbed(name string, verified sys.Stamp) bool {
	named, err := os.Lstat(name)
	if err != nil || !os.SameFile(named, r.info) || sys.Identify(named).Links != 1 {
		return false
	}
	return isAloneAndUnwritten(r.target, verified)
}

func isAloneAndUnwritten(f *os.File, before sys.Stamp) bool {
	alone := sys.IsAlone(f) // first, so that a process that has come and gone shows in the stamp
	now, err := sys.StampOf(f)
	return alone && err == nil && now.Size == before.Size && now.Modified == before.Modified
}

// exchangeBack returns the name to the old inode. complete is the draft's stamp from before it had the name.
func (r *replacement) exchangeBack(complete sys.Stamp) error {
	if _, err := r.draft.Exchange(); err != nil {
		return diag.Errorf("%s: it is sorted, but another program had it open as it was replaced, and what that program writes is lost", diag.Name(r.name))
	}
	if isAloneAndUnwritten(r.draft.File, complete) {
		return nil
	}
	cause := errors.New("other programs opened it just as it was being replaced, so it is left unsorted; what they wrote is in it, or follows the sorted records")
	return overwrite.Rescue(r.name, cause, r.draft, r.beside)
}
