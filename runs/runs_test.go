package runs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

// A plainSorter is the reference, so these tests see only the merge's own faults.
type plainSorter struct {
	format layout.Format
	order  *order.Order
}

func (s plainSorter) Sort(chunk []byte) []byte     { return sorttest.Reference(s.format, s.order, chunk) }
func (s plainSorter) Merge(pieces [][]byte) []byte { return s.Sort(slices.Concat(pieces...)) }

type inPlaces []byte

func (p inPlaces) WriteAt(data []byte, at int64) (int, error) { return copy(p[at:], data), nil }

// Real runs differ in which keys they have many of.
func TestSlicesOfUnevenRunsAreFull(t *testing.T) {
	r, format := sorttest.Rand(1), layout.Lines('\n')
	sorter := plainSorter{format, order.Bytes()}
	var windows []*layout.Window
	for run := range 40 {
		var data []byte
		for range 5000 {
			data = fmt.Appendf(data, "%07d\n", run*100000+r.IntN(1<<r.IntN(22)))
		}
		windows = append(windows, layout.WindowOver(sorter.Sort(data), format))
	}
	count := 0
	m := Merger{Format: format, Order: sorter.order, NewSorter: func() Sorter { return sorter }, Threads: 2, SliceBytes: 40000}
	if err := m.Merge(windows, func(Slice) error { count++; return nil }); err != nil || count > 56 {
		t.Errorf("40 slices' worth took %d: %v", count, err)
	}
}

func TestMergerAndInterleave(t *testing.T) {
	for seed := range sorttest.Sample(500) {
		r := sorttest.Rand(seed)
		options := sorttest.Options(r)
		format, o, data := layout.Lines('\n'), sorttest.Order(t, options), sorttest.Lines(r, r.IntN(400+seed%10/9*20000), options.Separator, '\n')
		if seed%3 == 0 {
			format, o, data = sorttest.Records(t, r, r.IntN(400))
		}
		sorter, sorted := plainSorter{format, o}, [][]byte{nil}
		for rest := data; len(rest) > 0; {
			n := format.Cut(rest, 1+r.IntN(len(data)/sorttest.Pick(r, 1, 4, 30)+1))
			sorted, rest = append(sorted, sorter.Sort(rest[:n])), rest[n:]
		}
		windows := func() (windows []*layout.Window) {
			for _, run := range sorted {
				window := layout.WindowOver(run, format)
				if seed%2 == 0 && r.IntN(2) == 0 {
					window = layout.NewWindow(iotest.HalfReader(bytes.NewReader(run)), format, 1+r.IntN(500))
				}
				windows = append(windows, window)
			}
			return windows
		}
		var merged, interleaved []byte
		taken := make([]int, len(sorted))
		m := Merger{Format: format, Order: o, NewSorter: func() Sorter { return sorter }, Threads: 1 + r.IntN(4), SliceBytes: sorttest.Pick(r, 1, 100, 2000, 0)}
		if seed%10 == 9 { // large enough to be cut by samples
			m.SliceBytes = 20000
		}
		err := m.Merge(windows(), func(s Slice) error {
			if m.SliceBytes > 0 && len(s.Data) > m.SliceBytes && format.Count(s.Data) > 1 {
				t.Errorf("seed %d: a slice of %d bytes exceeds %d", seed, len(s.Data), m.SliceBytes)
			}
			for i, n := range s.Taken {
				taken[i] += n
			}
			merged = append(merged, s.Data...)
			return nil
		})
		if err != nil || !slices.EqualFunc(taken, sorted, func(n int, run []byte) bool { return n == len(run) }) {
			t.Fatalf("seed %d: the slices do not account for the runs, or %v", seed, err)
		}
		if err := Interleave(format, o, windows(), func(b []byte) error { interleaved = append(interleaved, b...); return nil }); err != nil {
			t.Fatal(err)
		}
		sorttest.Equal(t, fmt.Sprint("Merger, seed ", seed), merged, sorter.Sort(data))
		placed := make(inPlaces, len(data))
		size, err := m.MergeAt(windows(), placed, func(Slice) error { return nil })
		if err != nil {
			t.Fatal(err)
		}
		sorttest.Equal(t, fmt.Sprint("MergeAt, seed ", seed), placed[:size], merged)
		sorttest.Equal(t, fmt.Sprint("Interleave, seed ", seed), interleaved, merged)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	if (Merger{}).Merge(nil, nil) == nil {
		t.Error("an empty Merger passes")
	}
}

func TestAStoreGivesItsRunBack(t *testing.T) {
	s := NewStore(StoreOptions{Dirs: []string{t.TempDir()}, Compression: Zstd})
	run, err := s.Write(func(write func([]byte) error) error { return write(s.NewEncoder().Encode([]byte("a\nb\n"))) })
	if err != nil {
		t.Fatal(err)
	}
	r, err := run.Open()
	if err != nil {
		t.Fatal(err)
	}
	got, err := io.ReadAll(r)
	if err := errors.Join(err, r.Close(), s.Close()); err != nil || string(got) != "a\nb\n" {
		t.Errorf("%q, %v", got, err)
	}
}
