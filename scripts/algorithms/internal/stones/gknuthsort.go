package stones

// GKnuthsort is Knuthsort with its buffer in gaps between the elements. It merges from even to odd
// positions and back, so distances shrink with the runs, but each pass scans twice the memory.
//
//	ACbd  →  AbCd  →  bAdC  →  AbCd  →  ACbd
//
// The first half of region is the data, and the second half is the buffer. GKnuthsort takes no other memory.
func GKnuthsort[T any](region []T, compare Compare[T]) {
	n := len(region) / 2
	for i := n - 1; i > 0; i-- {
		region[2*i] = region[i]
	}
	sortGapped(region[:2*n], even, compare)
	for i := range n {
		region[i] = region[2*i]
	}
}

// A parity says which of each two positions holds the element; the other is the gap.
type parity = int

const even, odd parity = 0, 1

// sortGapped sorts the elements at the even positions of part into the positions of the parity to.
func sortGapped[T any](part []T, to parity, compare Compare[T]) {
	n := len(part) / 2
	if n <= leaf {
		insertGapped(part, to, compare)
		return
	}
	middle, from := n/2*2, odd-to
	sortGapped(part[:middle], from, compare)
	sortGapped(part[middle:], from, compare)
	mergeGapped(part[to:], part[from:middle], part[middle+from:], compare)
}

// insertGapped is sortGapped for a leaf.
func insertGapped[T any](part []T, to parity, compare Compare[T]) {
	for i := 0; i < len(part); i += 2 {
		element, at := part[i], i+to
		for ; at > to && compare(element, part[at-2]) < 0; at -= 2 {
			part[at] = part[at-2]
		}
		part[at] = element
	}
}

// mergeGapped is knuthMerge over every other position of dst, a and b.
func mergeGapped[T any](dst, a, b []T, compare Compare[T]) {
	i, j := 0, 0
	for {
		if compare(b[j], a[i]) < 0 {
			dst[i+j] = b[j]
			j += 2
			if j >= len(b) {
				break
			}
		} else {
			dst[i+j] = a[i]
			i += 2
			if i >= len(a) {
				break
			}
		}
	}
	for ; i < len(a); i += 2 {
		dst[i+j] = a[i]
	}
	for ; j < len(b); j += 2 {
		dst[i+j] = b[j]
	}
}
