package tally

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
)

type census struct {
	counts map[string]int64
	firsts []string
}

func (c *census) add(dst []byte, count int64, record []byte) []byte {
	if c.counts[string(record)] += count; c.counts[string(record)] == count {
		c.firsts = append(c.firsts, string(record))
	}
	return append(dst, record...)
}

func TestCountsAndOrderOfFirstAppearance(t *testing.T) {
	for seed := range 60 {
		r := sorttest.Rand(seed)
		format := layout.Lines(sorttest.Pick[byte](r, '\n', 0))
		pool := slices.Collect(format.Records(sorttest.Lines(r, sorttest.Pick(r, 1, 30, 400), ' ', format.Terminator)))
		var chunk []byte
		want, got := census{counts: map[string]int64{}}, census{counts: map[string]int64{}}
		for len(chunk) < 4*smallest {
			record := pool[r.IntN(1+r.IntN(1+r.IntN(len(pool))))]
			chunk = want.add(chunk, 1, record)
		}
		condensed, ok := New(format, sorttest.Pick(r, 4<<10, 1<<20)).Condense(chunk, got.add)
		if !ok || len(condensed) >= len(chunk) || !maps.Equal(got.counts, want.counts) || !slices.Equal(got.firsts, want.firsts) {
			t.Fatalf("seed %d: %v; %d of %d bytes; %d distinct records, want %d", seed, ok, len(condensed), len(chunk), len(got.firsts), len(want.firsts))
		}
	}
}

func TestGivesUpOnDistinctRecordsAndTriesAgain(t *testing.T) {
	var distinct []byte
	for i := range 3 * trial {
		distinct = fmt.Appendf(distinct, "%d\n", i)
	}
	table, c := New(layout.Lines('\n'), 1<<20), census{counts: map[string]int64{}}
	if _, ok := table.Condense(distinct, c.add); ok {
		t.Fatal("it condensed records that do not repeat")
	}
	var got []byte
	for range longestRest + 1 {
		got, _ = table.Condense([]byte(strings.Repeat("a\n", smallest)), c.add)
	}
	sorttest.Equal(t, "after a rest", got, []byte("a\n"))
}
