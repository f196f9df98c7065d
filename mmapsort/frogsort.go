package mmapsort

// A share is the part of the data that goes to the inner branch of each split.
// It is also the size of the buffer. It is at most a half.
type share struct{ parts, of int }

var half = share{1, 2}

func (p share) inner(n int) int { return n/p.of*p.parts + n%p.of*p.parts/p.of }

// isLeaf tells whether n elements are not to be split.
func (p share) isLeaf(w worker, n int) bool { return n <= w.leafSize() || p.inner(n) == 0 }

// frogsort is Frogsort2, and for half Frogsort1. It sorts the n elements at at,
// which p.inner(n) positions of buffer follow.
func frogsort(w worker, p share, at, n int) {
	spreadLeft(w, p, at, at, n)
	frogLeft(w, p, at, n)
}

// frogLeft sorts the leaves of a region to its left edge, at. The branches sort
// outwards, which leaves their buffers side by side, and the merge starts there.
//
//	AbdC  →  ACbd
func frogLeft(w worker, p share, at, n int) {
	if p.isLeaf(w, n) {
		w.sortLeaf(at, n)
		return
	}
	inner := p.inner(n)
	w.both(n,
		func(w worker) { frogLeft(w, p, at, n-inner) },
		func(w worker) { frogRight(w, p, at+n+inner, inner) })
	w.join(down, at, run(at, n-inner), run(at+n, inner))
}

// frogRight sorts the leaves of a region to its right edge, end.
//
//	AbdC  →  bdAC
func frogRight(w worker, p share, end, n int) {
	if p.isLeaf(w, n) {
		w.sortLeaf(end-n, n)
		return
	}
	inner := p.inner(n)
	w.both(n,
		func(w worker) { frogRight(w, p, end, n-inner) },
		func(w worker) { frogLeft(w, p, end-n-inner, inner) })
	w.join(up, end-n, run(end-n-inner, inner), run(end-n+inner, n-inner))
}

// spreadLeft and spreadRight move the n elements at from to where frogLeft and
// frogRight expect their leaves. Everything moves rightwards, so the right goes first.
func spreadLeft(w worker, p share, from, at, n int) {
	if p.isLeaf(w, n) {
		w.move(at, from, n)
		return
	}
	inner := p.inner(n)
	spreadRight(w, p, from+n-inner, at+n+inner, inner)
	spreadLeft(w, p, from, at, n-inner)
}

func spreadRight(w worker, p share, from, end, n int) {
	if p.isLeaf(w, n) {
		w.move(end-n, from, n)
		return
	}
	inner := p.inner(n)
	spreadRight(w, p, from+inner, end, n-inner)
	spreadLeft(w, p, from, end-n-inner, inner)
}
