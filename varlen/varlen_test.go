package varlen_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/varlen"
)

// check sorts with just the stated buffer, between fences.
func check(t *testing.T, what string, format layout.Format, o *order.Order, data []byte, options varlen.Options) {
	t.Helper()
	want, fence := sorttest.Reference(format, o, data), bytes.Repeat([]byte{'#'}, 100)
	for _, options.Algorithm = range varlen.Algorithms() {
		if format.Quoted && options.Algorithm.ReadsBackwards() {
			continue
		}
		memory := slices.Concat(fence, data, make([]byte, options.Algorithm.Buffer(len(data))), fence)
		end := len(memory) - len(fence)
		n, err := varlen.Sort(layout.Region{Bytes: memory[len(fence):end:end], Data: len(data)}, format, o, options)
		if err != nil {
			t.Fatal(err)
		}
		what := fmt.Sprintf("%s, %+v", what, options)
		sorttest.Equal(t, what, memory[len(fence):][:n], want)
		sorttest.Equal(t, what+", fences", slices.Concat(memory[:len(fence)], memory[end:]), slices.Concat(fence, fence))
		sorter, _ := varlen.New(format, o, options)
		sorttest.Equal(t, what+", Sorter", sorter.Sort(data), want)
		dst := make([]byte, len(data))
		sorttest.Equal(t, what+", SortTo", dst[:sorter.SortTo(dst, data)], want)
	}
}

func TestEverySizeAndPatternIsStable(t *testing.T) {
	o := sorttest.Order(t, order.Options{Flags: order.Numeric, Stable: true})
	for n := range sorttest.Sample(200) {
		r := sorttest.Rand(n)
		for _, p := range pattern.All {
			var data []byte
			for i, key := range p.Make(r, n) {
				data = fmt.Appendf(data, "%d %d%s\n", key/2, n-i, strings.Repeat("x", sorttest.Pick(r, 0, 0, 0, 3, 40)))
			}
			check(t, fmt.Sprint(p, n), layout.Lines('\n'), o, data, varlen.Options{LeafBytes: sorttest.Pick(r, 1, 32, 100)})
		}
	}
}

func TestAnyOrderOnSeveralThreads(t *testing.T) {
	for seed := range sorttest.Sample(400) {
		r := sorttest.Rand(seed)
		options, terminator := sorttest.Options(r), sorttest.Pick[byte](r, '\n', 0)
		check(t, fmt.Sprint("seed ", seed), layout.Lines(terminator), sorttest.Order(t, options), sorttest.Lines(r, r.IntN(400), options.Separator, terminator),
			varlen.Options{LeafBytes: sorttest.Pick(r, 1, 64, 2000), Threads: 1 + r.IntN(4)})
	}
}

// The vector merges take only plain byte order. Their steps are 64 bytes, so lines end and differ around that.
func TestByteOrder(t *testing.T) {
	for seed := range sorttest.Sample(600) {
		r := sorttest.Rand(seed)
		terminator, longest := sorttest.Pick[byte](r, '\n', 0), sorttest.Pick(r, 3, 20, 70, 140, 300)
		var data []byte
		for range r.IntN(300) {
			data = append(data, strings.Repeat("m", r.IntN(longest))...)
			for range r.IntN(3) {
				data = append(data, sorttest.Pick(r, terminator^'\n', 1, 11, 'z', 0x80, 0xff))
			}
			data = append(data, terminator)
		}
		if seed%5 == 0 { // in order, but for the end
			cut := layout.Lines(terminator).Whole(data[:len(data)-min(len(data), r.IntN(9))])
			copy(data, sorttest.Reference(layout.Lines(terminator), order.Bytes(), data[:cut]))
		}
		check(t, fmt.Sprint("seed ", seed), layout.Lines(terminator), order.Bytes(), data, varlen.Options{LeafBytes: sorttest.Pick(r, 64, 500, 4000), Threads: 1 + r.IntN(3)})
	}
}

func TestLineLongerThanTheBuffer(t *testing.T) {
	long := strings.Repeat("m", 5000) + "\n"
	for _, data := range []string{long, long + "a\n", "z\n" + long, "z\n\n" + long + "a\n\n", long + long + "\n"} {
		check(t, "long line", layout.Lines('\n'), order.Bytes(), []byte(data), varlen.Options{LeafBytes: 16})
	}
}

func TestQuotedRecords(t *testing.T) {
	format := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ','}
	o := sorttest.Order(t, order.Options{CSV: true, Separator: ',', HasSeparator: true, Keys: []order.Key{{Start: order.Position{Field: 2}}}})
	for seed := range 100 {
		r := sorttest.Rand(seed)
		var data []byte
		for range seed * 2 {
			data = fmt.Appendf(data, "%d,%s\n", r.IntN(9), sorttest.Pick(r, "a", `"a"`, "\"b\n,c\"", `"""a"`, `5" disk`, "", "\"\n\""))
		}
		check(t, fmt.Sprint("seed ", seed), format, o, data, varlen.Options{LeafBytes: 64})
	}
}

func TestRefusals(t *testing.T) {
	for name, c := range map[string]struct {
		region    layout.Region
		algorithm varlen.Algorithm
	}{
		"small buffer":   {layout.Region{Bytes: []byte("b\na\n."), Data: 4}, ""},
		"half a buffer":  {layout.Region{Bytes: []byte("b\na\n.."), Data: 4}, varlen.VKnuthsort},
		"partial record": {layout.Region{Bytes: []byte("b\na..."), Data: 3}, ""},
		"unknown":        {layout.Region{Bytes: []byte("b\n.."), Data: 2}, "bogosort"},
		"no data":        {layout.Region{Bytes: []byte("b\n"), Data: -1}, ""},
		"too much data":  {layout.Region{Bytes: []byte("b\n"), Data: 99}, ""},
	} {
		if _, err := varlen.Sort(c.region, layout.Lines('\n'), order.Bytes(), varlen.Options{Algorithm: c.algorithm}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestNewRefusesMisuse(t *testing.T) {
	_, unknown := varlen.New(layout.Lines('\n'), order.Bytes(), varlen.Options{Algorithm: "bogosort"})
	_, noOrder := varlen.New(layout.Lines('\n'), nil, varlen.Options{})
	_, noFormat := varlen.New(layout.Format{}, order.Bytes(), varlen.Options{})
	if unknown == nil || noOrder == nil || noFormat == nil {
		t.Errorf("got %v; %v; %v", unknown, noOrder, noFormat)
	}
}

// Each level looks at each record's key once, so the keys that are loaded count the levels.
func TestPartitioningTakesNLogD(t *testing.T) {
	const n = 1 << 14
	for _, logD := range []int{0, 1, 3, 5} {
		var data []byte
		for _, key := range sorttest.Rand(logD).Perm(n) {
			data = fmt.Appendln(data, key%(1<<logD))
		}
		for _, a := range []varlen.Algorithm{varlen.VKiwisort, varlen.VSwansort, varlen.VKnuthsort} {
			fewest := math.MaxInt
			for range 4 { // the pivots are random
				loaded := 0
				o := order.FromLevels([]order.Level{{Field: func(record []byte) []byte { loaded++; return record }}}, false)
				s, _ := varlen.New(layout.Lines('\n'), o, varlen.Options{Algorithm: a, LeafRecords: 4})
				s.Sort(data)
				fewest = min(fewest, loaded)
			}
			if within := fewest <= n*(2*logD+4); within != (a != varlen.VKnuthsort) && (a != varlen.VKnuthsort || logD == 1) {
				t.Errorf("%s loads %.1f keys per record on %d distinct ones", a, float64(fewest)/n, 1<<logD)
			}
		}
	}
}
