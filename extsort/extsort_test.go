package extsort_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gsort/extsort"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

var lines = layout.Lines('\n')

func readers(parts ...[]byte) (all []io.Reader) {
	for _, part := range parts {
		all = append(all, bytes.NewReader(part))
	}
	return all
}

func randomOptions(t *testing.T, r *rand.Rand) (extsort.Options, []byte) {
	options := extsort.Options{Memory: sorttest.Pick[int64](r, 0, 20<<10, 1<<20), Threads: r.IntN(4), BatchSize: r.IntN(4), TempDirs: []string{t.TempDir()}}
	count := r.IntN(sorttest.Pick(r, 5, 500, 20000))
	var data []byte
	if r.IntN(3) == 0 {
		options.Format, options.Order, data = sorttest.Records(t, r, count)
		return options, data
	}
	text := sorttest.Options(r)
	options.Format, options.Order = lines, sorttest.Order(t, text)
	return options, sorttest.Lines(r, count, text.Separator, '\n')
}

// The subtests also show that sorts can run side by side.
func TestSortMergeAndCheckAgainstTheReference(t *testing.T) {
	for seed := range sorttest.Sample(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := sorttest.Rand(seed)
			options, data := randomOptions(t, r)
			format, o := options.Format, options.Order
			want, cut := sorttest.Reference(format, o, data), format.Whole(data[:r.IntN(len(data)+1)])
			var sorted, merged bytes.Buffer
			err := errors.Join(
				extsort.Sort(t.Context(), &sorted, readers(data[:cut], nil, data[cut:]), options),
				extsort.Merge(t.Context(), &merged, readers(sorttest.Reference(format, o, data[:cut]), nil, sorttest.Reference(format, o, data[cut:])), options),
				extsort.Check(t.Context(), bytes.NewReader(want), options))
			if err != nil {
				t.Fatal(err)
			}
			sorttest.Equal(t, "Sort", sorted.Bytes(), want)
			sorttest.Equal(t, "Merge", merged.Bytes(), want)
			err = extsort.Check(t.Context(), bytes.NewReader(data), options)
			if errors.As(err, new(*extsort.Disorder)) == bytes.Equal(data, want) {
				t.Errorf("Check: %v", err)
			}
		})
	}
}

func TestRecordsOfAnyBytesInAnyOrder(t *testing.T) {
	r := sorttest.Rand(1)
	records := make([][]byte, 30000)
	for i := range records {
		records[i] = sorttest.RecordData(r, r.IntN(6), 1)
	}
	byLength := func(a, b []byte) int { return len(a) - len(b) }
	for name, c := range map[string]struct {
		order   *order.Order
		compare func(a, b []byte) int
	}{
		"none":     {nil, bytes.Compare},
		"function": {order.FromCompare(byLength), byLength},
		"levels":   {order.FromLevels([]order.Level{{Compare: byLength}}, false), byLength},
		"key":      {order.FromKey(func(dst, record []byte) []byte { return append(dst, byte(len(record))) }), byLength},
	} {
		var got [][]byte
		for record, err := range extsort.Records(t.Context(), slices.Values(records), extsort.Options{Order: c.order, Memory: 64 << 10}) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, bytes.Clone(record))
		}
		if !slices.EqualFunc(got, slices.SortedStableFunc(slices.Values(records), c.compare), bytes.Equal) {
			t.Errorf("%s: the order is wrong", name)
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	binary := sorttest.BinaryOrder(t, order.BinaryOptions{Size: 4})
	for name, options := range map[string]extsort.Options{
		"memory": {Memory: -1}, "algorithm": {Algorithm: "bogosort"}, "compression": {TempCompression: "lzma"},
		"size": {Format: layout.Fixed(-1)}, "partial": {Format: layout.Fixed(3)}, "order": {Format: lines, Order: binary},
		"count": {Order: binary, Count: true}, "sized": {Sized: func(int64) error { return nil }},
		"quote": {Format: layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ','}},
	} {
		if extsort.Sort(t.Context(), io.Discard, readers([]byte("b\na\n\"cd\n")), options) == nil {
			t.Errorf("%s: no error", name)
		}
	}
	if extsort.Sort(t.Context(), nil, nil, extsort.Options{}) == nil || extsort.Sort(t.Context(), io.Discard, []io.Reader{nil}, extsort.Options{}) == nil {
		t.Error("nil: no error")
	}
	if err := errors.Join(extsort.Sort(t.Context(), io.Discard, nil, extsort.Options{}), extsort.Merge(t.Context(), io.Discard, nil, extsort.Options{})); err != nil {
		t.Errorf("no inputs: %v", err)
	}
}

// resources are what a sort could leave behind in the process.
type resources struct{ goroutines, descriptors, mappings int }

func leftovers(dir string) resources {
	maps, _ := os.ReadFile("/proc/self/maps")
	descriptors, _ := os.ReadDir("/proc/self/fd")
	return resources{runtime.NumGoroutine(), len(descriptors), strings.Count(string(maps), dir)}
}

func (r resources) exceed(before resources) bool {
	return r.goroutines > before.goroutines || r.descriptors > before.descriptors || r.mappings > before.mappings
}

// wantNoLeftovers allows for goroutines that have said that they are done, but have not ended yet.
// Those of this test get time to end, and those of an earlier test may have been counted in before.
func wantNoLeftovers(t *testing.T, dir string, before resources) {
	t.Helper()
	for deadline := time.Now().Add(10 * time.Second); leftovers(dir).exceed(before); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%+v, instead of %+v", leftovers(dir), before)
		}
	}
}

func TestCancellingLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "in")
	if err := os.WriteFile(name, sorttest.Lines(sorttest.Rand(1), 500_000, ' ', '\n'), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, phase := range []report.Phase{report.Sorting, report.Narrowing, report.Merging} {
		f, err := os.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		before, late := leftovers(dir), 0
		ctx, cancel := context.WithCancel(t.Context())
		err = extsort.Sort(ctx, io.Discard, []io.Reader{f}, extsort.Options{Memory: 1 << 20, BatchSize: 3, TempDirs: []string{dir}, Progress: func(p report.Progress) {
			if ctx.Err() != nil {
				late++
			}
			if p.Phase == phase && p.Done > 1<<20 {
				cancel()
			}
		}})
		if !errors.Is(err, context.Canceled) || late > 8 {
			t.Errorf("%s: %v, after %d more steps", phase, err, late)
		}
		wantNoLeftovers(t, dir, before)
		cancel()
		_ = f.Close()
	}
}

func TestBlockedPipesAndEarlyBreaksLeaveNothing(t *testing.T) {
	before := leftovers("none")
	silent, _ := io.Pipe()
	_, deaf := io.Pipe()
	for _, r := range []io.Reader{silent, strings.NewReader("a\n")} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if err := extsort.Sort(ctx, deaf, []io.Reader{r}, extsort.Options{}); err == nil {
			t.Error("no error")
		}
		cancel()
	}
	for _, err := range extsort.Records(t.Context(), slices.Chunk(make([]byte, 1<<21), 3), extsort.Options{}) {
		if err != nil {
			t.Error(err)
		}
		break
	}
	wantNoLeftovers(t, "none", before)
}
