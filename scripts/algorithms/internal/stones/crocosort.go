package stones

// Crocosort is TKnuthsort with half the extra moves: only the left run is relocated, to the gap beyond the right run.
// The runs have then changed sides, but ties still go to the run that came first.
//
//	AbCd  →  dbCA  →  ACbd
//
// The first half of region is the data, and the second half is the buffer. Crocosort takes no other memory.
func Crocosort[T any](region []T, compare Compare[T]) {
	withLocalBuffers(region, 0, len(region)/2, compare, func(part []T, left, right int) {
		a, c := part[len(part)-left:], part[2*left:][:right]
		copy(a, part[:left])
		// If the right run is the longer, its first element lies where the merge writes last.
		knuthMerge(part[:left+right], a, c, compare)
	})
}
