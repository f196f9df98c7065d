package testfiles

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/report"
)

// quickEngine stands in for GNU parallel, which takes longer to start than these tasks to run. The scripts test the real ones.
const quickEngine = "#!/bin/sh\nexec xargs -0 -n 2 -P 2 env\n"

// onCluster returns the result of a sort by so many shards, with its statistics.
func (p place) onCluster(shards int, output string, args ...string) (result []byte, stats report.Stats) {
	p.Helper()
	engines := p.TempDir()
	if err := os.WriteFile(filepath.Join(engines, "parallel"), []byte(quickEngine), 0o755); err != nil {
		p.Fatal(err)
	}
	before := p.names()
	script := fmt.Sprintf(`PATH=%s:$PATH; gsort --cluster=parallel --shards=%d --stats=json -o %s "$@" 2>stats || { cat stats >&2; exit 1; }
		test -d %[3]s && cat %[3]s* || cat %[3]s; rm -r %[3]s`, engines, shards, output)
	result = p.shell(script, args...)
	lines := bytes.Split(bytes.TrimSpace(p.read("stats")), []byte{'\n'})
	if err := json.Unmarshal(lines[len(lines)-1], &stats); err != nil {
		p.Fatal(err)
	}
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
	for _, args := range []string{
		"--csv -s -k when:time table table", "--csv --count -k note table", "--csv -u -k when:time:r wide", `--csv --csv-escape=" -k id:n nested`,
		"--jsonl -s -k .k.id events", "--header-prefix={\"n\":0 -t: -k -1:n events",
		"--record-size=24 -s -k 3:u8 binary binary", "--type=f64 -u binary",
	} {
		p.sameOnCluster(7, "out", strings.Fields(args)...)
		p.sameOnCluster(2, "out/", strings.Fields(args)...)
	}
	packed, _ := p.onCluster(3, "out", "--compress-output=bgzf", "events")
	p.write("packed", packed)
	p.same("bgzf", p.shell("gzip -d <packed"), p.output(gsort, "events"))
}

func TestClusterDividesSkewedKeys(t *testing.T) {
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
		if stats.LargestMergeBytes > stats.Bytes/shards*3/2 || stats.WrittenBytes != 2*stats.Bytes || stats.Records != 200_000 {
			t.Errorf("%s: %+v", args, stats)
		}
	}
}
