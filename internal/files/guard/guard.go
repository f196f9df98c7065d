// Package guard keeps gsort from taking a file for whole when it is not: when the file is being
// sorted in place or written over, or was when its gsort stopped.
//
// A running sort in place shows by its lock on the file, or else by that on its journal. An unfinished
// rewrite shows by the seal in the file, and a sort in place also by the journal beside the file. A note in
// an extended attribute says where the rest of the data was put, and counts only beside a seal.
//
// A gsort that reads or writes a file in the ordinary way takes no lock, so that it is in no other
// program's way. It checks the file when it opens it, and a [Reading] checks it again at the end.
package guard

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// JournalSuffix makes a journal's name of its file's.
const JournalSuffix = ".gsort-journal"

// JournalMagic starts every journal.
const JournalMagic = "gsort journal\n\x00\x00"

// ErrBusy reports that a sort in place is running.
var ErrBusy = errors.New("another gsort is sorting it in place")

// ErrChanged reports that a file which gsort was rewriting no longer holds what gsort left in it.
var ErrChanged = errors.New("another program has changed it, other than by appending")

// ErrReadMeanwhile is the warning that a copy of a file may be of its unfinished state.
var ErrReadMeanwhile = errors.New("warning: another program had it open for reading while it was being rewritten; anything that program read or copied may be a mixture")

// CheckInput fails if an open file is not whole. The name leads to the file, or is empty if it is not known.
func CheckInput(f *os.File, info fs.FileInfo, name string) error {
	if !info.Mode().IsRegular() {
		return nil
	}
	if sys.IsBeingSorted(f) {
		return ErrBusy
	}
	name = nameOf(f, name)
	if err := CheckName(name); err != nil {
		return err
	}
	return CheckContent(f, name)
}

// CheckOutput fails if a file that is open only for writing is not whole, or is a journal.
// The name leads to the file, or is empty if it is not known.
func CheckOutput(f *os.File, info fs.FileInfo, name string) error {
	if !info.Mode().IsRegular() {
		return nil
	}
	name = nameOf(f, name)
	if info.Size() > 0 {
		if readable, err := sys.Open(name, os.O_RDONLY|sys.NoWait, 0); err == nil {
			defer readable.Close()
			f = readable
		}
		if err := CheckNoJournal(f); err != nil {
			return err
		}
	}
	if err := CheckInput(f, info, name); !errors.Is(err, syscall.EIO) { // a file with a bad sector may still be written anew
		return err
	}
	return nil
}

// nameOf asks the system for a name that is not known. If that fails too, the seal and the note remain.
func nameOf(f *os.File, name string) string {
	if name == "" {
		name, _ = os.Readlink(sys.DescriptorPath(f))
	}
	return name
}

// CheckNoJournal fails if the file is itself a journal, which nothing but its own sort may change.
func CheckNoJournal(f *os.File) error {
	start := make([]byte, len(JournalMagic))
	if _, err := f.ReadAt(start, 0); err == nil && string(start) == JournalMagic {
		return errors.New("it is the journal of an unfinished sort, and holds records that are nowhere else")
	}
	return nil
}

// HasJournal tells whether the file with this name has a journal beside it.
// An empty one is what is left of a finished sort whose journal could not be removed.
func HasJournal(name string) bool {
	path := followLink(name)
	info, err := os.Lstat(path + JournalSuffix)
	return path != "" && err == nil && (info.Size() > 0 || !info.Mode().IsRegular())
}

// CheckName fails if the file with this name has a journal beside it.
func CheckName(name string) error {
	if !HasJournal(name) {
		return nil
	}
	journal := followLink(name) + JournalSuffix
	if isLocked(journal) {
		return ErrBusy
	}
	return &Unfinished{Name: name, Rest: journal, Found: true}
}

// followLink returns the name that a symbolic link leads to, which is empty if there is no such file.
func followLink(name string) string {
	if info, err := os.Lstat(name); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		name, _ = filepath.EvalSymlinks(name)
	}
	return name
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

// CheckContent fails if a regular file carries a seal.
func CheckContent(f *os.File, name string) error {
	stamp, err := sys.StampOf(f)
	if err != nil {
		return err
	}
	rest := NotedPath(f)
	kind, err := sealAtEitherEnd(f, stamp.Size)
	if err != nil {
		return diag.File("read failed", name, err)
	}
	// A note outlives the data when a shell writes over the file, and cp may pass it on. So it only prompts a closer look.
	if kind == noSeal && rest != "" && exists(rest) && hasBuriedSeal(f, stamp.Size, rest) {
		kind = earlierSeal
	}
	if kind == noSeal {
		return nil
	}
	return explainSeal(kind, name, rest)
}

// Open opens a file for reading, and fails if it is not whole.
func Open(name string) (*os.File, fs.FileInfo, error) {
	f, info, err := OpenUnchecked(name)
	if err != nil {
		return nil, nil, err
	}
	if err := CheckInput(f, info, name); err != nil {
		return nil, nil, errors.Join(diag.About(name, err), f.Close())
	}
	return f, info, nil
}

// OpenUnchecked opens a file for reading, with errors in the words of GNU sort.
func OpenUnchecked(name string) (*os.File, fs.FileInfo, error) {
	f, err := sys.Open(name, os.O_RDONLY, 0)
	if err != nil {
		return nil, nil, diag.File("open failed", name, err)
	}
	info, err := f.Stat()
	if err != nil {
		return nil, nil, errors.Join(diag.File("stat failed", name, err), f.Close())
	}
	return f, info, nil
}
