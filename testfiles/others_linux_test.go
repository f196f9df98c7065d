package testfiles

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"
)

// These tests have another program use the file at every storage call of the real command.

// A rewrite is a command that changes the file f, with a shell script that makes f and the result "want".
type rewrite struct{ name, setup, command string }

const (
	shuffled = "seq 3000 -1 1 >f; seq 3000 >want; "
	repeated = "(seq 3000 -1 1; seq 3000) >f; seq 3000 >want; "
	unended  = shuffled + "truncate -s -1 f; "
	tiny     = "printf '2\\n1\\n2\\n' >f; seq 2 >want; "
	linked   = "ln f g; "
)

var (
	inPlace        = rewrite{"in place", shuffled, "--in-place -n f"}
	inPlaceShorter = rewrite{"in place, shorter", repeated, "--in-place -nu f"}
	inPlaceLonger  = rewrite{"in place, longer", unended, "--in-place -n f"}
	inPlaceTiny    = rewrite{"in place, tiny", tiny, "--in-place -nu f"}
	over           = rewrite{"-o", shuffled + linked, "-n f -o f"}
	overShorter    = rewrite{"-o, shorter", repeated + linked, "-nu f -o f"}
	overLonger     = rewrite{"-o, longer", "seq 1 2 9000 >f; seq 2 2 9000 >h; seq 9000 >want; " + linked, "-n f h -o f"}
	overTiny       = rewrite{"-o, tiny", tiny + linked, "-nu f -o f"}
	renamed        = rewrite{"-o, renamed", repeated, "-nu f -o f"}
)

func eachRewrite(t *testing.T, all []rewrite, action string, check func(p place, result outcome)) {
	if raceDetector() {
		t.Skip("the race detector makes each of hundreds of runs slow, and adds nothing")
	}
	t.Parallel()
	for _, r := range all {
		t.Run(r.name, func(t *testing.T) {
			t.Parallel()
			newPlace(t).atEveryCall(r.setup+"cp f original", strings.Fields(r.command), action, check)
		})
	}
}

// needCollapse skips a test that would wait for a lease: the traced gsort holds one where it has to truncate.
func needCollapse(t *testing.T) {
	p := newPlace(t)
	if p.try("head -c 9000 /dev/zero >f; fallocate --collapse-range -o 0 -l 4096 f").status != 0 {
		t.Skip("the temporary directory's file system cannot collapse a range")
	}
}

func (p place) try(script string) outcome {
	p.Helper()
	return outcomeOf(p.T, p.command("bash", "-ec", script))
}

func (p place) holds(name, other, more string) bool {
	return string(p.read(name)) == string(p.read(other))+more
}

func (p place) nothingIsLeft() {
	p.Helper()
	if left := slices.IndexFunc(p.names(), func(name string) bool { return strings.Contains(name, "f.gsort-") && name[0] != '.' }); left >= 0 {
		p.Error("files are left: ", p.names())
	}
}

func TestAppendedLinesAreKept(t *testing.T) {
	needCollapse(t)
	eachRewrite(t, []rewrite{inPlaceShorter, inPlaceLonger, overLonger, renamed}, "echo NEW >>f", func(p place, result outcome) {
		if result.status != 0 || !p.holds("f", "want", "NEW\n") {
			p.Error("the file is not the sorted lines and the new one")
		}
		p.nothingIsLeft()
	})
}

func TestAppendingIsWarnedOf(t *testing.T) {
	for _, r := range []rewrite{inPlace, inPlaceShorter, inPlaceLonger, inPlaceTiny, over, overShorter, overTiny, renamed} {
		p, first := newPlace(t), true
		p.shell(r.setup)
		result := p.traced(strings.Fields(r.command), func(storageCall) bool {
			if first {
				p.shell("echo NEW >>f")
			}
			first = false
			return false
		})
		if !strings.Contains(result.stderr, "f: warning: another program has appended 4 bytes") {
			t.Errorf("%s: %q", r.name, result.stderr)
		}
	}
}

// The writer opens the file at any moment, and writes after gsort has ended.
func TestAWriterStaysWithTheFile(t *testing.T) {
	needCollapse(t)
	const open = `mkfifo go; (exec 3>>f; touch opened; read <go; echo later >&3; exec 3>&-; echo >go) >/dev/null 2>&1 & until [ -e opened ]; do :; done`
	eachRewrite(t, []rewrite{renamed}, open, func(p place, result outcome) {
		p.shell("echo >go; read <go")
		if result.status != 0 || !p.holds("f", "want", "later\n") {
			p.Error("the later line is lost")
		}
	})
}

// logrotate's copytruncate: the copy has the records, with the help of the journal or the result that gsort names.
func TestAnEmptiedFileStopsTheSort(t *testing.T) {
	needCollapse(t)
	eachRewrite(t, []rewrite{inPlaceShorter, overShorter, renamed}, "cp f rotated; : >f", func(p place, result outcome) {
		isWhole := p.holds("rotated", "want", "") || p.holds("rotated", "original", "")
		switch {
		case strings.Contains(result.stderr, "nothing is lost"):
			p.Error("that is not known")
		case result.status == 0:
			if !isWhole && !p.holds("f", "want", "") || bytes.IndexByte(p.read("f"), 0) >= 0 {
				p.Error("lines are lost, or the file has garbage")
			}
		case result.status != 2:
			p.Error("the status is wrong")
		case strings.Contains(result.stderr, "are in f.gsort-rescued"):
			p.same("the rescued records", p.read("f.gsort-rescued"), p.read("want"))
		case strings.Contains(result.stderr, "move f.gsort-journal beside the copy"):
			p.shell("mv f.gsort-journal rotated.gsort-journal; gsort --recover rotated; cmp rotated want")
		case !isWhole || len(p.read("f")) > 0:
			p.Error("the message does not say where the lines are")
		}
	})
}

func TestAReplacedFileKeepsItsRecords(t *testing.T) {
	eachRewrite(t, []rewrite{inPlace}, "cp f saved; mv saved f", func(p place, result outcome) {
		if result.status == 2 && strings.Contains(result.stderr, "kept as f.gsort-rescued") {
			p.same("the rescued records", p.read("f.gsort-rescued"), p.read("want"))
		} else if result.status != 0 || !p.holds("f", "want", "") {
			p.Error("the records are lost")
		}
	})
}

func TestAKillAndThenAnAppend(t *testing.T) {
	eachRewrite(t, []rewrite{inPlaceShorter, overLonger, overTiny}, "kill", func(p place, _ outcome) {
		p.shell("echo NEW >>f; cp f copy")
		isWhole := p.holds("f", "original", "NEW\n") || p.holds("f", "want", "NEW\n")
		const sealPrefixBytes = 8
		if !isWhole && len(p.read("original")) >= sealPrefixBytes && p.try("gsort copy").status != 2 {
			p.Error("a copy passes for whole")
		}
		refusal := p.try("gsort f")
		if refusal.status == 0 {
			if !isWhole {
				p.Error("a mixture passes for whole")
			}
			return
		}
		if !strings.HasSuffix(refusal.stderr, "run: gsort --recover f\n") {
			p.Errorf("the advice is %q", refusal.stderr)
		}
		recovered := p.try("gsort --recover f -o out; gsort --recover f")
		if recovered.status != 0 || strings.Count(recovered.stderr, "appended 4 bytes") != 2 || !p.holds("f", "want", "NEW\n") || !p.holds("out", "want", "NEW\n") {
			p.Errorf("the recovery has gone wrong: %s", recovered.stderr)
		}
		p.nothingIsLeft()
	})
}

func TestAFileThatIsWrittenAnewAfterAKillIsWhole(t *testing.T) {
	eachRewrite(t, []rewrite{over}, "kill", func(p place, _ outcome) {
		if result := p.try("seq 9 >f; gsort f | cmp - <(seq 9); gsort --recover f; cmp f <(seq 9)"); result.status != 0 {
			p.Error(result.stderr)
		}
	})
}

func TestOtherDataOfTheResultsSizeIsLeftAlone(t *testing.T) {
	small := rewrite{"small", "(seq 90; seq 90) >f; seq 90 >want; ", "--in-place -nu f"}
	eachRewrite(t, []rewrite{small}, "kill", func(p place, _ outcome) {
		p.try("tr 0-9 a-j <want >other; cp other f; gsort --recover f")
		p.same("the other data", p.read("f"), p.read("other"))
	})
}

func TestRecoveryAfterTheDirectoryHasMoved(t *testing.T) {
	moved := rewrite{"moved", "mkdir d; " + shuffled + "ln f d/f; ", "-n d/f -o d/f"}
	eachRewrite(t, []rewrite{moved}, "kill", func(p place, _ outcome) {
		result := p.try("mv d e; gsort --recover e/f; cmp e/f want || cmp e/f original")
		if result.status != 0 || p.try("gsort e/f").status != 0 {
			p.Error(result.stderr)
		}
	})
}

// An edit shifts what follows it, so the old size no longer tells where the appended lines begin.
func TestAnEditAfterAKillIsNotWrittenOver(t *testing.T) {
	eachRewrite(t, []rewrite{over}, "kill", func(p place, _ outcome) {
		p.shell("echo NEW >>f; sed 2000,2001d f >edited; cat edited >f")
		p.try("gsort --recover f")
		p.same("the edited file", p.read("f"), p.read("edited"))
	})
}

func TestACopyOfTheUnfinishedFileIsWarnedOf(t *testing.T) {
	for _, r := range []rewrite{inPlace, over} {
		p := newPlace(t)
		p.shell(r.setup)
		result := p.traced(strings.Fields(r.command), func(call storageCall) bool {
			if call.file == p.path("f") && call.name == "sync" {
				p.shell("cp f copy")
			}
			return false
		})
		if result.status != 0 || !strings.Contains(result.stderr, "anything that program read or copied may be a mixture") {
			t.Errorf("%s: %q", r.name, result.stderr)
		}
	}
}

// A truncation leaves only the start of the seal if the result is shorter than that.
func TestATinyResultIsFinishedAfterItsTruncation(t *testing.T) {
	dir, err := os.MkdirTemp("/dev/shm", "gsort-test")
	if err != nil {
		t.Skip("there is no file system in memory, which cannot collapse a range: ", err)
	}
	defer os.RemoveAll(dir)
	p := place{t, dir, "C"}
	shrinking := rewrite{"shrinking", "for _ in {1..20}; do seq 5; done >f; " + linked, "-u f -o f"}
	p.killedAt(shrinking, func(storageCall) bool { return p.size("f") < p.size("original") })
	p.shell("gsort --recover f; cmp f <(seq 5)")
}
