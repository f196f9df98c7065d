// Package guard keeps gsort away from a file that is not whole: one that is
// being sorted in place, or was being rewritten when its gsort stopped.
//
// A running sort shows by its lock. An unfinished one shows by the journal
// beside the file, by the seal at the file's end, and by a note in an extended
// attribute. The last two go with the file to any other name.
package guard

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// JournalSuffix makes a journal's name of its file's.
const JournalSuffix = ".gsort-journal"

// JournalMagic starts every journal.
const JournalMagic = "gsort journal\n\x00\x00"

// SealSize is the length of a seal.
const SealSize = 64

// sealText starts every seal. It must not change: unfinished files carry it.
const sealText = "\n\x00gsort: this file is unfinished; do not use\x00"

// NewSeal returns bytes that mark a file as unfinished, and that no other file has.
func NewSeal() (seal [SealSize]byte) {
	for i := copy(seal[:], sealText); i < SealSize; i++ {
		seal[i] = byte(rand.Uint32()) | 0x80 // no text is likely to end so
	}
	return seal
}

// Note says on a file where the rest of its data is: in a journal, or in a complete copy.
func Note(f *os.File, info fs.FileInfo, rest string) {
	if absolute, err := filepath.Abs(rest); err == nil {
		rest = absolute
	}
	sys.SetNote(f, fmt.Sprintf("%d %s", sys.Identify(info).Inode, rest))
}

// ErrBusy reports that a sort in place is running.
var ErrBusy = errors.New("another gsort is sorting it in place")

// An Unfinished error reports a file that lacks some of its data.
type Unfinished struct {
	// Name is the file's name, as it was given.
	Name string
	// Rest is where the rest of the data was put, if that is known.
	Rest string
	// Beside is set if Rest is a journal that Name leads to.
	Beside bool
}

func (u *Unfinished) Error() string {
	if u.isCopy() {
		return "gsort was stopped while it wrote over it"
	}
	return "an in-place sort of it is unfinished"
}

func (u *Unfinished) isCopy() bool { return u.Rest != "" && !strings.HasSuffix(u.Rest, JournalSuffix) }

// RecoverCommand returns the command line that finishes the sort of a file.
func RecoverCommand(program, name string) diag.Text {
	return diag.Textf("%s --recover %s", diag.Name(program), operand(name))
}

func operand(name string) diag.Text {
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	return diag.Name(name)
}

// Remedy says how to make the file whole.
func (u *Unfinished) Remedy(program string) diag.Text {
	switch {
	case u.isCopy():
		return diag.Textf("the complete result was in %s; to finish, run: cat %[1]s >%s && rm %[1]s", operand(u.Rest), operand(u.Name))
	case u.Beside:
		return diag.Textf("to finish it, run: %s", RecoverCommand(program, u.Name))
	case u.Rest == "":
		return diag.Textf("find its journal, name that %s, and run: %s", diag.Name(u.Name+JournalSuffix), RecoverCommand(program, u.Name))
	}
	began := strings.TrimSuffix(u.Rest, JournalSuffix)
	return diag.Textf("its journal was %s; if the file still has that name too, run: %s; or else move the journal to %s, and run: %s",
		diag.Name(u.Rest), RecoverCommand(program, began), diag.Name(u.Name+JournalSuffix), RecoverCommand(program, u.Name))
}

// Claim fails if a file is not whole, and keeps a sort in place from starting until it is closed.
// The name is the one that leads to the file, or empty if there is none.
func Claim(f *os.File, info fs.FileInfo, name string, use sys.Use) error {
	if !info.Mode().IsRegular() {
		return nil
	}
	if sys.Share(f, use) != nil {
		return ErrBusy
	}
	if name == "" {
		name, _ = os.Readlink(sys.DescriptorPath(f)) // without a name, the seal and the note remain
	}
	if err := CheckName(name); err != nil {
		return err
	}
	readable := f
	if use&sys.Writing != 0 && info.Size() >= SealSize {
		// Closing a second descriptor would end the process's lock, where it is that kind.
		defer func() { _ = sys.Share(f, use) }()
		if again, err := sys.Open(name, os.O_RDONLY|sys.NoWait, 0); err == nil {
			defer again.Close()
			readable = again
		}
		if err := CheckWritable(readable); err != nil {
			return err
		}
	}
	return CheckFile(readable, info, name)
}

// CheckWritable fails for a journal, which nothing but its own sort may change.
func CheckWritable(f *os.File) error {
	start := make([]byte, len(JournalMagic))
	if _, err := f.ReadAt(start, 0); err == nil && string(start) == JournalMagic {
		return errors.New("it is the journal of an unfinished sort, and holds records that are nowhere else")
	}
	return nil
}

// CheckName fails if a name leads to a journal.
func CheckName(name string) error {
	path := name
	if info, err := os.Lstat(name); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		path, _ = filepath.EvalSymlinks(name) // empty if it leads nowhere
	}
	if path != "" && exists(path+JournalSuffix) {
		return &Unfinished{Name: name, Rest: path + JournalSuffix, Beside: true}
	}
	return nil
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

// CheckFile fails if the file itself says that it is not whole.
func CheckFile(f *os.File, info fs.FileInfo, name string) error {
	inode, rest, _ := strings.Cut(sys.Note(f), " ")
	// A note outlives the data when a shell writes over the file, and cp may pass it on.
	noted := inode == strconv.FormatUint(sys.Identify(info).Inode, 10) && exists(rest)
	if noted || sealed(f, info.Size()) {
		return &Unfinished{Name: name, Rest: rest}
	}
	return nil
}

func sealed(f *os.File, size int64) bool {
	if size < SealSize {
		return false
	}
	var end [SealSize]byte
	_, err := f.ReadAt(end[:], size-SealSize)
	return err == nil && bytes.HasPrefix(end[:], []byte(sealText))
}

// Open opens a file for reading, and claims it.
func Open(name string) (*os.File, fs.FileInfo, error) {
	f, err := sys.Open(name, os.O_RDONLY, 0)
	if err != nil {
		return nil, nil, diag.File("open failed", name, err)
	}
	info, err := f.Stat()
	if err != nil {
		return nil, nil, errors.Join(diag.File("stat failed", name, err), f.Close())
	}
	if err := Claim(f, info, name, sys.Reading); err != nil {
		return nil, nil, errors.Join(diag.About(name, err), f.Close())
	}
	return f, info, nil
}
