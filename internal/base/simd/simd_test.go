package simd

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// draw returns values of the sorter's range; few of them, the extremes included, if tied.
func draw[T Int](r *rand.Rand, s *Sorter[T], n int, tied bool) []T {
	data := make([]T, n)
	for i := range data {
		data[i] = T(r.Uint64())
		if n%2 == 1 { // of all magnitudes, so that a few buckets take most
			data[i] >>= r.IntN(64)
		}
		if tied {
			data[i] = []T{s.least, s.least + 1, 5, s.most - 1, s.most}[r.IntN(5)]
		}
		if s.least == 0 {
			data[i] &= s.most - 1
		}
	}
	return data
}

func checkSorter[T Int](t *testing.T, s *Sorter[T], rounds int) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 2))
	for round := range rounds {
		n := round
		if round > 600 {
			n = r.IntN(5000)
		}
		data := draw(r, s, n, round%3 == 0)
		want := slices.Sorted(slices.Values(data))
		cut := r.IntN(n + 1)
		a, b := slices.Sorted(slices.Values(data[:cut])), slices.Sorted(slices.Values(data[cut:]))
		for name, run := range map[string]func(dst []T){
			"Sort":      func(dst []T) { copy(dst, data); s.Sort(dst) },
			"MergeUp":   func(dst []T) { copy(dst[cut:], b); s.MergeUp(dst, a, dst[cut:]) },
			"MergeDown": func(dst []T) { copy(dst, a); s.MergeDown(dst, dst[:cut], b) },
		} {
			fenced := slices.Repeat([]T{77}, n+2*maxBlock)
			run(fenced[maxBlock : maxBlock+n])
			fence := slices.Repeat([]T{77}, maxBlock)
			if !slices.Equal(fenced, slices.Concat(fence, want, fence)) {
				t.Fatalf("%s of %d+%d elements is wrong", name, cut, n-cut)
			}
		}
	}
}

func with[T Int](s *Sorter[T], n *networks) *Sorter[T] {
	s.networks = n
	return s
}

func TestChosenAndPortableNetworks(t *testing.T) {
	checkSorter(t, New[int64](), 700)
	checkSorter(t, New[int32](), 700)
	checkSorter(t, NewInt62(), 700)
	checkSorter(t, with(New[int64](), portable[int64]()), 700)
	checkSorter(t, with(New[int32](), portable[int32]()), 700)
}

func TestAppendEnds(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for n := range 500 {
		data, want := make([]byte, n*(1+n%7/6*30)), []uint32{7}
		for i := range data {
			if data[i] = byte(r.IntN(1 + n%40)); data[i] == 0 {
				want = append(want, uint32(i+1))
			}
		}
		if got := AppendEnds([]uint32{7}, data, 0); !slices.Equal(got, want) {
			t.Fatalf("ends of %v: got %v, want %v", data, got, want)
		}
	}
}

func checkCode[T Int](t *testing.T) {
	r, s := rand.New(rand.NewPCG(5, 6)), New[T]()
	for n := range 40 {
		code := Code[T]{T(r.Uint64()), T(r.Uint64()) & s.most, T(r.Uint64())}
		data, got, want := draw(r, s, n, false), make([]T, n), make([]T, n)
		code.Apply(got, data)
		code.applyToEach(want, data)
		if !slices.Equal(got, want) {
			t.Fatalf("%v of %v: got %v, want %v", code, data, got, want)
		}
		if code.Inverse().Apply(got, got); !slices.Equal(got, data) {
			t.Fatalf("the inverse of %v does not undo it", code)
		}
	}
}

func TestCode(t *testing.T) {
	checkCode[int32](t)
	checkCode[int64](t)
}

func benchmarkSort[T Int](b *testing.B, name string, s *Sorter[T]) {
	const total = 1 << 20 // so many that the processor cannot learn the branches
	for _, n := range []int{12, 50, 1000, 32 << 10, total} {
		b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
			source, data := draw(rand.New(rand.NewPCG(1, 1)), s, total, false), make([]T, n)
			for at := 0; b.Loop(); at = (at + n) % (total - n + 1) {
				copy(data, source[at:])
				s.Sort(data)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/element")
		})
	}
}

func BenchmarkSort(b *testing.B) {
	benchmarkSort(b, "int64", New[int64]())
	benchmarkSort(b, "int62", NewInt62())
	benchmarkSort(b, "int32", New[int32]())
	benchmarkSort(b, "portable", with(New[int64](), portable[int64]()))
}
