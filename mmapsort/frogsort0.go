package mmapsort

// frogsort0 splits and merges triplets AbC of two leaves around a leaf of
// buffer, so its setup is a plain loop. The elements short of a triplet join last.
func frogsort0(w worker, _ share, at, n int) {
	size := w.leafSize()
	triplets := n / (2 * size)
	if triplets == 0 {
		frogsort(w, half, at, n)
		return
	}
	odd := n - 2*size*triplets
	for i := 2*triplets - 1; i > 0; i-- {
		w.move(at+odd+(i+(i+1)/2)*size, at+odd+i*size, size)
	}
	tripletsLeft(w, size, at+odd, n-odd)
	prepend(w, at, odd, n, at+n)
}

// tripletsLeft and tripletsRight sort n elements in leaves of the given size. An odd triplet goes to the outer side.
func tripletsLeft(w worker, size, at, n int) span {
	if n == size {
		return w.sorted(at, n)
	}
	inner := max(n/(4*size)*2*size, size)
	a, c := both(w, size,
		tripletsLeft, at, n-inner,
		tripletsRight, at+n+n/2, inner)
	return w.join(down, at, a, c)
}

func tripletsRight(w worker, size, end, n int) span {
	if n == size {
		return w.sorted(end-n, n)
	}
	inner := max(n/(4*size)*2*size, size)
	c, a := both(w, size,
		tripletsRight, end, n-inner,
		tripletsLeft, end-n-n/2, inner)
	return w.join(up, end-n, a, c)
}

// prepend sorts the first few of n elements into the others, which are sorted.
func prepend(w worker, at, few, n, buffer int) {
	if few > 0 {
		knuthInto(w, offsets{spare: buffer - at}, at, few)
		w.move(buffer, at, few)
		w.join(up, at, run(buffer, few), run(at+few, n-few))
	}
}
