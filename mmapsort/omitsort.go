package mmapsort

// omitsort is Knuthsort without a fixed schedule: each branch says whether it
// ended in the data or in the buffer, so merges that would change nothing are omitted.
func omitsort(w worker, _ share, at, n int) { w.move(at, omit(w, at, at+n, n).at, n) }

func omit(w worker, at, buffer, n int) span {
	if n <= w.leafSize() {
		w.sortLeaf(at, n)
		return run(at, n)
	}
	var a, b span
	w.both(n,
		func(w worker) { a = omit(w, at, buffer, n/2) },
		func(w worker) { b = omit(w, at+n/2, buffer+n/2, n-n/2) })
	return mergeUnlessOrdered(w, at, buffer, a, b, false)
}

// mergeUnlessOrdered makes one run of two halves that each lie at at or at buffer.
func mergeUnlessOrdered(w worker, at, buffer int, a, b span, mayFall bool) span {
	if a.end() != b.at {
		w.move(at, a.at, a.n)
		w.move(at+a.n, b.at, b.n)
		a.at, b.at = at, at+a.n
	}
	if whole, ok := continued(w, a, b); ok && (mayFall || !whole.mirrored) {
		return whole
	}
	to := at + buffer - a.at
	w.join(up, to, ascending(w, a), ascending(w, b))
	return run(to, a.n+b.n)
}
