package mmapsort

// geckosort is Frogsort1 with its right branches mirrored: they ascend from
// the right. Each merge takes the largest elements, at the inner ends, first.
func geckosort(w worker, p share, at, n int) {
	spreadLeft(w, p, at, at, n)
	geckoLeft(w, p, at, n)
}

// / b \  →  / b
func geckoLeft(w worker, p share, at, n int) {
	if p.isLeaf(w, n) {
		w.sortLeaf(at, n)
		return
	}
	inner := p.inner(n)
	w.both(n,
		func(w worker) { geckoLeft(w, p, at, n-inner) },
		func(w worker) { geckoRight(w, p, at+n+inner, inner) })
	w.merge(down, span{at, n, false}, span{at, n - inner, false}, span{at + n, inner, true})
}

// / b \  →  b \
func geckoRight(w worker, p share, end, n int) {
	if p.isLeaf(w, n) {
		w.sortLeaf(end-n, n)
		w.reverse(end-n, n)
		return
	}
	inner := p.inner(n)
	w.both(n,
		func(w worker) { geckoRight(w, p, end, n-inner) },
		func(w worker) { geckoLeft(w, p, end-n-inner, inner) })
	w.merge(down, span{end - n, n, true}, span{end - n - inner, inner, false}, span{end - n + inner, n - inner, true})
}
