package testfiles

import (
	"encoding/binary"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"gsort/internal/testing/sorttest"
)

// A loopDisk is a real file system in an image, which a test may cut off from its disk.
type loopDisk struct {
	place
	host place
}

func newLoopDisk(t *testing.T, system string) loopDisk {
	host := newPlace(t)
	if host.try("command -v mkfs."+system).status != 0 {
		sorttest.Missing(t, "mkfs."+system)
	}
	blocks := map[string]string{"ext4": "4096", "xfs": "size=4096"}[system]
	if host.try(`mkdir mount; truncate -s 320M image; mkfs.`+system+` -q -b `+blocks+` image; mount -o loop image mount`).status != 0 {
		t.Skip("this process cannot mount an image of ", system)
	}
	t.Cleanup(func() { host.shell("umount mount") })
	return loopDisk{place{t, host.path("mount"), "C"}, host}
}

// cutPower lets the file system's own log reach the disk, and no data.
func (d loopDisk) cutPower() {
	const shutDown, afterLog = 0x8004587d, 1 // the same for ext4 and XFS
	dir, err := os.Open(d.dir)
	if err != nil {
		d.Fatal(err)
	}
	defer dir.Close()
	if err := unix.IoctlSetPointerInt(int(dir.Fd()), shutDown, afterLog); err != nil {
		d.Fatal(err)
	}
}

// cutAt runs gsort on new files, and cuts the power before the first call that isTime picks. It tells whether there was one.
func (d loopDisk) cutAt(r rewrite, isTime func(storageCall) bool) (wasCut bool) {
	d.shell("rm -f f* g; " + r.setup + "cp f original; sync -f .")
	d.traced(strings.Fields(r.command), func(call storageCall) bool {
		if !wasCut && isTime(call) {
			d.cutPower()
			wasCut = true
		}
		return wasCut
	})
	d.host.shell("umount mount; mount -o loop image mount")
	return wasCut
}

// afterThePad picks the first call after the file f has grown.
func (p place) afterThePad(storageCall) bool { return p.size("f") > p.size("original") }

// size does not open the file, on which gsort may hold a lease.
func (p place) size(name string) int64 {
	info, err := os.Stat(p.path(name))
	if err != nil {
		p.Fatal(err)
	}
	return info.Size()
}

// numbers has each of 400 small numbers twice, in a file that does not end with a block.
var numbers = rewrite{"numbers", "cp ../numbers f; gsort -u --type u64 f >want; ", "--in-place -u --type u64 f"}

func (p place) writeNumbers() {
	var data []byte
	for i := range uint64(800) {
		data = binary.LittleEndian.AppendUint64(data, i*7919%400)
	}
	p.write("numbers", data)
}

// This test is not parallel, as another test's mount namespace would keep the file system mounted.
func TestAPowerCutAddsNothing(t *testing.T) {
	if raceDetector() {
		t.Skip("the race detector adds nothing")
	}
	for _, system := range []string{"ext4", "xfs"} {
		t.Run(system, func(t *testing.T) {
			d := newLoopDisk(t, system)
			d.host.writeNumbers()
			for _, r := range []rewrite{inPlaceShorter, inPlaceLonger, overShorter, numbers} {
				// So many calls reach from the pad to the removal of the seal. A quick run cuts only before the first.
				const resizingCalls = 13
				for later := 0; later < resizingCalls; later += sorttest.Stride(resizingCalls) {
					calls := 0
					if !d.cutAt(r, func(call storageCall) bool {
						if calls > 0 || d.afterThePad(call) {
							calls++
						}
						return calls > later
					}) {
						break
					}
					if result := d.try("gsort --recover f; cmp f want"); result.status != 0 {
						t.Fatalf("%s, %d calls after the pad: %s%s", r.name, later, result.stdout, result.stderr)
					}
				}
			}
			d.cutAt(inPlaceShorter, d.afterThePad)
			d.shell("echo NEW >>f; gsort --recover f 2>warning; cmp f <(cat want; echo NEW)")
		})
	}
}

// killedAt runs a rewrite, and kills gsort before the first call that isTime picks.
func (p place) killedAt(r rewrite, isTime func(storageCall) bool) {
	p.Helper()
	p.shell(r.setup + "cp f original")
	if result := p.traced(strings.Fields(r.command), isTime); result.status >= 0 {
		p.Fatalf("it ended by itself, with %d: %s", result.status, result.stderr)
	}
}

func isCollapse(call storageCall) bool {
	return call.name == "fallocate" && call.args[1] == unix.FALLOC_FL_COLLAPSE_RANGE
}

// withNumbers returns a place in which the rewrite "numbers" finds its input.
func withNumbers(t *testing.T) place {
	p := newPlace(t)
	p.writeNumbers()
	p.shell("mkdir inner")
	return place{t, p.path("inner"), "C"}
}

// XFS moves the blocks up before it changes the size, which leaves a hole at the end.
func TestAHalfDoneCollapseAddsNothing(t *testing.T) {
	needCollapse(t)
	for _, r := range []rewrite{inPlaceShorter, overShorter, overTiny, numbers} {
		p := withNumbers(t)
		var collapse storageCall
		p.killedAt(r, func(call storageCall) bool {
			collapse = call
			return isCollapse(call)
		})
		p.shell(`printf 'a line.\n' >>f; size=$(stat -c %s f); fallocate --collapse-range -o "$1" -l "$2" f; truncate -s "$size" f`,
			decimal(collapse.args[2]), decimal(collapse.args[3]))
		if result := p.try("gsort --recover f"); result.status != 0 || !p.holds("f", "want", "a line.\n") {
			t.Errorf("%s: status %d, %d bytes: %s", r.name, result.status, len(p.read("f")), result.stderr)
		}
	}
}

func decimal(n uint64) string { return strconv.FormatUint(n, 10) }

// Zeros are valid records here. The advice for those in doubt is followed to the letter.
func TestAppendedZeroRecordsAreKeptOrDoubted(t *testing.T) {
	needCollapse(t)
	// These records look like text.
	const setup = "seq -f %07g 1000 | sed p >f; seq -f %07g 1000 >want; "
	rewrites := []rewrite{{"in place", setup, "--in-place -u --record-size 8 f"}, {"-o", setup + linked, "-u --record-size 8 f -o f"}}
	advice := regexp.MustCompile(`cannot tell whether a power cut .* run: (.*); then append to it whatever of f.gsort-tail is records\n$`)
	eachRewrite(t, rewrites, "kill", func(p place, _ outcome) {
		const appended = 40960
		p.shell(`head -c "$1" /dev/zero >>f`, decimal(appended))
		result := p.try("gsort --recover f")
		if remedy := advice.FindStringSubmatch(result.stderr); result.status == 2 && remedy != nil {
			result = p.try(remedy[1] + `; test "$(stat -c %a f.gsort-tail)" = 600; cat f.gsort-tail >>f`)
		}
		more := string(make([]byte, appended))
		if result.status != 0 || !p.holds("f", "want", more) && !p.holds("f", "original", more) {
			p.Errorf("%d bytes: %s", len(p.read("f")), result.stderr)
		}
	})
}

// A hole shows an unfinished collapse only in the file itself, and only if it is no longer than the gap.
func TestOtherHolesAreNoEvidence(t *testing.T) {
	needCollapse(t)
	for _, holes := range []string{"head -c 16384 /dev/zero >>f; cp --sparse=always f copy; mv copy f", "truncate -s +65536 f"} {
		p, collapsed := withNumbers(t), false
		p.killedAt(numbers, func(call storageCall) bool {
			isNext := collapsed
			collapsed = isCollapse(call)
			return isNext
		})
		if result := p.try(holes + "; gsort --recover f"); !strings.Contains(result.stderr, "cannot tell") {
			t.Errorf("%s: %q", holes, result.stderr)
		}
	}
}
