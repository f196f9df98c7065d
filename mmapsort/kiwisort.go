package mmapsort

import "math/rand/v2"

// kiwisort is Zacksort made stable by a buffer as large as the data. Each level partitions
// from one into the other, filling it from both ends. What comes from the right end is reversed.
//
//	data    AB  →  ab  →  AB
//	buffer  ab     AB     ab
func kiwisort(w worker, _ share, at, n int) { kiwi(w, kiwiBranch{buffer: n}, at, n) }

// A kiwiBranch is what a part inherits.
type kiwiBranch struct {
	// buffer is how far after its place in the data that in the buffer lies.
	buffer             int
	inBuffer, reversed bool
	ties               side
}

// kiwi sorts the n elements that belong at a position in the data.
func kiwi(w worker, b kiwiBranch, at, n int) {
	from, to := at, at+b.buffer
	if b.inBuffer {
		from, to = to, from
	}
	if n <= w.leafSize() {
		pool(w, at, from, n, b.reversed, w.sortLeaf)
		return
	}
	lows := w.partition(partitioning{from: run(from, n), pivot: from + rand.IntN(n), ties: b.ties, lowsAt: to, highsEnd: to + n})
	if lows == finished {
		pool(w, at, from, n, b.reversed, func(int, int) {})
		return
	}
	left := kiwiBranch{b.buffer, !b.inBuffer, b.reversed, !b.ties} // FLIP
	right := kiwiBranch{b.buffer, !b.inBuffer, !b.reversed, !b.ties}
	if w.canFork(min(lows, n-lows)) {
		w.parallel(func(w worker) { kiwi(w, left, at, lows) }, func(w worker) { kiwi(w, right, at+lows, n-lows) })
	} else {
		kiwi(w, left, at, lows)
		kiwi(w, right, at+lows, n-lows)
	}
}

// pool moves a leaf to its place in the result, gives its ties their first order back, and finishes it.
func pool(w worker, at, from, n int, reversed bool, finish func(at, n int)) {
	w.move(at, from, n)
	if reversed {
		w.reverse(at, n)
	}
	finish(at, n)
}
