package varlen

// frogLeft and frogRight are VFrogsort1. Each sorts the n bytes at its edge of
// a region of n+n/2 bytes, and returns them, at that edge.
//
// The smaller part jumps to the far edge. Both parts are sorted outwards, which
// leaves their buffers side by side in the middle, and the merge starts there.

// ACb  →  AbC  →  ACb
func (k *kernel) frogLeft(region []byte, n int) []byte {
	cut := k.split(region[:n])
	if cut == 0 {
		return k.sortLeaf(region[:n], region[:n])
	}
	near, far := max(cut, n-cut), min(cut, n-cut)
	swapped := near != cut
	if swapped {
		copy(region[len(region)-far:], region[:cut])
		copy(region, region[cut:n])
	} else {
		copy(region[len(region)-far:], region[cut:n])
	}
	a, c := k.sortOutwards(region, near, far)
	dst := region[:len(a)+len(c)]
	if swapped {
		a, c = c, a
	}
	return k.mergeDown(dst, a, c)
}

// bAC  →  AbC  →  bAC
func (k *kernel) frogRight(region []byte, n int) []byte {
	data := region[len(region)-n:]
	cut := k.split(data)
	if cut == 0 {
		return alignRight(data, k.sortLeaf(data, data))
	}
	near, far := max(cut, n-cut), min(cut, n-cut)
	swapped := far != cut
	if swapped {
		copy(region, data[cut:])
		copy(region[len(region)-near:], data[:cut])
	} else {
		copy(region, data[:cut])
	}
	a, c := k.sortOutwards(region, far, near)
	dst := region[len(region)-len(a)-len(c):]
	if swapped {
		a, c = c, a
	}
	return alignRight(dst, k.mergeUp(dst, a, c))
}

func (k *kernel) sortOutwards(region []byte, left, right int) (a, c []byte) {
	k.helpers.Fork(k,
		func(k *kernel) { a = k.frogLeft(region[:left+left/2], left) },
		func(k *kernel) { c = k.frogRight(region[len(region)-right-right/2:], right) })
	return a, c
}

// alignRight closes the gap that dropped duplicates leave after the data at the start of space.
func alignRight(space, data []byte) []byte {
	if len(data) < len(space) {
		copy(space[len(space)-len(data):], data)
	}
	return space[len(space)-len(data):]
}
