package stones

// TKnuthsort keeps a buffer beside each run, and merges the buffers with the data. It transports both runs to the right first.
//
//	AbCd  →  bdAC  →  ACbd
func TKnuthsort[T any](s []T, compare Compare[T]) {
	withLocalBuffers(s, compare, func(region []T, left, right int) {
		n := left + right
		copy(region[n+left:], region[2*left:][:right])
		copy(region[n:], region[:left])
		knuthMerge(region[:n], region[n:n+left], region[n+left:], compare)
	})
}

// withLocalBuffers sorts in a region of twice the size. join gets a part of that with two runs, each
// followed by a buffer of its own size, and must merge them to its start. The left is no shorter.
func withLocalBuffers[T any](s []T, compare Compare[T], join func(region []T, left, right int)) {
	var sort func(region, src []T)
	sort = func(region, src []T) {
		if len(src) <= leaf {
			insertionSort(region[:copy(region, src)], compare)
			return
		}
		left := (len(src) + 1) / 2
		sort(region[:2*left], src[:left])
		sort(region[2*left:], src[left:])
		join(region, left, len(src)-left)
	}
	region := make([]T, 2*len(s))
	sort(region, s)
	copy(s, region)
}
