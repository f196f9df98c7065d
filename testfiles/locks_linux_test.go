package testfiles

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// withConflictingLocks runs gsort as on macOS, the BSDs or SMB. There a flock is a byte-range lock of the whole file, and
// conflicts with every other, even in the same process. whileSorting is called before the first write to the file f.
func (p place) withConflictingLocks(command string, whileSorting func()) outcome {
	// The stand-in takes the byte-range lock through a descriptor of its own. If it cannot, it makes gsort's flock fail too.
	standIn, err := os.OpenFile(p.path("f"), os.O_RDWR, 0)
	if err != nil {
		p.Fatal(err)
	}
	defer standIn.Close()
	calls := map[uint64]string{unix.SYS_FLOCK: "flock", unix.SYS_PWRITE64: "write"}
	return p.tracedAt(calls, strings.Fields(command), func(call storageCall) bool {
		lock := unix.Flock_t{Type: unix.F_WRLCK}
		switch {
		case call.file != p.path("f"):
			return false
		case call.name == "write":
			whileSorting()
			whileSorting = func() {}
			return false
		case call.args[1]&unix.LOCK_UN != 0:
			lock.Type = unix.F_UNLCK
		}
		if unix.FcntlFlock(standIn.Fd(), unix.F_OFD_SETLK, &lock) != nil {
			_ = unix.Flock(int(standIn.Fd()), unix.LOCK_EX|unix.LOCK_NB)
		}
		return false
	})
}

// lockRange tries for a byte-range lock on the file f, which lasts until release is called.
func (p place) lockRange() (release func(), err error) {
	f, err := os.OpenFile(p.path("f"), os.O_RDWR, 0)
	if err != nil {
		p.Fatal(err)
	}
	return func() { _ = f.Close() }, unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK, Len: 1})
}

func TestASortInPlaceWorksWhereTheKindsOfLockConflict(t *testing.T) {
	p := newPlace(t)
	p.shell(shuffled + "cp f original")
	result := p.withConflictingLocks(inPlace.command, func() {
		release, err := p.lockRange()
		if release(); err == nil {
			t.Error("another program can lock the file")
		}
		if other := p.try("gsort f"); !strings.Contains(other.stderr, "another gsort is sorting it in place") {
			t.Errorf("a reader is told %q", other.stderr)
		}
	})
	if result.status != 0 || !p.holds("f", "want", "") {
		t.Fatal(result.stderr)
	}

	p.shell("cp original f")
	release, _ := p.lockRange()
	defer release()
	result = p.withConflictingLocks(inPlace.command, func() {})
	if !strings.Contains(result.stderr, "another program has locked it") || !p.holds("f", "original", "") {
		t.Errorf("beside another program's lock: %q", result.stderr)
	}
}

// Where a sort's lock looks like any other program's, the lock on its journal tells.
func TestALockedJournalShowsARunningSort(t *testing.T) {
	p := newPlace(t)
	p.killedAt(inPlace, func(call storageCall) bool { return call.file == p.path("f") && call.name == "write" })
	for _, command := range []string{"gsort f", "gsort --recover f", "gsort original -o f"} {
		if result := p.try("flock f flock f.gsort-journal " + command); !strings.Contains(result.stderr, "another gsort is sorting it in place") {
			t.Errorf("%s: %q", command, result.stderr)
		}
	}
}
