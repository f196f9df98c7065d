//go:build unix

package testfiles

import (
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gsort/inplace"
	"gsort/internal/engine/journal"
	"gsort/internal/files/splice"
	"gsort/internal/testing/sorttest"
	"gsort/report"
)

var newFixtures = flag.Bool("new-fixtures", false, "make the fixtures that the current journal format lacks")

var phases = map[journal.Phase]string{journal.FormRuns: "sorting", journal.Merge: "merging", journal.Place: "placing"}

// fixtureJobs are the commands that were interrupted. Between them they use each part of a journal's job.
var fixtureJobs = map[string]string{
	"lines":   "-u -t, -k2,2nr -k1.2,1f --header",
	"records": "--record-size=12 -s -k4:u16be:r -k0:f32",
	"csv":     "--csv -k price:n",
	"npy":     "-u -k b",
	"typed":   "--header-prefix=# -k when:time:r -k -1:number -k 3:size -k 4:ip -k 5:semver -k 3:length",
	"json":    "--jsonl --bad-keys=last -k .a.b[0] -k .t:time --time-format=%y%m%d",
	"chosen":  "-u --keep=last -k 1:listed --list=list -k2,2n",
}

// makeFixtureList writes the list of a job, which no fixture keeps.
const makeFixtureList = `seq 400 -1 0 | sed 's/^/\xe9/' >list`

// firstFormats has the jobs that earlier formats did not have.
var firstFormats = map[string]int{"typed": 2, "json": 2, "chosen": 4}

// Fixtures are never remade: each stands for the journals that a released gsort may have left.
func TestJournalsOfEveryFormatAreFinished(t *testing.T) {
	if *newFixtures {
		makeFixtures(t)
	}
	t.Parallel()
	count := 0
	for version := 1; version <= journal.Version; version++ {
		for _, name := range slices.Sorted(maps.Keys(fixtureJobs)) {
			if version < firstFormats[name] {
				continue
			}
			for _, phase := range slices.Sorted(maps.Values(phases)) {
				for _, command := range []string{"--recover", "--in-place " + fixtureJobs[name]} {
					// Each job has six cases in each format, so a quick run finishes at least one of them.
					if count++; count%sorttest.Stride(5) == 0 {
						t.Run(fmt.Sprintf("v%d %s %s %s", version, name, phase, strings.Fields(command)[0]), func(t *testing.T) {
							newPlace(t).finishFixture(version, name, phase, command)
						})
					}
				}
			}
		}
	}
}

// finishFixture recovers a copy of an interrupted sort into another file, and then finishes the copy with the command.
func (p place) finishFixture(version int, name, phase, command string) {
	fixtures := place{T: p.T, dir: fmt.Sprint("testdata/journal-v", version)}
	want := fixtures.read(name + ".sorted")
	p.write("data", fixtures.read(name+"-"+phase))
	p.write(journalName, fixtures.read(name+"-"+phase+".gsort-journal"))
	p.output(gsort, "--recover", "data", "-o", "out")
	if strings.Contains(command, "--list") {
		p.shell(makeFixtureList)
	}
	p.output(gsort, strings.Fields("--no-sync "+command+" data")...)
	p.finished(want)
	p.same("--recover -o", p.read("out"), want)
}

func fixtureInput(name string) (data []byte) {
	r := sorttest.Rand(1)
	switch name {
	case "records":
		return sorttest.RecordData(r, 5000, 12)
	case "typed":
		data = []byte("#id\twhen\tsize\thost\tversion\tamount")
		for i := range 1500 {
			data = fmt.Appendf(data, "\n%d\t%s\t%s\t10.0.0.%d\t1.%d.0\t%s", i, sorttest.Pick(r, "13/1/2024", "2/1/2024", "1/2/2024", "NA"),
				sorttest.Pick(r, "1K", "1kB", "1024"), 9+r.IntN(2), 9+r.IntN(2), sorttest.Pick(r, "1,200", "1.200", "2,5", "(3)"))
		}
		return data
	case "chosen":
		for i := range 5000 {
			data = fmt.Appendf(data, "\xe9%d %d %d\n", r.IntN(400), r.IntN(20), i)
		}
		return data
	case "json":
		for range 1500 {
			data = fmt.Appendf(data, `{"a":{"b":[%s]},"t":"%d0101"}`+"\n", sorttest.Pick(r, "", "9", "1e1", `"x"`, "true", "[1]", "?"), 10+r.IntN(90))
		}
		return data
	case "npy":
		header := fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n", "{'descr': [('a', '<u4'), ('b', '>i8')], 'fortran_order': False, 'shape': (5000,), }")
		data = []byte(header)
		for range 5000 {
			data = binary.BigEndian.AppendUint64(binary.LittleEndian.AppendUint32(data, r.Uint32()), r.Uint64N(40000)-20000)
		}
		return data
	}
	data = []byte("name,price")
	for range 5000 {
		data = fmt.Appendf(data, "\n%s%d,%d", sorttest.Pick(r, "nut", "Nut", `"a;b"`), r.IntN(99), r.IntN(900))
	}
	return data
}

// readOnly is the journal.Disk of a journal that is only opened.
type readOnly struct{ journal.Disk }

func (readOnly) Data() splice.File { return nil }

// phaseOf returns the phase of a journal that has made some progress in it.
func phaseOf(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	info, _ := f.Stat()
	if j, err := journal.Open(readOnly{}, f, info.Size()); err == nil && (j.Output.Size > 0 || j.Phase == journal.FormRuns && len(j.Runs) > 1) {
		return phases[j.Phase]
	}
	return ""
}

func makeFixtures(t *testing.T) {
	dir, _ := filepath.Abs(fmt.Sprint("testdata/journal-v", journal.Version))
	for name, options := range fixtureJobs {
		p, args := newPlace(t), strings.Fields("--in-place --spare=36K data "+options)
		p.write("data", fixtureInput(name))
		p.shell(makeFixtureList)
		start := time.Now()
		p.output(gsort, args...)
		whole, r := time.Since(start), sorttest.Rand(1)
		p.shell(`mkdir -p "$1"; cp -n data "$1/$2".sorted`, dir, name)
		for kept, tries := []string{""}, 0; len(kept) <= len(phases); tries++ {
			if tries == 2000 {
				t.Fatalf("%s: only the phases %q were caught", name, kept[1:])
			}
			p.write("data", fixtureInput(name))
			cmd, _ := p.start(args...)
			time.Sleep(time.Duration(r.Int64N(int64(whole))))
			_ = cmd.Process.Kill()
			_ = cmd.Wait()
			if phase := phaseOf(p.path(journalName)); !slices.Contains(kept, phase) {
				p.shell(`cp -n data "$1"; cp -n data.gsort-journal "$1".gsort-journal`, filepath.Join(dir, name+"-"+phase))
				kept = append(kept, phase)
			}
			p.shell("rm -f " + journalName)
		}
	}
}

func TestTheCommandAndTheLibraryFinishEachOthersSorts(t *testing.T) {
	p := newPlace(t)
	want, original := manyLines(p, 100_000), p.read("data")
	for _, command := range []string{"--recover", "--in-place"} {
		p.write("data", original)
		ctx, cancel := context.WithCancel(t.Context())
		err := inplace.SortFile(ctx, p.path("data"), inplace.Options{NoSync: true, Spare: 400 << 10, Progress: func(p report.Progress) {
			if p.Phase == report.Merging {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, inplace.ErrUnfinished) {
			t.Fatal(err)
		}
		p.refused("other options", "gsort --in-place -r data")
		p.output(gsort, command, "--no-sync", "data")
		p.finished(want)
	}
	for _, finish := range []func(context.Context, string, inplace.Options) error{inplace.Recover, inplace.SortFile} {
		p.write("data", original)
		cmd, _ := p.startSlowSort()
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		if err := finish(t.Context(), p.path("data"), inplace.Options{NoSync: true}); err != nil {
			t.Fatal(err)
		}
		p.finished(want)
	}
}

// The sort moves a later comment to the front of the records, where it must not be taken for a part of the header.
func TestASortWithLaterCommentsIsFinishedInOtherWords(t *testing.T) {
	p := newPlace(t)
	p.shell(`{ echo '#top'; seq 50000 | sed 'a#later'; } >data; gsort --header-prefix=# data >want 2>warning`)
	ctx, cancel := context.WithCancel(t.Context())
	options := inplace.Options{NoSync: true, Spare: 200 << 10, Progress: func(p report.Progress) {
		if p.Phase == report.Merging {
			cancel()
		}
	}}
	options.Spec.HeaderPrefixes = []string{"#"}
	if err := inplace.SortFile(ctx, p.path("data"), options); !errors.Is(err, inplace.ErrUnfinished) {
		t.Fatal(err)
	}
	p.refused("other options", "gsort --in-place --header-prefix=#l data")
	p.shell("gsort --in-place --no-sync --header-prefix=# --header=0 data 2>warning; cmp data want")
}
