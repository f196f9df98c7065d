package plan

import (
	"slices"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/varlen"
)

func plainLines(p Plan) Grain {
	return p.Grain(layout.Lines('\n'), order.Bytes(), Density{bytes: 4000, records: 100})
}

func TestPlansKeepWithinTheBudget(t *testing.T) {
	r := sorttest.Rand(1)
	for range 5000 {
		n := Needs{Budget: 4<<20 + r.Int64N(1<<(20+r.IntN(20))), Threads: 1 + r.IntN(300), Size: r.Int64N(1 << (1 + r.IntN(50))), Final: r.IntN(2) == 0}
		p := For(n)
		chunk := p.ChunkSize(r.Int64N(n.Size+1), plainLines(p))
		each := int64(2*chunk + p.Lines.Buffer(chunk) + leafMemory*p.LeafBytes)
		if chunk < 1 || p.Threads < 1 || p.Threads > n.Threads || p.Capacity+int64(p.Threads)*each > n.Budget {
			t.Fatalf("%+v, with chunks of %d", p, chunk)
		}
	}
}

func TestMemoryChoosesTheAlgorithm(t *testing.T) {
	for budget, want := range map[int64]varlen.Algorithm{32 << 20: varlen.VFrogsort1, 8 << 30: varlen.VKnuthsort} {
		p := For(Needs{Budget: budget, Threads: 2, Size: 200e6, Final: true})
		if chunk := p.ChunkSize(0, plainLines(p)); p.Lines != want || chunk <= p.LeafBytes {
			t.Errorf("a budget of %d: %s over chunks of %d and leaves of %d; want %s, with merges", budget, p.Lines, chunk, p.LeafBytes, want)
		}
	}
}

func TestWorkDividesFor64Threads(t *testing.T) {
	const size = 200e6
	p := For(Needs{Budget: 8 << 30, Threads: 64, Size: size, Final: true})
	g := plainLines(p)
	if chunks, slices := size/p.ChunkSize(0, g), size/g.Slice; p.Threads != 64 || min(chunks, slices) < 3*64 {
		t.Errorf("%d threads share %d chunks and %d slices", p.Threads, chunks, slices)
	}
}

func TestReservedMemoryComesOutOfTheBudget(t *testing.T) {
	m := Machine{Available: func() int64 { return 1000e6 }, Processors: func() int { return 2 }}
	for l, want := range map[*Limits]int64{
		{}: 500e6, {Reserved: 400e6}: 300e6, {Memory: 300e6, Reserved: 100e6}: 200e6 - mostOverhead, {Memory: 9000e6, Reserved: 200e6}: 600e6,
	} {
		if got := m.Needs(*l, 1<<40, true).Budget; got != want {
			t.Errorf("%+v: got %d, want %d", l, got, want)
		}
	}
}

func TestLongRecordsGetFewerThreadsAndRuns(t *testing.T) {
	const megabyte = 1 << 20
	p := For(Needs{Budget: 16 * megabyte, Threads: 4, Size: 1 << 30})
	for length, want := range map[int]int{0: 4, 1000: 4, megabyte: 2, 100 * megabyte: 1} {
		if got := p.ForRecord(length).Threads; got != want {
			t.Errorf("records of %d bytes: %d threads, want %d", length, got, want)
		}
	}
	for _, c := range []struct {
		windows []int
		want    int
	}{
		{nil, p.FanIn},
		{append(make([]int, 500), 5*megabyte), p.FanIn},
		{slices.Repeat([]int{megabyte}, 500), 10},
		{[]int{0, 100 * megabyte, 0}, 2},
	} {
		if got := p.FanInFor(c.windows); got != c.want {
			t.Errorf("%d runs: a fan-in of %d, want %d", len(c.windows), got, c.want)
		}
	}
}
