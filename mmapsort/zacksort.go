package mmapsort

// partitionDIET is that of Zacksort and Zucksort. It first skips ties from the
// side on which they belong. If that is all, the data is finished; if not, the
// partition goes on from there, at the cost of one comparison.
func partitionDIET[T any](s []T, pivot int, ties side, compare func(a, b T) int) int {
	v, i, j := parkPivot(s, pivot, ties)
	for ties == low && i <= j && compare(s[i], v) == 0 {
		i++
	}
	for ties == high && i <= j && compare(s[j], v) == 0 {
		j--
	}
	if i > j {
		return finished
	}
	return splitAround(s, v, i, j, ties, compare)
}

// parkPivot moves the pivot to the end where its ties go, and returns it with the range of the others.
func parkPivot[T any](s []T, pivot int, ties side) (v T, i, j int) {
	last := len(s) - 1
	if ties == low {
		s[0], s[pivot] = s[pivot], s[0]
		return s[0], 1, last
	}
	s[last], s[pivot] = s[pivot], s[last]
	return s[last], 0, last - 1
}

// bound is the least result of a comparison with the pivot that sends an element to the right.
func (ties side) bound() int {
	if ties == low {
		return 1
	}
	return 0
}

// splitAround partitions s[i] … s[j], all ties to one side, and then puts the parked pivot between the parts.
func splitAround[T any](s []T, v T, i, j int, ties side, compare func(a, b T) int) int {
	for bound := ties.bound(); ; i, j = i+1, j-1 {
		for i <= j && compare(s[i], v) < bound {
			i++
		}
		for i < j && compare(s[j], v) >= bound {
			j--
		}
		if i >= j {
			break
		}
		s[i], s[j] = s[j], s[i]
	}
	if ties == low {
		s[0], s[i-1] = s[i-1], s[0]
		return i - 1
	}
	s[len(s)-1], s[i] = s[i], s[len(s)-1]
	return i
}
