// Package draft makes files that get their name only when they are complete.
//
// Where it can, a draft has no name, and so cannot outlive the process.
// Otherwise it is hidden beside its target as .NAME.gsort-draft, and locked.
// Such a file never holds the only copy of anything: the next draft for the
// same target removes one that a kill has left.
package draft

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"gsort/internal/base/sys"
)

// longestStem leaves room for any suffix within the 255 bytes of a name.
const longestStem = 200

// Beside returns a name in the target's directory that is made of the target's own.
func Beside(target, prefix, suffix string) string {
	dir, base := filepath.Split(target)
	return dir + prefix + base[:min(len(base), longestStem)] + suffix
}

// numbered returns base, base.1, base.2 and so on.
func numbered(base string, i int) string {
	if i == 0 {
		return base
	}
	return base + "." + strconv.Itoa(i)
}

// naming is held while a draft gets or loses a name. hidden are the drafts that have a hidden one.
var (
	naming sync.Mutex
	hidden = map[*File]string{}
)

// AbandonAll removes all hidden drafts, for a process that is about to die. No draft is named afterwards.
func AbandonAll() {
	naming.Lock()
	for _, name := range hidden {
		_ = os.Remove(name) // there is no one left to tell
	}
}

// A File is a private file that is not complete yet.
type File struct {
	*os.File
	target string
}

// New creates a draft in the directory of its target.
func New(target string) (*File, error) {
	d := &File{target: target}
	d.sweep()
	if f, err := sys.Nameless(filepath.Dir(target)); err == nil {
		if _, err := os.Stat(sys.DescriptorPath(f)); err == nil {
			d.File = f
			_ = sys.Lock(f) // for the moment in Replace in which it is hidden
			return d, nil
		}
		_ = f.Close() // it could never be named
	}
	naming.Lock()
	defer naming.Unlock()
	return d, d.hide(d.create)
}

func (d *File) hiddenName(i int) string { return numbered(Beside(d.target, ".", ".gsort-draft"), i) }

// sweep removes the hidden drafts that no process holds.
func (d *File) sweep() {
	for i := 0; ; i++ {
		name := d.hiddenName(i)
		f, err := sys.Open(name, os.O_RDWR|sys.Own, 0)
		if err != nil {
			return
		}
		if sys.Lock(f) == nil && isNamed(f, name) {
			_ = os.Remove(name) // if it stays, the new draft takes the next name
		}
		_ = f.Close()
	}
}

func isNamed(f *os.File, name string) bool {
	own, err := f.Stat()
	if err != nil {
		return false
	}
	named, err := os.Lstat(name)
	return err == nil && os.SameFile(own, named)
}

// hide calls give with one hidden name after another, until it does not fail with fs.ErrExist.
func (d *File) hide(give func(name string) error) error {
	for i := 0; ; i++ {
		err := give(d.hiddenName(i))
		if err == nil {
			hidden[d] = d.hiddenName(i)
		}
		if !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
}

func (d *File) create(name string) error {
	f, err := sys.Open(name, os.O_RDWR|os.O_CREATE|os.O_EXCL|sys.Own, 0o600)
	if err != nil {
		return err
	}
	if errors.Is(sys.Lock(f), sys.ErrLocked) || !isNamed(f, name) { // another gsort swept it at once
		return errors.Join(fs.ErrExist, f.Close())
	}
	d.File = f
	return nil
}

func (d *File) rename(name string) error {
	err := os.Rename(hidden[d], name)
	if err == nil {
		delete(hidden, d)
	}
	return err
}

// Link names the draft. It fails with fs.ErrExist instead of overwriting.
func (d *File) Link(name string) error {
	naming.Lock()
	defer naming.Unlock()
	if hidden[d] == "" {
		return sys.Link(d.File, name)
	}
	if _, err := os.Lstat(name); err == nil {
		return fs.ErrExist
	}
	return d.rename(name)
}

// LinkNumbered names the draft base, or base.1 and so on if that is taken, durably.
func (d *File) LinkNumbered(base string) (string, error) {
	if err := d.Sync(); err != nil {
		return "", err
	}
	for i := 0; ; i++ {
		name := numbered(base, i)
		err := d.Link(name)
		if err == nil {
			return name, sys.SyncEntry(name, d.File)
		}
		if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
}

// Replace puts the draft in its target's place. It must have been synced. If that fails, it is still a draft.
func (d *File) Replace() error {
	naming.Lock()
	defer naming.Unlock()
	if err := d.needName(); err != nil {
		return err
	}
	return d.rename(d.target)
}

// Exchange swaps the draft with its target, and returns the hidden name that the other of the two has now.
// The draft must have been synced. A second call undoes the first, and Close removes whichever file is hidden.
func (d *File) Exchange() (hiddenName string, err error) {
	naming.Lock()
	defer naming.Unlock()
	if err := d.needName(); err != nil {
		return "", err
	}
	return hidden[d], sys.Exchange(hidden[d], d.target)
}

// needName hides a nameless draft, as no call puts a nameless file over a name.
func (d *File) needName() error {
	if hidden[d] != "" {
		return nil
	}
	return d.hide(func(name string) error { return sys.Link(d.File, name) })
}

// Resemble gives the draft a file's owner and permissions, and tells whether it could.
// If not, the draft stays private.
func (d *File) Resemble(info fs.FileInfo, modeBits fs.FileMode) bool {
	id := sys.Identify(info)
	sys.DropAccessList(d.File)
	return d.Chown(id.User, id.Group) == nil && d.Chmod(info.Mode()&modeBits) == nil
}

// Close discards a draft that has not been named.
func (d *File) Close() error {
	naming.Lock()
	defer naming.Unlock()
	name := hidden[d]
	delete(hidden, d)
	if name == "" {
		return d.File.Close()
	}
	return errors.Join(os.Remove(name), d.File.Close()) // until it is closed, the lock keeps the name ours
}
