package mmapsort

// knuthsort is the baseline: a merge sort that alternates between the data and
// a buffer as large, so that no level copies.
func knuthsort(w worker, _ share, at, n int) { knuthInto(w, offsets{spare: n}, at, n) }

// offsets say how far from a result its spare space lies, and its input, which is in one of the two.
type offsets struct{ spare, input int }

// knuthInto sorts n elements to the position to.
func knuthInto(w worker, o offsets, to, n int) span {
	if n <= w.leafSize() {
		w.move(to, to+o.input, n)
		return w.sorted(to, n)
	}
	a, b := both(w, offsets{-o.spare, o.input - o.spare},
		knuthInto, to+o.spare, n/2,
		knuthInto, to+o.spare+n/2, n-n/2)
	return w.join(up, to, a, b)
}
