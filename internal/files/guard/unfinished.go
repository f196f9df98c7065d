package guard

import (
	"errors"
	"os"
	"slices"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// LogSuffix makes the name of the log that ties a complete copy to the file that it is being written over.
const LogSuffix = ".log"

// ErrOverwriting reports that -o is writing over a file just now.
var ErrOverwriting = errors.New("another gsort is writing over it")

// An Unfinished error reports a file that lacks some of its data.
type Unfinished struct {
	// Name is the file's name, as it was given.
	Name string
	// Overwritten is set if -o was writing over the file. Otherwise it was being sorted in place.
	Overwritten bool
	// Rest is where the journal or the complete copy was put, if that is known.
	Rest string
	// Found is set if gsort --recover finds Rest from Name.
	Found bool
}

// explainSeal returns the error for a file with a seal. noted is the path in its note, or empty.
func explainSeal(kind sealKind, name, noted string) error {
	if kind == sortSeal && !strings.Contains(noted, CopySuffix) || kind == earlierSeal && strings.HasSuffix(noted, JournalSuffix) {
		return &Unfinished{Name: name, Rest: noted}
	}
	copies := append([]string{noted}, CopyNames(followLink(name))...)
	rescued := followLink(name) + RescueSuffix
	found := slices.IndexFunc(copies, exists)
	switch {
	case found < 0 && kind == overwriteSeal && noted == "" && exists(rescued):
		return diag.Errorf("it may hold a mixture, as another program changed it while gsort wrote over it; the records that gsort had sorted are in %s", diag.Name(rescued))
	case found < 0:
		return &Unfinished{Name: name, Overwritten: kind == overwriteSeal || noted != "", Rest: noted}
	case isLocked(copies[found] + LogSuffix):
		return ErrOverwriting
	}
	return &Unfinished{Name: name, Overwritten: true, Rest: copies[found], Found: true}
}

func isLocked(name string) bool {
	f, err := sys.Open(name, os.O_RDONLY|sys.Own, 0)
	if err != nil {
		return false
	}
	defer f.Close()
	return sys.IsLocked(f)
}

func (u *Unfinished) Error() string {
	if u.Overwritten {
		return "it is unfinished, as gsort was stopped while it wrote over it"
	}
	return "an in-place sort of it is unfinished"
}

// Operand returns a file's name as a command line takes it.
func Operand(name string) diag.Text {
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	return diag.Name(name)
}

// RecoverCommand returns the command line that finishes the sort of a file.
func RecoverCommand(program, name string) diag.Text {
	return diag.Textf("%s --recover %s", diag.Name(program), Operand(name))
}

// Remedy says how to make the file whole. It only ever advises --recover, which checks before it writes.
func (u *Unfinished) Remedy(program string) diag.Text {
	recovery := RecoverCommand(program, u.Name)
	if u.Overwritten {
		return u.remedyForCopy(recovery)
	}
	journal := diag.Name(u.Name + JournalSuffix)
	switch {
	case u.Found:
		return diag.Textf("to finish it, run: %s", recovery)
	case u.Rest == "":
		return diag.Textf("find its journal, name that %s, and run: %s", journal, recovery)
	}
	began := strings.TrimSuffix(u.Rest, JournalSuffix)
	return diag.Textf("its journal was %s; if the file still has that name too, run: %s; or else move the journal to %s, and run: %s",
		diag.Name(u.Rest), RecoverCommand(program, began), journal, recovery)
}

func (u *Unfinished) remedyForCopy(recovery diag.Text) diag.Text {
	if u.Found {
		return diag.Textf("the complete result is in %s; to finish, run: %s", diag.Name(u.Rest), recovery)
	}
	was := diag.Textf("in a file whose name has %s", CopySuffix)
	if u.Rest != "" {
		was = diag.Textf("in %s", diag.Name(u.Rest))
	}
	beside := u.Name + CopySuffix
	return diag.Textf("the complete result was %s; move that to %s, and any %s file beside it to %s, and run: %s",
		was, diag.Name(beside), LogSuffix, diag.Name(beside+LogSuffix), recovery)
}
