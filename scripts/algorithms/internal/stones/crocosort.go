package stones

// Crocosort is TKnuthsort with half the extra moves: only the left run is relocated, to the gap beyond the right one.
//
//	AbCd  →  dbCA  →  ACbd
func Crocosort[T any](s []T, compare Compare[T]) {
	withLocalBuffers(s, compare, func(region []T, left, right int) {
		b := region[2*left:][:right]
		if left > right { // the gap is one too short
			b = region[left+right:][:right]
			copy(b, region[2*left:])
		}
		a := region[len(region)-left:]
		copy(a, region[:left])
		knuthMerge(region[:left+right], a, b, compare)
	})
}
