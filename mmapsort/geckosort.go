package mmapsort

// geckosort is Frogsort1 with its right branches mirrored: they ascend from
// the right. Each merge takes the largest elements, at the inner ends, first.
func geckosort(w worker, p share, at, n int) {
	spreadLeft(w, p, at, at, n)
	geckoLeft(w, p, at, n)
}

// / b \  →  / b
func geckoLeft(w worker, p share, at, n int) span {
	if p.isLeaf(w, n) {
		return w.sorted(at, n)
	}
	inner, whole := p.inner(n), span{at, n, false}
	a, c := both(w, p,
		geckoLeft, at, n-inner,
		geckoRight, at+n+inner, inner)
	w.merge(down, whole, a, c)
	return whole
}

// / b \  →  b \
func geckoRight(w worker, p share, end, n int) span {
	inner, whole := p.inner(n), span{end - n, n, true}
	if p.isLeaf(w, n) {
		w.sortLeaf(end-n, n)
		w.reverse(end-n, n)
		return whole
	}
	c, a := both(w, p,
		geckoRight, end, n-inner,
		geckoLeft, end-n-inner, inner)
	w.merge(down, whole, a, c)
	return whole
}
