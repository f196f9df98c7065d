package stones

// GKnuthsort is Knuthsort with its buffer in gaps between the elements. It merges from even to odd
// positions and back, so distances shrink with the runs, but each pass reads twice the memory.
func GKnuthsort[T any](s []T, compare Compare[T]) {
	pairs := make([][2]T, len(s))
	for i, e := range s {
		pairs[i] = [2]T{e, e}
	}
	gapped(pairs, 0, compare)
	for i := range s {
		s[i] = pairs[i][0]
	}
}

// gapped sorts into one side of the pairs, both of which start as the same.
func gapped[T any](pairs [][2]T, to int, compare Compare[T]) {
	if len(pairs) <= leaf {
		var held [leaf]T
		for i := range pairs {
			held[i] = pairs[i][to]
		}
		insertionSort(held[:len(pairs)], compare)
		for i := range pairs {
			pairs[i][to] = held[i]
		}
		return
	}
	half, from := len(pairs)/2, 1-to
	gapped(pairs[:half], from, compare)
	gapped(pairs[half:], from, compare)
	i, j := 0, half
	for at := range pairs {
		if i == half || j < len(pairs) && compare(pairs[j][from], pairs[i][from]) < 0 {
			pairs[at][to] = pairs[j][from]
			j++
		} else {
			pairs[at][to] = pairs[i][from]
			i++
		}
	}
}
