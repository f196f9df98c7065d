package extsort_test

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"testing"

	"gsort/extsort"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// These tests take the engine's shortcuts, and compare them with a plain reference.

func numberedLines(count, distinct int) (data []byte) {
	r := sorttest.Rand(1)
	for range count {
		data = fmt.Appendf(data, "%d some text\n", r.IntN(distinct))
	}
	return data
}

func TestChunksAreSpilledWithoutAMergeInMemory(t *testing.T) {
	data, lines := numberedLines(400_000, 5000), layout.Lines('\n')
	for _, o := range []*order.Order{order.Bytes(), sorttest.Order(t, order.Options{Keys: []order.Key{{End: order.Position{Field: 1, Char: 2}}}, Stable: true})} {
		var out bytes.Buffer
		var stats report.Stats
		options := extsort.Options{Order: o, Memory: 8 << 20, TempDirs: []string{t.TempDir(), t.TempDir()}, Stats: &stats}
		if err := extsort.Sort(t.Context(), &out, []io.Reader{bytes.NewReader(data)}, options); err != nil || stats.Passes != 2 || stats.TempBytes == 0 {
			t.Errorf("%+v: %v", stats, err)
		}
		sorttest.Equal(t, "the result", out.Bytes(), sorttest.Reference(lines, o, data))
	}
}

// The sample shows no repeats. Later, one line fills many slices.
func TestGroupsThatReachOverSlicesAreCountedOnce(t *testing.T) {
	data := slices.Concat(numberedLines(100_000, 300_000), bytes.Repeat([]byte("5 often\n"), 200_000), bytes.Repeat([]byte("last\n"), 100_000))
	counts := map[string]int{}
	for line := range bytes.Lines(data) {
		counts[string(line)]++
	}
	var want, got bytes.Buffer
	for _, line := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(&want, "%7d %s", counts[line], line)
	}
	var stats report.Stats
	if err := extsort.Sort(t.Context(), &got, []io.Reader{bytes.NewReader(data)}, extsort.Options{Count: true, Stats: &stats}); err != nil || stats.WrittenRecords != int64(len(counts)) {
		t.Errorf("%+v: %v", stats, err)
	}
	sorttest.Equal(t, "the counts", got.Bytes(), want.Bytes())
}
