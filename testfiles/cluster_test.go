package testfiles

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/report"
)

// quickEngine returns a directory with a stand-in for GNU parallel, which takes longer to start than these tasks to run.
// The stand-in runs prelude before each batch. The scenarios test the real engines.
func (p place) quickEngine(prelude string) (dir string) {
	p.Helper()
	engine := newPlace(p.T)
	script := "#!/bin/sh\n" + prelude + "\nfor program; do :; done\nexec xargs -0 -n 1 -P 2 \"$program\"\n"
	engine.writeWithMode("parallel", []byte(script), 0o755)
	return engine.dir
}

// onCluster returns the result of a sort by so many shards, with its statistics.
func (p place) onCluster(shards int, output string, args ...string) (result []byte, stats report.Stats) {
	p.Helper()
	before := p.names()
	script := fmt.Sprintf(`PATH=%s:$PATH; gsort --cluster=parallel --shards=%d --stats=json -o %s "$@" 2>stats || { cat stats >&2; exit 1; }
		test -d %[3]s && cat %[3]s* || cat %[3]s; rm -r %[3]s`, p.quickEngine(""), shards, output)
	result = p.shell(script, args...)
	stats = p.readStats("stats")
	if err := os.Remove(p.path("stats")); err != nil || !slices.Equal(p.names(), before) {
		p.Fatalf("%v: left %q", err, p.names())
	}
	return result, stats
}

func (p place) sameOnCluster(shards int, output string, args ...string) report.Stats {
	p.Helper()
	got, stats := p.onCluster(shards, output, args...)
	p.same(fmt.Sprint(shards, output, args), got, outcomeOf(p.T, p.command(gsort, args...)).stdout)
	return stats
}

func TestClusterAgreesWithOneProcess(t *testing.T) {
	t.Parallel()
	eachSeed(t, 12, func(p place, r *rand.Rand) {
		order, _ := randomInput(&p, r)
		if r.IntN(3) == 0 {
			order = withoutKeys(order)
		}
		p.shell(`head -c 777 in >short; : >empty; gzip <in >in.gz`)
		extra := strings.Fields(sorttest.Pick(r, "", "-S64K", "--count", "--count -S200K", "--header=2", "--top=9", "--count --top=3"))
		inputs := strings.Fields(sorttest.Pick(r, "in", "in", "empty", "empty short in in", "--decompress in in.gz short"))
		p.sameOnCluster(1+r.IntN(6), sorttest.Pick(r, "out", "out/"), slices.Concat(order, extra, inputs)...)
	})
}

func TestClusterKnowsEachFormat(t *testing.T) {
	t.Parallel()
	p, r := newPlace(t), sorttest.Rand(1)
	var table, nested, events bytes.Buffer
	table.WriteString("\ufeffid,when,note\r\n")
	nested.WriteString("id,note\n")
	for i := range 30_000 {
		fmt.Fprintf(&table, "%d,%d/%d/2020,%s\r\n", i, 1+r.IntN(12), 1+r.IntN(28), sorttest.Pick(r, "é", `5"`, "\"a\n1,\"\"b\"\",c\n\"", `","`))
		fmt.Fprintf(&events, `{"n":%d,"k":{"id":%d}}`+"\n", i, r.IntN(99))
	}
	for i := range 9 { // cells that look like rows for longer than any guess looks
		fmt.Fprintf(&nested, "%d,\"%s\"\n", 9-i, strings.Repeat("1,x\n", 50_000))
	}
	p.write("table", table.Bytes())
	p.write("nested", nested.Bytes())
	p.write("events", events.Bytes())
	p.write("binary", sorttest.RecordData(r, 100_000, 24))
	p.shell(`iconv -f UTF-8 -t UTF-16LE table >wide`)
	for i, args := range []string{
		"--csv -s -k when:time table table", "--csv --count -k note table", "--csv -u -k when:time:r wide", `--csv --csv-escape=" -k id:n nested`,
		"--jsonl -s -k .k.id events", "--header-prefix={\"n\":0 -t: -k -1:n events",
		"--record-size=24 -s -k 3:u8 binary binary", "--type=f64 -u binary",
	} {
		if !sorttest.Thorough() { // one job for each format, of few tasks
			p.sameOnCluster(3, []string{"out/", "out"}[i%2], strings.Fields(args)...)
			continue
		}
		p.sameOnCluster(7, "out", strings.Fields(args)...)
		p.sameOnCluster(2, "out/", strings.Fields(args)...)
	}
	packed, _ := p.onCluster(3, "out", "--compress-output=bgzf", "events")
	p.write("packed", packed)
	p.same("bgzf", p.shell("gzip -d <packed"), p.output(gsort, "events"))
}

func TestClusterDividesSkewedKeys(t *testing.T) {
	t.Parallel()
	const shards = 8
	p, r := newPlace(t), sorttest.Rand(2)
	var data bytes.Buffer
	for i := range 200_000 {
		key := sorttest.Pick(r, 5, 5, 5, 5, 5, 5, 5, i/1000)
		fmt.Fprintf(&data, "%d %d %s\n", key, i, strings.Repeat("x", max(key-190, 0)*100))
	}
	p.write("in", data.Bytes())
	p.shell("gzip -1 <in >in.gz")
	for _, args := range []string{"-s -k1,1n in", "-s -k1,1n -S2M --decompress in.gz"} {
		stats := p.sameOnCluster(shards, "out/", strings.Fields(args)...)
		if stats.LargestMergeBytes > stats.Bytes/shards*3/2 || stats.WrittenBytes != 2*stats.Bytes || stats.TempBytes != stats.Bytes || stats.Records != 200_000 {
			t.Errorf("%s: %+v", args, stats)
		}
	}
}

// traceCluster returns the given system calls of a job and all its tasks, one a line, with the paths of their descriptors.
func (p place) traceCluster(calls, prelude string, args ...string) []string {
	p.Helper()
	if _, err := exec.LookPath("strace"); err != nil {
		sorttest.Missing(p.T, "strace")
	}
	script := fmt.Sprintf(`PATH=%s:$PATH; mkdir traces; strace -ff --seccomp-bpf -ttt -y -s 0 -e trace=%s -o traces/of gsort --cluster=parallel "$@"
		cat traces/* | gsort -n; rm -r traces`, p.quickEngine(prelude), calls)
	return strings.Split(string(p.shell(script, args...)), "\n")
}

func countMatches(lines []string, pattern string) (count int) {
	expression := regexp.MustCompile(pattern)
	for _, line := range lines {
		if expression.MatchString(line) {
			count++
		}
	}
	return count
}

func TestClusterSyncsEachFileBeforeNamingIt(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	p.shell("seq 400000 >in")
	call := regexp.MustCompile(`^\S+ (\w+)\(.*?(unfinished-\w+|/out)\b`)
	lastCall, named := map[string]string{}, 0
	for _, line := range p.traceCluster("write,pwrite64,fsync,fdatasync,linkat,/^rename", "", "--shards=2", "-o", "out", "in") {
		match := call.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		name, file := match[1], match[2]
		if name == "linkat" || strings.HasPrefix(name, "rename") {
			named++
			if !strings.HasSuffix(lastCall[file], "sync") {
				t.Errorf("%q comes before %s", lastCall[file], line)
			}
		}
		lastCall[file] = name
	}
	const runs, parts, results = 2, 2, 4
	if named < runs+parts+results || lastCall["/out"] != "fsync" {
		t.Errorf("%d files were named, and the last call on the output was %q", named, lastCall["/out"])
	}
}

func TestClusterReadsEachRunAFewTimes(t *testing.T) {
	t.Parallel()
	const shards, mostForEachPair, forTheData = 16, 4, 1
	p := newPlace(t)
	p.shell("seq 300000 | gsort -R >in")
	calls := p.traceCluster("read,pread64,lseek", "", fmt.Sprint("--shards=", shards), "-o", "out/", "in")
	reads := countMatches(calls, `<[^>]*/sort-\d+\.[^>]*>`)
	if reads < shards*shards || reads > shards*shards*(mostForEachPair+forTheData) {
		t.Errorf("%d reads of %d runs by %[2]d tasks", reads, shards)
	}
	t.Logf("%d reads", reads)
	p.same("the parts", p.shell("cat out/*"), p.output(gsort, "in"))
}

func TestClusterTasksOpenOnlyTheirInputs(t *testing.T) {
	t.Parallel()
	const inputs, shards = 60, 10
	p := newPlace(t)
	args := []string{fmt.Sprint("--shards=", shards), "-o", "out"}
	for i := range inputs {
		args = append(args, fmt.Sprint("input", i))
		p.write(fmt.Sprint("input", i), []byte("b\na\n"))
	}
	calls := p.traceCluster("%file", "", args...)
	// The first input has the header, so every task opens it. The calls for any other must not grow with the tasks.
	few := p.traceCluster("%file", "", append(args, "--shards=1")...)
	if many, one := countMatches(calls, `/input33"`), countMatches(few, `/input33"`); many > one || many == 0 {
		t.Errorf("%d calls for an input with %d shards, and %d with one", many, shards, one)
	}
}

func TestClusterListsTheWorkDirectoryRarely(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	p.shell("seq 9 >in")
	calls := p.traceCluster("getdents64", "sleep 2", "-o", "out", "in")
	seconds := func(line string) (n float64) {
		_, _ = fmt.Sscan(line, &n)
		return n
	}
	const forTheStages = 15
	duration := seconds(calls[len(calls)-2]) - seconds(calls[0])
	if listings := countMatches(calls, `gsort-cluster-\w+>.* = 0$`); listings == 0 || float64(listings) > forTheStages+duration {
		t.Errorf("%d listings in %.1f seconds", listings, duration)
	}
}

func TestClusterRepairsAllBoundsAtOnce(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	table := []byte("id,note\n")
	for i := range 20 { // cells that look like rows for longer than any guess looks
		table = fmt.Appendf(table, "%d,\"%s\"\n", 20-i, strings.Repeat("1,x\n", 40_000+i*i*100))
	}
	p.write("in", table)
	args := []string{"--csv", "-k", "id:n", "in", "in"}
	got := p.shell(fmt.Sprintf(`PATH=%s:$PATH; gsort --cluster=parallel --shards=13 "$@"`, p.quickEngine("echo >>rounds")), args...)
	p.same("the result", got, p.output(gsort, args...))
	if rounds := len(p.read("rounds")); rounds != len([]string{"sort", "scan", "sort", "merge"}) {
		t.Errorf("%d rounds", rounds)
	}
}

func TestWarningsOnAClusterAreOfTheWholeInput(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	got := p.shell(fmt.Sprintf(`PATH=%s:$PATH; (echo item,n; seq -f '%%.0f,' 90000; echo Total,5) >in
		gsort --cluster=parallel --shards=3 --csv -u -k n -o out in 2>&1`, p.quickEngine("")))
	for _, want := range []string{"line 90002: warning: 'Total,5'", "warning: 90000 records have no value"} {
		if !bytes.Contains(got, []byte(want)) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
