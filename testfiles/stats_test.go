package testfiles

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gsort/internal/engine/plan"
	"gsort/internal/testing/sorttest"
	"gsort/report"
)

// readStats parses the report of --stats=json, which is the last line of a file, after any warnings.
func (p place) readStats(name string) (stats report.Stats) {
	p.Helper()
	lines := bytes.Split(bytes.TrimSpace(p.read(name)), []byte{'\n'})
	if err := json.Unmarshal(lines[len(lines)-1], &stats); err != nil {
		p.Fatal(err)
	}
	return stats
}

// writeStatsInputs writes an input of each kind whose output differs in size from its records.
func (p place) writeStatsInputs() {
	var lines bytes.Buffer
	for i := range 3000 {
		fmt.Fprintf(&lines, "%d,row\n", i*7919%2000)
	}
	p.write("small", lines.Bytes())
	// All threads write the result at once only if the input is larger than plan.SmallInput.
	p.write("large", bytes.Repeat(lines.Bytes(), plan.SmallInput/lines.Len()+2))
	const npyHeader = "\x93NUMPY\x01\x00\x76\x00{'descr': '<u8', 'fortran_order': False, 'shape': (500,), }"
	const npyHeaderSize = 128
	header := npyHeader + strings.Repeat(" ", npyHeaderSize-len(npyHeader)-1) + "\n"
	p.write("array.npy", append([]byte(header), sorttest.RecordData(sorttest.Rand(1), 500, 8)...))
	p.shell(`gsort small >sorted; iconv -f UTF-8 -t UTF-16 small >wide; : >empty`)
}

func TestWrittenBytesCountsTheRealSizeOfTheOutput(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	p.writeStatsInputs()
	for _, args := range []string{
		"small >out",
		"small | cat >out",
		"-S10K small -o out",
		"--debug small >out",
		"-m --header=2 --batch-size=2 sorted sorted sorted -o out",
		"--count --header small -o out",
		"--count --by-count --header small -o out",
		"--top 5 --header --footer small -o out",
		"--csv small -o out",
		"--csv large -o out",
		"--csv wide -o out",
		"--npy array.npy -o out",
		"--compress-output=gzip small -o out",
		"--compress-output=bgzf empty -o out",
		"--compress-output=zstd --header small >out",
		"--header out -o out",
		"--compress-output=gzip out -o out",
	} {
		p.shell("cp large out; gsort --stats=json 2>stats " + args)
		stats := p.readStats("stats")
		if size := int64(len(p.read("out"))); stats.WrittenBytes != size+stats.TempBytes {
			t.Errorf("%s: written_bytes less temp_bytes is %d, but the output has %d bytes", args, stats.WrittenBytes-stats.TempBytes, size)
		}
	}
}

func TestWrittenBytesCountsTheRealSizeOfARecoveredOutput(t *testing.T) {
	p := newPlace(t)
	fixture, _ := filepath.Abs("testdata/journal-v3/csv-merging")
	p.shell(`cp "$1" data; cp "$1".gsort-journal data.gsort-journal; gsort --recover data -o out --stats=json 2>stats`, fixture)
	if written, size := p.readStats("stats").WrittenBytes, int64(len(p.read("out"))); written != size {
		t.Errorf("written_bytes is %d, but the output has %d bytes", written, size)
	}
}

func TestWrittenBytesCountsTheRealSizeOfTheOutputOnACluster(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	p.writeStatsInputs()
	for i, args := range []string{"--csv small", "--compress-output=gzip small", "--top=5 small", "--npy array.npy"} {
		for j, output := range []string{"out", "out/"} {
			if (i+j)%sorttest.Stride(2) != 0 {
				continue
			}
			result, stats := p.onCluster(2, output, strings.Fields(args)...)
			if stats.WrittenBytes != int64(len(result))+stats.TempBytes {
				t.Errorf("%s -o %s: written_bytes less temp_bytes is %d, but the output has %d bytes", args, output, stats.WrittenBytes-stats.TempBytes, len(result))
			}
		}
	}
}

func TestTempBytesOnAClusterAreTheRunsAndTheParts(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	p.writeStatsInputs()
	runBytes := int64(len(p.read("small")))
	if _, stats := p.onCluster(2, "out/", "small"); stats.TempBytes != runBytes {
		t.Errorf("to a directory: temp_bytes is %d, want %d", stats.TempBytes, runBytes)
	}
	parts, stats := p.onCluster(2, "out", "--compress-output=gzip", "small")
	if want := runBytes + int64(len(parts)); stats.TempBytes != want {
		t.Errorf("to a file: temp_bytes is %d, want %d", stats.TempBytes, want)
	}
}

// The paper's recursions are the default path in every order, and --stats must show that.
func TestARecursionMergesLeavesInEveryOrder(t *testing.T) {
	t.Parallel()
	p := newPlace(t)
	var rows bytes.Buffer
	for i := 0; rows.Len() < 32e6; i++ {
		fmt.Fprintf(&rows, "%d\n", i*7919%100_000_007)
	}
	p.write("rows", rows.Bytes()[:32e6/16*16])
	sorts := []string{"", "-n", "-ru", "-k 1:number", "--csv -k1,1n", "--jsonl -k .", "--type u64", "--record-size 16 -k 4:u32"}
	ways := []string{"gsort %s rows", "cat rows | gsort --parallel=16 %s", "cp rows f; gsort --in-place --no-sync %s f"}
	for i, args := range sorts {
		for j, way := range ways {
			if (i+j)%sorttest.Stride(8) != 0 {
				continue
			}
			p.shell(fmt.Sprintf(way, args) + " --stats=json 2>stats >/dev/null")
			stats := p.readStats("stats")
			if stats.Merges < 4 || !slices.Contains(stats.Algorithms, "vknuthsort") && !slices.Contains(stats.Algorithms, "frogsort2") {
				t.Errorf(way+": %d merges by %v", args, stats.Merges, stats.Algorithms)
			}
		}
	}
}
