package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/lossless"
	"gsort/internal/base/sys"
)

const (
	manifestName = "manifest.json"
	lockName     = "lock"
	// unfinished starts the name of each file that is still being written.
	unfinished = "unfinished-"
)

// A workDir is the submitter's, which has locked it.
type workDir struct {
	path string
	lock *os.File
}

func openWorkDir(parent, identity string) (*workDir, error) {
	physical, err := physicalPath(parent)
	if err != nil {
		return nil, diag.File("cannot create a directory in", parent, err)
	}
	path := filepath.Join(physical, "gsort-cluster-"+identity)
	if err := makePrivateDir(path); err != nil {
		return nil, err
	}
	lock, err := os.OpenFile(filepath.Join(path, lockName), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, diag.File("open failed", path, err)
	}
	if errors.Is(sys.Lock(lock), sys.ErrLocked) { // not every file system has locks, and the tasks need none
		return nil, errors.Join(diag.About(path, errors.New("another gsort is running this job")), lock.Close())
	}
	return &workDir{path, lock}, nil
}

// isInUse reports whether a submitter holds the lock of a work directory.
func isInUse(path string) bool {
	lock, err := os.OpenFile(filepath.Join(path, lockName), os.O_RDWR, 0)
	if err != nil {
		return false
	}
	defer lock.Close()
	return errors.Is(sys.Lock(lock), sys.ErrLocked)
}

// makePrivateDir takes a directory that exists only if it is the user's, since its name can be foreseen.
func makePrivateDir(path string) error {
	err := os.Mkdir(path, 0o700)
	if errors.Is(err, fs.ErrExist) {
		var info fs.FileInfo
		if info, err = os.Lstat(path); err == nil && (!info.IsDir() || sys.Identify(info).User != os.Geteuid()) {
			err = errors.New("it is in the way, and not a directory of this user's")
		}
	}
	return diag.File("cannot create directory", path, err)
}

func (d *workDir) close() { _ = d.lock.Close() } // it is empty, and may be closed already

func (d *workDir) writeManifest(m *manifest) error {
	m.Revision++
	return writeJSON(filepath.Join(d.path, manifestName), m, os.Rename)
}

// remove takes the manifest first, so that nothing is resumed from half of the files.
func (d *workDir) remove() error {
	err := os.Remove(filepath.Join(d.path, manifestName))
	d.close() // NFS keeps a name for a file that is open
	return diag.File("cannot remove", d.path, cmp.Or(err, removeAll(d.path)))
}

func (d *workDir) removeIfEmpty() error {
	if entries, _ := os.ReadDir(d.path); len(entries) > 1 {
		return nil
	}
	d.close()
	return os.RemoveAll(d.path)
}

// removeUnfinished removes the files that killed tasks have left among the names of a directory.
func removeUnfinished(dir string, names listing) {
	for name := range names {
		if strings.HasPrefix(name, unfinished) {
			_ = os.Remove(filepath.Join(dir, name)) // it goes with the directory at the latest
		}
	}
}

// A document is a file of JSON.
type document interface{ manifest | failure }

// readPublished reads a file that another machine may have written.
func readPublished(path string) (text []byte, err error) {
	err = awaitFile(path, func() (err error) {
		text, err = os.ReadFile(path)
		return err
	})
	return text, err
}

func readJSON[D document](path string, into *D) error {
	text, err := readPublished(path)
	if err == nil {
		*into, err = lossless.Unmarshal[D](text)
	}
	return diag.File("cannot read", path, err)
}

func writeJSON[D document](path string, content *D, name func(from, to string) error) error {
	return writeFile(filepath.Dir(path), path, name, func(f *os.File) error {
		text, err := lossless.Marshal(content)
		if err == nil {
			_, err = f.Write(text)
		}
		return err
	})
}

// writeFile has a file written in a directory, and gives it its path once it is durable.
func writeFile(dir, path string, name func(from, to string) error, write func(*os.File) error) error {
	temporary := filepath.Join(dir, fmt.Sprintf("%s%016x", unfinished, rand.Uint64()))
	var f *os.File
	err := awaitFile(dir, func() (err error) {
		f, err = os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		return err
	})
	if err != nil {
		return diag.File("cannot create a file in", dir, err)
	}
	defer os.RemoveAll(temporary)
	defer f.Close()
	if err = write(f); err == nil {
		err = f.Sync()
	}
	if err == nil {
		err = name(temporary, path)
	}
	if err == nil {
		err = sys.SyncEntry(path, f)
	}
	if errors.As(err, new(*fs.PathError)) || errors.As(err, new(*os.LinkError)) {
		return diag.About(path, err)
	}
	return err
}

// nameOnce lets the first of the tasks that do the same work win, since others may be reading its file.
func nameOnce(from, to string) error {
	if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(from, to) // the file system has no links
}

// removeAll tries again while tasks that are ending still hold files or add them.
func removeAll(path string) (err error) {
	const tries = 10
	for range tries {
		if err = os.RemoveAll(path); err == nil {
			break
		}
		time.Sleep(pollInterval)
	}
	return err
}
