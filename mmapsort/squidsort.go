package mmapsort

// squidsort is Frogsort with Octosort's lazy direction: branches that continue
// each other, rising or falling, are moved together without a merge.
func squidsort(w worker, p share, at, n int) {
	spreadLeft(w, p, at, at, n)
	ascending(w, squidLeft(w, p, at, n))
}

func squidLeft(w worker, p share, at, n int) span {
	if p.isLeaf(w, n) {
		return lazyLeaf(w, at, n)
	}
	inner := p.inner(n)
	a, c := both(w, p,
		squidLeft, at, n-inner,
		squidRight, at+n+inner, inner)
	if whole, ok := continued(w, a, c); ok {
		w.move(a.end(), c.at, inner)
		return span{at, n, whole.mirrored}
	}
	return w.join(down, at, ascending(w, a), ascending(w, c))
}

func squidRight(w worker, p share, end, n int) span {
	if p.isLeaf(w, n) {
		return lazyLeaf(w, end-n, n)
	}
	inner := p.inner(n)
	c, a := both(w, p,
		squidRight, end, n-inner,
		squidLeft, end-n-inner, inner)
	if whole, ok := continued(w, a, c); ok {
		w.move(end-n, a.at, inner)
		return span{end - n, n, whole.mirrored}
	}
	return w.join(up, end-n, ascending(w, a), ascending(w, c))
}
