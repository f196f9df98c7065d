package job

import (
	"testing"

	"gsort/internal/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/varlen"
)

func plainLines(p plan) grain {
	return p.grain(layout.Lines('\n'), order.Bytes(), density{bytes: 4000, records: 100})
}

func TestPlansKeepWithinTheBudget(t *testing.T) {
	r := sorttest.Rand(1)
	for range 5000 {
		n := needs{budget: 4<<20 + r.Int64N(1<<(20+r.IntN(20))), threads: 1 + r.IntN(300), size: r.Int64N(1 << (1 + r.IntN(50))), final: r.IntN(2) == 0}
		p := planFor(n)
		chunk := p.chunkSize(r.Int64N(n.size+1), plainLines(p))
		each := int64(2*chunk + p.lines.Buffer(chunk) + leafMemory*p.leafBytes)
		if chunk < 1 || p.threads < 1 || p.threads > n.threads || p.capacity+int64(p.threads)*each > n.budget {
			t.Fatalf("%+v, with chunks of %d", p, chunk)
		}
	}
}

func TestMemoryChoosesTheAlgorithm(t *testing.T) {
	for budget, want := range map[int64]varlen.Algorithm{32 << 20: varlen.VFrogsort1, 8 << 30: varlen.VKnuthsort} {
		p := planFor(needs{budget: budget, threads: 2, size: 200e6, final: true})
		if chunk := p.chunkSize(0, plainLines(p)); p.lines != want || chunk <= p.leafBytes {
			t.Errorf("a budget of %d: %s over chunks of %d and leaves of %d; want %s, with merges", budget, p.lines, chunk, p.leafBytes, want)
		}
	}
}

func TestWorkDividesFor64Threads(t *testing.T) {
	const size = 200e6
	p := planFor(needs{budget: 8 << 30, threads: 64, size: size, final: true})
	g := plainLines(p)
	if chunks, slices := size/p.chunkSize(0, g), size/g.leaf; p.threads != 64 || min(chunks, slices) < 3*64 {
		t.Errorf("%d threads share %d chunks and %d slices", p.threads, chunks, slices)
	}
}
