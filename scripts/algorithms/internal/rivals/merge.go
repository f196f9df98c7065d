package rivals

// longStreak is Timsort's MIN_GALLOP: galloping pays only if it passes over at least this many elements.
const longStreak = 7

// merge merges two neighbouring runs. The elements at both ends that are in place already stay there,
// and the shorter of what remains is copied to the buffer.
func (s *sorter[T]) merge(left, right run) run {
	a, b := s.data[left.from:left.to], s.data[right.from:right.to]
	a = a[s.gallopUp(a, b[0], tiesBefore):]
	if len(a) == 0 {
		return run{left.from, right.to}
	}
	b = b[:s.gallopDown(b, a[len(a)-1], tiesAfter)]
	if s.buffer == nil {
		s.buffer = make([]T, len(s.data)/2)
	}
	dst := s.data[left.to-len(a) : right.from+len(b)]
	if len(a) <= len(b) {
		s.mergeUp(dst, s.buffer[:copy(s.buffer, a)], b)
	} else {
		s.mergeDown(dst, a, s.buffer[:copy(s.buffer, b)])
	}
	return run{left.from, right.to}
}

// mergeUp merges a and b into dst, smallest first. b is the end of dst.
func (s *sorter[T]) mergeUp(dst, a, b []T) {
	compare := s.compare
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		// One element at a time, until one run wins often enough in a row.
		for winsA, winsB, enough := 0, 0, s.gallopAfter; ; {
			if compare(b[j], a[i]) < 0 {
				dst[i+j] = b[j]
				j++
				winsA, winsB = 0, winsB+1
				if j == len(b) || winsB == enough {
					break
				}
			} else {
				dst[i+j] = a[i]
				i++
				winsA, winsB = winsA+1, 0
				if i == len(a) || winsA == enough {
					break
				}
			}
		}
		// Whole stretches at a time, while they are long. The element that ends a stretch needs no further comparison.
		for galloping := true; galloping && i < len(a) && j < len(b); {
			fromA := s.gallopUp(a[i:], b[j], tiesBefore)
			i += copy(dst[i+j:], a[i:i+fromA])
			dst[i+j] = b[j]
			j++
			if i == len(a) || j == len(b) {
				break
			}
			fromB := s.gallopUp(b[j:], a[i], tiesAfter)
			j += copy(dst[i+j:], b[j:j+fromB])
			dst[i+j] = a[i]
			i++
			galloping = s.keepsGalloping(fromA, fromB)
		}
	}
	copy(dst[i+j:], a[i:]) // what is left of b is in place
}

// mergeDown mirrors mergeUp: it merges largest first, and a is the start of dst.
func (s *sorter[T]) mergeDown(dst, a, b []T) {
	compare := s.compare
	i, j := len(a), len(b)
	for i > 0 && j > 0 {
		for winsA, winsB, enough := 0, 0, s.gallopAfter; ; {
			if compare(b[j-1], a[i-1]) < 0 {
				i--
				dst[i+j] = a[i]
				winsA, winsB = winsA+1, 0
				if i == 0 || winsA == enough {
					break
				}
			} else {
				j--
				dst[i+j] = b[j]
				winsA, winsB = 0, winsB+1
				if j == 0 || winsB == enough {
					break
				}
			}
		}
		for galloping := true; galloping && i > 0 && j > 0; {
			keptA := s.gallopDown(a[:i], b[j-1], tiesBefore)
			fromA := copy(dst[keptA+j:], a[keptA:i])
			i = keptA
			j--
			dst[i+j] = b[j]
			if i == 0 || j == 0 {
				break
			}
			keptB := s.gallopDown(b[:j], a[i-1], tiesAfter)
			fromB := copy(dst[i+keptB:], b[keptB:j])
			j = keptB
			i--
			dst[i+j] = a[i]
			galloping = s.keepsGalloping(fromA, fromB)
		}
	}
	copy(dst, b[:j])
}

// keepsGalloping tells whether either stretch was long, and makes the next gallop come sooner or later accordingly.
func (s *sorter[T]) keepsGalloping(fromA, fromB int) bool {
	if max(fromA, fromB) < longStreak {
		s.gallopAfter++
		return false
	}
	s.gallopAfter = max(s.gallopAfter-1, 1)
	return true
}
