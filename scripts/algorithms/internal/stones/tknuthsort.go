package stones

// TKnuthsort keeps a buffer beside each run, and merges the buffers along with the data.
// Before each merge it transports both runs to the right, so every element moves twice a level.
//
//	AbCd  →  bdAC  →  ACbd
//
// The first half of region is the data, and the second half is the buffer. TKnuthsort takes no other memory.
func TKnuthsort[T any](region []T, compare Compare[T]) {
	withLocalBuffers(region, 0, len(region)/2, compare, func(part []T, left, right int) {
		n := left + right
		a, c := part[n:n+left], part[n+left:]
		copy(c, part[2*left:])
		copy(a, part[:left])
		knuthMerge(part[:n], a, c, compare)
	})
}

// A localJoin merges the two runs of part to the start of part. The runs have left and right elements,
// and a buffer of the same size follows each. The left run is never the longer.
type localJoin[T any] func(part []T, left, right int)

// withLocalBuffers sorts region[from:to] into the first half of region[2*from:2*to].
// Elements spread rightwards, so the right branch goes first and overwrites nothing that is still unsorted.
func withLocalBuffers[T any](region []T, from, to int, compare Compare[T], join localJoin[T]) {
	n, part := to-from, region[2*from:2*to]
	if n <= leaf {
		copy(part, region[from:to])
		insertionSort(part[:n], compare)
		return
	}
	middle := from + n/2
	withLocalBuffers(region, middle, to, compare, join)
	withLocalBuffers(region, from, middle, compare, join)
	join(part, middle-from, to-middle)
}
