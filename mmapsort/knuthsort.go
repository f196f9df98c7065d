package mmapsort

// knuthsort is the baseline: a merge sort that alternates between the data and
// a buffer as large, so that no level copies.
func knuthsort(w worker, _ share, at, n int) { knuthInto(w, at, at+n, at, n) }

// knuthInto sorts the n elements at from, which is to or spare, into to.
func knuthInto(w worker, to, spare, from, n int) {
	if n <= w.leafSize() {
		w.move(to, from, n)
		w.sortLeaf(to, n)
		return
	}
	m := n / 2
	w.both(n,
		func(w worker) { knuthInto(w, spare, to, from, m) },
		func(w worker) { knuthInto(w, spare+m, to+m, from+m, n-m) })
	w.join(up, to, run(spare, m), run(spare+m, n-m))
}
