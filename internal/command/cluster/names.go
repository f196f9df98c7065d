package cluster

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"gsort/internal/base/diag"
)

// physicalPath returns the absolute path, without symbolic links, of the file that opening name would reach or create.
// filepath.Abs would drop ".." as text, which leads elsewhere below a link.
func physicalPath(name string) (string, error) {
	const mostLinks = 40 // as in Linux
	const separator = string(filepath.Separator)
	if !filepath.IsAbs(name) {
		current, err := os.Getwd()
		if err != nil {
			return "", err
		}
		name = current + separator + name
	}
	for range mostLinks {
		path, err := filepath.EvalSymlinks(name)
		if !errors.Is(err, fs.ErrNotExist) {
			return path, err
		}
		dir, base := filepath.Split(strings.TrimRight(name, separator))
		if dir, err = filepath.EvalSymlinks(dir); err != nil {
			return "", err
		}
		path = filepath.Join(dir, base)
		target, isLink := linkTarget(path)
		switch {
		case !isLink:
			return path, nil
		case filepath.IsAbs(target):
			name = target
		default:
			name = dir + separator + target
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

func linkTarget(path string) (target string, isLink bool) {
	target, err := os.Readlink(path)
	return target, err == nil
}

// A listing is the names in a directory. Unlike a look-up, listing leaves no "no such file" in a cache.
type listing map[string]bool

func list(dir string) (listing, error) {
	entries, err := os.ReadDir(dir)
	names := make(listing, len(entries))
	for _, entry := range entries {
		names[entry.Name()] = true
	}
	return names, diag.File("cannot read", dir, err)
}

// has reports whether the directory had the last element of path.
func (l listing) has(path string) bool { return l[filepath.Base(path)] }

const (
	// listingLag is how long a name that another machine has made may take to show in a listing.
	listingLag = 2 * time.Second
	// lookupLag is how long a cache may deny a name that a listing shows. NFS does so for up to a minute by default.
	lookupLag = 2 * time.Minute
)

// errStale reports that a file is not yet as another machine has left it.
var errStale = errors.New("this machine sees an older version of the file")

// awaitFile calls use until it no longer fails because a cache hides what another machine has done to the file at path.
func awaitFile(path string, use func() error) error {
	began := time.Now()
	for {
		err := use()
		if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, errStale) {
			return err
		}
		waited := time.Since(began)
		if waited > lookupLag || waited > listingLag && !isListed(path) {
			return err
		}
		time.Sleep(max(waited/4, pollInterval))
	}
}

// isListed reports whether path is in the listing of its directory or, if that cannot be found, the directory in its own parent's.
func isListed(path string) bool {
	dir := filepath.Dir(path)
	names, err := list(dir)
	if errors.Is(err, fs.ErrNotExist) && dir != path {
		return isListed(dir)
	}
	return names.has(path)
}

// openPublished opens a file that another machine has made.
func openPublished(path string, flags int) (f *os.File, err error) {
	err = awaitFile(path, func() (err error) {
		f, err = os.OpenFile(path, flags, 0)
		return err
	})
	return f, diag.File("open failed", path, err)
}
