package mmapsort

// A sliceKernel sorts Go values with a comparison function.
type sliceKernel[T any] struct {
	*space[T]
	compare func(a, b T) int
}

func newSliceKernel[T any](compare func(a, b T) int) *sliceKernel[T] {
	return &sliceKernel[T]{space: &space[T]{width: 1}, compare: compare}
}

const sliceLeaf = 16

func (k *sliceKernel[T]) leafSize() int { return sliceLeaf }

func (k *sliceKernel[T]) fork() kernel { return k }

func (k *sliceKernel[T]) less(i, j int) bool { return k.compare(k.view(i, 1)[0], k.view(j, 1)[0]) < 0 }

func (k *sliceKernel[T]) sortLeaf(at, n int) { insertionSort(k.view(at, n), k.compare) }

func insertionSort[T any](s []T, compare func(a, b T) int) {
	for i := 1; i < len(s); i++ {
		v, j := s[i], i
		for ; j > 0 && compare(v, s[j-1]) < 0; j-- {
			s[j] = s[j-1]
		}
		if j < i {
			s[j] = v
		}
	}
}

func (k *sliceKernel[T]) merge(d direction, to, a, b span) {
	dst, x, y := k.view(to.at, to.n), k.view(a.at, a.n), k.view(b.at, b.n)
	switch {
	case to.mirrored || a.mirrored || b.mirrored:
		k.mergeMirrored(d, to, a, b)
	case d == up:
		mergeUp(dst, x, y, k.compare)
	default:
		mergeDown(dst, x, y, k.compare)
	}
}

// mergeUp is Knuth's merge: it checks only the input that it took from.
func mergeUp[T any](dst, a, b []T, compare func(a, b T) int) {
	i, j := 0, 0
	for len(a) > 0 && len(b) > 0 {
		if compare(b[j], a[i]) < 0 {
			dst[i+j] = b[j]
			j++
			if j == len(b) {
				break
			}
		} else {
			dst[i+j] = a[i]
			i++
			if i == len(a) {
				break
			}
		}
	}
	place(dst[i+j:], a[i:])
	place(dst[len(a)+j:], b[j:])
}

func mergeDown[T any](dst, a, b []T, compare func(a, b T) int) {
	i, j := len(a), len(b)
	for len(a) > 0 && len(b) > 0 {
		if compare(b[j-1], a[i-1]) < 0 {
			dst[i+j-1] = a[i-1]
			i--
			if i == 0 {
				break
			}
		} else {
			dst[i+j-1] = b[j-1]
			j--
			if j == 0 {
				break
			}
		}
	}
	place(dst[i:], b[:j])
	place(dst, a[:i])
}

// place is copy, unless the elements are there already.
func place[T any](dst, src []T) {
	if len(src) > 0 && &dst[0] != &src[0] {
		copy(dst, src)
	}
}

func (k *sliceKernel[T]) mergeMirrored(d direction, to, a, b span) {
	dst, x, y := k.view(to.at, to.n), k.view(a.at, a.n), k.view(b.at, b.n)
	o, oStep := to.walk(d)
	i, iStep := a.walk(d)
	j, jStep := b.walk(d)
	for ; a.n+b.n > 0; o += oStep {
		if a.n == 0 || b.n > 0 && k.compare(y[j], x[i]) < 0 == (d == up) {
			dst[o] = y[j]
			j += jStep
			b.n--
		} else {
			dst[o] = x[i]
			i += iStep
			a.n--
		}
	}
}
