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
func frogLeft(w worker, p share, at, n int) span {
	if p.isLeaf(w, n) {
		return w.sorted(at, n)
	}
	inner := p.inner(n)
	a, c := both(w, p,
		frogLeft, at, n-inner,
		frogRight, at+n+inner, inner)
	return w.join(down, at, a, c)
}

// frogRight sorts the leaves of a region to its right edge, end.
//
//	AbdC  →  bdAC
func frogRight(w worker, p share, end, n int) span {
	if p.isLeaf(w, n) {
		return w.sorted(end-n, n)
	}
	inner := p.inner(n)
	c, a := both(w, p,
		frogRight, end, n-inner,
		frogLeft, end-n-inner, inner)
	return w.join(up, end-n, a, c)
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

// frogsortFrom is frogsort for n elements that lie outside the region. Where the spreading would move a leaf to its
// place, sortLeaf sorts it there instead, which saves copying the elements into the region and through it.
func frogsortFrom(k kernel, p share, n int, sortLeaf func(to, from, n int)) {
	frogsort(worker{kernel: fromOutside{k, sortLeaf}}, p, 0, n)
}

// fromOutside relies on two facts: on one thread frogsort moves nothing but its leaves, and each of those once.
type fromOutside struct {
	kernel
	sortLeafTo func(to, from, n int)
}

func (k fromOutside) move(to, from, n int) { k.sortLeafTo(to, from, n) }

func (fromOutside) sortLeaf(int, int) {}
