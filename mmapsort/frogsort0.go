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
	tripletsLeft(w, at+odd, triplets)
	prepend(w, at, odd, n, at+n)
}

// An odd triplet goes to the outer side.
func tripletsLeft(w worker, at, triplets int) {
	size := w.leafSize()
	n, inner := 2*size*triplets, max(2*size*(triplets/2), size)
	end := at + n + n/2
	if triplets == 1 {
		w.sortLeaf(at, size)
		w.sortLeaf(end-size, size)
	} else {
		w.both(n,
			func(w worker) { tripletsLeft(w, at, triplets-triplets/2) },
			func(w worker) { tripletsRight(w, end, triplets/2) })
	}
	w.join(down, at, run(at, n-inner), run(end-inner, inner))
}

func tripletsRight(w worker, end, triplets int) {
	size := w.leafSize()
	n, inner := 2*size*triplets, max(2*size*(triplets/2), size)
	at := end - n - n/2
	if triplets == 1 {
		w.sortLeaf(end-size, size)
		w.sortLeaf(at, size)
	} else {
		w.both(n,
			func(w worker) { tripletsRight(w, end, triplets-triplets/2) },
			func(w worker) { tripletsLeft(w, at, triplets/2) })
	}
	w.join(up, end-n, run(at, inner), run(end-n+inner, n-inner))
}

// prepend sorts the first few of n elements into the others, which are sorted.
func prepend(w worker, at, few, n, buffer int) {
	if few > 0 {
		knuthInto(w, at, buffer, at, few)
		w.move(buffer, at, few)
		w.join(up, at, run(buffer, few), run(at+few, n-few))
	}
}
