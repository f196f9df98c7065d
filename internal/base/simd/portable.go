package simd

import "unsafe"

const portableBlock = 16

// portable returns the twins of the vector merges, in plain Go. Its sort is radixSort.
func portable[T Int]() *networks {
	size := sizeOf[T]()
	// Sound because callers pass the address and byte length of a []T.
	view := func(p *byte, bytes int) []T { return unsafe.Slice((*T)(unsafe.Pointer(p)), bytes/size) }
	return &networks{
		block: portableBlock,
		mergeUp: func(dst, a, b *byte, _, aBytes, bBytes int) (int, int) {
			x, y, k := view(a, aBytes), view(b, bBytes), 0
			for ; len(x) >= portableBlock && len(y) >= portableBlock; k += portableBlock {
				i := takeLeast(view(dst, (k+portableBlock)*size)[k:], x, y)
				x = x[i:]
				y = y[portableBlock-i:]
			}
			return len(x) * size, len(y) * size
		},
		mergeDown: func(dst, a, b *byte, at, aBytes, bBytes int) (int, int) {
			x, y, to := view(a, aBytes), view(b, bBytes), view(dst, at)
			for ; len(x) >= portableBlock && len(y) >= portableBlock; to = to[:len(to)-portableBlock] {
				i := takeGreatest(to[len(to)-portableBlock:], x, y)
				x = x[:len(x)-i]
				y = y[:len(y)-portableBlock+i]
			}
			return len(x) * size, len(y) * size
		},
	}
}

// insertAll is an insertion sort without data-dependent branches.
func insertAll[T Int](s []T) {
	for i := 1; i < len(s); i++ {
		v := s[i]
		for j := i; j > 0; j-- {
			s[j], v = max(s[j-1], v), min(s[j-1], v)
		}
		s[0] = v
	}
}

// takeLeast fills dst with the smallest elements of a and b, which are each at
// least as long, and returns how many came from a.
func takeLeast[T Int](dst, a, b []T) int {
	i := 0
	for k := range dst {
		x, y := a[i], b[k-i]
		dst[k] = min(x, y)
		i += one(x <= y)
	}
	return i
}

// takeGreatest mirrors takeLeast.
func takeGreatest[T Int](dst, a, b []T) int {
	i := 0
	for k := range dst {
		x, y := a[len(a)-1-i], b[len(b)-1-k+i]
		dst[len(dst)-1-k] = max(x, y)
		i += one(x > y)
	}
	return i
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
