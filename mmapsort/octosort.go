package mmapsort

// octosort is Omitsort that lets the data choose the direction too. Descending
// stretches stay as they are, as mirrored runs, until a merge needs them ascending.
func octosort(w worker, _ share, at, n int) { w.move(at, ascending(w, octo(w, n, at, n)).at, n) }

func octo(w worker, distance, at, n int) span {
	if n <= w.leafSize() {
		return lazyLeaf(w, at, n)
	}
	a, b := both(w, distance,
		octo, at, n/2,
		octo, at+n/2, n-n/2)
	return mergeUnlessOrdered(w, at, at+distance, a, b, true)
}

// lazyLeaf leaves a strictly descending leaf alone; with ties, reversing it later would not be stable.
func lazyLeaf(w worker, at, n int) span {
	i := 1
	for i < n && w.less(at+i, at+i-1) {
		i++
	}
	if i < n {
		w.sortLeaf(at, n)
	}
	return span{at, n, i == n}
}

// continued returns a and b as one span if b simply continues a. One element runs in either direction.
func continued(w worker, a, b span) (whole span, ok bool) {
	falls := w.less(b.at, a.end()-1)
	return span{a.at, a.n + b.n, falls}, (a.n == 1 || a.mirrored == falls) && (b.n == 1 || b.mirrored == falls)
}

func ascending(w worker, s span) span {
	if s.mirrored {
		w.reverse(s.at, s.n)
	}
	return run(s.at, s.n)
}
