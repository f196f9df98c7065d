package mmapsort

import "math/rand/v2"

// swansort is Kiwisort with the buffer partitioned too: each part has its own beside it, so elements
// travel less far as the parts shrink. The low part goes to the left edge of the region and the high part
// to the right. The one that stays at the data's edge keeps its order, and the one that crosses is reversed.
//
//	ACbd  →  AbdC          bdAC  →  AbdC
func swansort(w worker, _ share, at, n int) { swan(w, swanPart{result: at, region: at, n: n}) }

// A swanPart is n elements at one edge of a region of twice as many.
type swanPart struct {
	result, region, n int
	atRight, reversed bool
	ties              side
}

// swan goes from left to right, so each leaf finds its place in the result free.
func swan(w worker, p swanPart) {
	data := span{at: p.region, n: p.n, mirrored: p.atRight} // it is read from its edge
	if p.atRight {
		data.at += p.n
	}
	if p.n <= w.leafSize() {
		pool(w, p.result, data.at, p.n, p.reversed, w.sortLeaf)
		return
	}
	lows := w.partition(partitioning{from: data, pivot: data.at + rand.IntN(p.n), ties: p.ties, lowsAt: p.region, highsEnd: p.region + 2*p.n})
	if lows == finished {
		pool(w, p.result, data.at, p.n, p.reversed, func(int, int) {})
		return
	}
	swan(w, swanPart{result: p.result, region: p.region, n: lows, reversed: p.reversed != p.atRight, ties: !p.ties})
	swan(w, swanPart{result: p.result + lows, region: p.region + 2*lows, n: p.n - lows, atRight: true, reversed: p.reversed == p.atRight, ties: !p.ties})
}
