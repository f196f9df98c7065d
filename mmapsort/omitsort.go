package mmapsort

// omitsort is Knuthsort without a fixed schedule: each branch says whether it
// ended in the data or in the buffer, so merges that would change nothing are omitted.
func omitsort(w worker, _ share, at, n int) { w.move(at, omit(w, n, at, n).at, n) }

// omit sorts n elements whose buffer lies the given distance after them.
func omit(w worker, distance, at, n int) span {
	if n <= w.leafSize() {
		return w.sorted(at, n)
	}
	a, b := both(w, distance,
		omit, at, n/2,
		omit, at+n/2, n-n/2)
	return mergeUnlessOrdered(w, at, at+distance, a, b, false)
}

// mergeUnlessOrdered makes one run of two halves that each lie at at or at buffer.
func mergeUnlessOrdered(w worker, at, buffer int, a, b span, mayFall bool) span {
	if a.end() != b.at {
		w.move(at, a.at, a.n)
		w.move(at+a.n, b.at, b.n)
		a.at = at
		b.at = at + a.n
	}
	if whole, ok := continued(w, a, b); ok && (mayFall || !whole.mirrored) {
		return whole
	}
	return w.join(up, at+buffer-a.at, ascending(w, a), ascending(w, b))
}
