package mmapsort

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"testing"

	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

// An item remembers its place in the input, which shows stability.
type item struct{ key, place int }

func byKey(a, b item) int { return cmp.Compare(a.key, b.key) }

func items(keys []int, divisor int) (s []item) {
	for i, key := range keys {
		s = append(s, item{key / divisor, i})
	}
	return s
}

func checkSorted(t *testing.T, what string, a Algorithm, got, input []item) {
	t.Helper()
	want := slices.SortedStableFunc(slices.Values(input), byKey)
	if !a.Stable() && slices.IsSortedFunc(got, byKey) {
		got = slices.SortedFunc(slices.Values(got), func(a, b item) int { return cmp.Or(byKey(a, b), a.place-b.place) })
	}
	if !slices.Equal(got, want) {
		t.Fatalf("%s, %s of %d elements: not the stable order of the input", what, a, len(input))
	}
}

// tinyLeaves makes small inputs recurse deeply.
type tinyLeaves struct {
	kernel
	size int
}

func (k tinyLeaves) leafSize() int { return k.size }
func (k tinyLeaves) fork() kernel  { return tinyLeaves{k.kernel.fork(), k.size} }

func mergeMethods() []method {
	return slices.DeleteFunc(methods(), func(m method) bool { return m.sort == nil })
}

// The region has just the stated buffer, so any access beyond it panics.
func TestEverySizeWithTinyLeaves(t *testing.T) {
	for _, m := range mergeMethods() {
		for n := range sorttest.Sample(260) {
			r := sorttest.Rand(n)
			for _, p := range pattern.All {
				if m.tunable {
					m.p = sorttest.Pick(r, half, share{2, 5}, share{1, 7}, share{1, 16})
				}
				input, apart := items(p.Make(r, n), 1+r.IntN(3)), r.IntN(2) == 0
				size := m.buffer(n)
				if apart {
					size = m.bufferApart(n)
				}
				region := slices.Clip(append(slices.Clone(input), make([]item, size)...))
				k := newSliceKernel(byKey)
				w := newWorker(tinyLeaves{k, 1 + r.IntN(4)}, sorttest.Pick(r, 1, 1, 1, 3))
				w.grain = 8
				runMethod(m, w, k.space, region[:n], region[n:], apart && n > 1)
				checkSorted(t, fmt.Sprint(p, m.p, apart), m.name, region[:n], input)
			}
		}
	}
}

func TestSliceWith(t *testing.T) {
	for i, a := range append(Algorithms(), "") {
		for j, p := range pattern.All {
			for seed, n := range []int{0, 1, 2, 16, 17, 33, 63, 64, 65, 100, 257, 1000, 20011} {
				if n > 1000 && (i+j)%sorttest.Stride(4) != 0 {
					continue
				}
				input := items(p.Make(sorttest.Rand(seed), n), 1+seed%2)
				got := slices.Clone(input)
				if err := SliceWith(got, byKey, Options{Algorithm: a, Threads: 1 + 3*(seed/12)}); err != nil {
					t.Fatal(err)
				}
				checkSorted(t, string(p), cmp.Or(a, defaultForSlices), got, input)
			}
		}
	}
}

func TestInconsistentComparisonLosesNothing(t *testing.T) {
	for _, a := range []Algorithm{"", Squidsort2, Frogsort2, Knuthsort, Ducksort, DucksortB} {
		for _, n := range []int{20, 100, 5000} {
			r := sorttest.Rand(n)
			s := r.Perm(n)
			if err := SliceWith(s, func(int, int) int { return r.IntN(3) - 1 }, Options{Algorithm: a}); err != nil {
				t.Fatal(err)
			}
			if slices.Sort(s); !slices.Equal(s, pattern.AscAll.Make(r, n)) {
				t.Fatalf("%s of %d elements is no permutation", a, n)
			}
		}
	}
}

func TestTargets(t *testing.T) {
	input := items(pattern.TieLog2.Make(sorttest.Rand(1), 500), 1)
	for target, signs := range map[Target][2]int{AscLeft: {1, 1}, AscRight: {-1, -1}, DescLeft: {-1, 1}, DescRight: {1, -1}} {
		for _, m := range mergeMethods() {
			got := slices.Clone(input)
			err := SliceWith(got, byKey, Options{Algorithm: m.name, Target: target})
			want := slices.SortedFunc(slices.Values(input), func(a, b item) int { return cmp.Or(signs[0]*byKey(a, b), signs[1]*(a.place-b.place)) })
			if err != nil || !slices.Equal(got, want) {
				t.Fatalf("%s, target %d: wrong order, or %v", m.name, target, err)
			}
		}
	}
}

func TestInvalidOptions(t *testing.T) {
	for _, o := range []Options{{Algorithm: "bogosort"}, {Share: 0.9}, {Algorithm: Knuthsort, Share: 0.25}, {Target: 7}} {
		if SliceWith([]int{2, 1}, cmp.Compare, o) == nil {
			t.Errorf("%+v: no error", o)
		}
	}
	if _, err := Records(make([]byte, 9), layout.Fixed(8), order.Bytes(), Options{}); !errors.Is(err, layout.ErrPartialRecord) {
		t.Errorf("a partial record gives %v", err)
	}
	if _, err := Records(nil, layout.Lines('\n'), order.Bytes(), Options{}); err == nil {
		t.Error("records of no fixed size: no error")
	}
}

func TestRecords(t *testing.T) {
	for seed := range sorttest.Sample(2500) {
		r := sorttest.Rand(seed)
		format, o, data := sorttest.Records(t, r, sorttest.Pick(r, r.IntN(20), r.IntN(400), r.IntN(400), seed%50/49*20000))
		options := Options{Algorithm: sorttest.Pick(r, append(Algorithms(), "", "", "", "", "", "")...), Threads: 1 + r.IntN(3), LeafBytes: sorttest.Pick(r, 1, 200, 5000, 0)}
		what, want, got := fmt.Sprintf("seed %d, %+v", seed, options), sorttest.Reference(format, o, data), bytes.Clone(data)
		n, err := Records(got, format, o, options)
		if options.Algorithm != "" && !options.Algorithm.Stable() && !o.Total() {
			if !errors.Is(err, ErrUnstable) {
				t.Fatalf("%s: got %v, want ErrUnstable", what, err)
			}
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		sorttest.Equal(t, what, got[:n], want)

		s, _ := NewSorter(format, o, options)
		var pieces [][]byte
		for piece := range slices.Chunk(data, format.Size*(1+r.IntN(100)+len(data)/format.Size/20)) {
			pieces = append(pieces, bytes.Clone(s.Sort(piece)))
		}
		if len(pieces) > 0 {
			sorttest.Equal(t, what+", merged", s.Merge(pieces), want)
		}
	}
}

func TestDuckpart(t *testing.T) {
	for seed := range 800 {
		r := sorttest.Rand(seed)
		n := 1 + r.IntN(400)
		s := sorttest.Pick(r, pattern.All...).Make(r, n)
		want, from := slices.Sorted(slices.Values(s)), r.IntN(n)
		to := from + 1 + r.IntN(n-from)*r.IntN(2)
		start, end := Duckpart(s, from, to, cmp.Compare)
		wantStart, _ := slices.BinarySearch(want, want[from])
		wantEnd, _ := slices.BinarySearch(want, want[to-1]+1)
		slices.Sort(s[:start])
		slices.Sort(s[end:])
		if start != wantStart || end != wantEnd || !slices.Equal(s, want) {
			t.Fatalf("seed %d: got ties [%d, %d), want [%d, %d), or a wrong partition", seed, start, end, wantStart, wantEnd)
		}
	}
}

// The branches within cmp.Compare are mispredicted whatever the sort does; a subtraction has none.
// The default's rivals are the stable sorts whose buffer is no larger.
func BenchmarkSlice(b *testing.B) {
	input := sorttest.Rand(1).Perm(1_000_000)
	for compareName, compare := range map[string]func(a, b int) int{"cmp.Compare": cmp.Compare[int], "subtraction": func(a, b int) int { return a - b }} {
		for _, a := range []Algorithm{"", Frogsort2, Frogsort3, Frogsort6, Squidsort2, Walksort, Jumpsort, "SortStableFunc"} {
			b.Run(compareName+"/"+string(cmp.Or(a, "Slice")), func(b *testing.B) {
				s := slices.Clone(input)
				for b.Loop() {
					if copy(s, input); SliceWith(s, compare, Options{Algorithm: a}) != nil {
						slices.SortStableFunc(s, compare)
					}
				}
			})
		}
	}
}
