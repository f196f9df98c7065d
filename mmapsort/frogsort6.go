package mmapsort

// frogsort6 shares a buffer of p between its branches, one after the other,
// until that is enough for Frogsort2 with the share enough. With half it is Frogsort3.
//
//	ACb  →  AbC  →  ACb
func frogsort6(enough share) func(w worker, p share, at, n int) {
	return func(w worker, p share, at, n int) {
		buffer := p.inner(n)
		if buffer == 0 {
			w.sortLeaf(at, n)
			return
		}
		shareBuffer(w, enough, at, n, buffer)
	}
}

func shareBuffer(w worker, enough share, at, n, buffer int) {
	if enough.inner(n) <= buffer {
		frogsort(w, enough, at, n)
		return
	}
	outer, end := n-buffer, at+n+buffer
	spreadRight(w, enough, at+outer, end, buffer)
	frogRight(w, enough, end, buffer)
	shareBuffer(w, enough, at, outer, buffer)
	w.join(down, at, run(at, outer), run(at+n, buffer))
}
