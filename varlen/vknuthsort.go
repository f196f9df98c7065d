package varlen

// knuth is VKnuthsort. It sorts src to the start of dst, and returns that.
// The halves are sorted into spare and merged from there, so no level copies.
// All three have one length; src may be either of the others.
//
//	dst   ab  →  ab  →  AB
//	spare cd     AB     cd
func (k *kernel) knuth(dst, spare, src []byte) []byte {
	cut := k.split(src)
	if cut == 0 {
		return k.sortLeaf(dst, src)
	}
	if k.isPair(src, cut) {
		return k.sortPair(dst, src, cut)
	}
	var a, b []byte
	k.helpers.Fork(k,
		func(k *kernel) { a = k.knuth(spare[:cut], dst[:cut], src[:cut]) },
		func(k *kernel) { b = k.knuth(spare[cut:], dst[cut:], src[cut:]) })
	return k.mergeUp(dst, a, b)
}
