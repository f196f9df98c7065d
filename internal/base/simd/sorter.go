// Package simd sorts and merges integers with vector instructions, and scans bytes with them. The instruction
// set is chosen at run time, and every routine has a portable twin.
package simd

import "unsafe"

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd

// Int is an element type that has vector networks.
type Int interface{ int32 | int64 }

// Int62Limit bounds the values of a [NewInt62] sorter.
const Int62Limit = 1 << 62

// maxBlock is the most elements that any merge takes in one step.
const maxBlock = 128

// A network sorts count elements, which its padding must not be less than. dst may be src.
type network func(dst, src *byte, count int, padding int64)

// networks are the loops for one element type and instruction set.
type networks struct {
	// mergeUp and mergeDown merge from the low (high) ends, a block of elements at a time, while both inputs hold
	// a block. Ties take from a (b). The output starts (ends) at dst+at.
	mergeUp, mergeDown func(dst, a, b *byte, at, aBytes, bBytes int) (aLeft, bLeft int)
	block              int

	// sorts[i] takes up to smallest<<i elements, and more than the one before it does. Without vector instructions there are none.
	sorts    []network
	smallest int
	// partition copies the elements that are at most the pivot to the start of dst, and the others to its end.
	// It takes more elements than the networks do, and dst must not overlap them.
	partition func(dst, src *byte, bytes int, pivot int64) (lowBytes int)
}

// A Sorter sorts and merges integers in ascending order. It holds scratch
// space, so each goroutine needs its own.
type Sorter[T Int] struct {
	*networks
	least, most T // padding for partial blocks
	in          [2 * maxBlock]T
	scratch     []T
	counts      []uint32
}

// Vectors tells whether the Sorter has vector networks. Without them, sorting is cheaper than a few levels of merging.
func (s *Sorter[T]) Vectors() bool { return s.sorts != nil }

// New returns a Sorter for any values of T.
func New[T Int]() *Sorter[T] {
	size := sizeOf[T]()
	least := T(-1) << (8*size - 1)
	return &Sorter[T]{networks: best[T](), least: least, most: ^least}
}

// NewInt62 returns a Sorter for values in [0, Int62Limit), which AVX2 compares faster.
func NewInt62() *Sorter[int64] {
	return &Sorter[int64]{networks: bestInt62(), most: Int62Limit}
}

func sizeOf[T Int]() int { return int(unsafe.Sizeof(T(0))) }

// address is sound for any slice: a network touches only the lengths passed with it.
func address[T Int](s []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(s))) }

func fill[T Int](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}

// MergeUp merges a and b into dst, smallest first. One input may be the end of dst.
func (s *Sorter[T]) MergeUp(dst, a, b []T) {
	size := sizeOf[T]()
	run := func(b *byte, bLen int) int {
		aLeft, bLeft := s.mergeUp(address(dst), address(a), b, 0, len(a)*size, bLen*size)
		aTaken, bTaken := len(a)-aLeft/size, bLen-bLeft/size
		dst = dst[aTaken+bTaken:]
		a = a[aTaken:]
		return bTaken
	}
	b = b[run(address(b), len(b)):]
	if len(a) < len(b) {
		a, b = b, a
	}
	if len(b) > 0 && len(a) >= s.block {
		// Pad b so that it lasts until its own elements are gone; padding loses all ties.
		padded := s.in[:len(b)+s.block-1]
		fill(padded[copy(padded, b):], s.most)
		b = padded[run(address(padded), len(padded)):len(b)]
	}
	s.mergeRemainders(dst, a, b)
}

// MergeDown merges a and b into dst, largest first. One input may be the start of dst.
func (s *Sorter[T]) MergeDown(dst, a, b []T) {
	size := sizeOf[T]()
	run := func(a *byte, aLen, padding int) int {
		aLeft, bLeft := s.mergeDown(address(dst), a, address(b), (aLen-padding+len(b))*size, aLen*size, len(b)*size)
		b = b[:bLeft/size]
		return aLeft / size
	}
	a = a[:run(address(a), len(a), 0)]
	if len(b) < len(a) {
		a, b = b, a
	}
	if len(a) > 0 && len(b) >= s.block {
		padding := s.block - 1
		padded := s.in[:padding+len(a)]
		copy(padded[padding:], a)
		fill(padded[:padding], s.least)
		a = padded[padding:run(address(padded), len(padded), padding)]
	}
	s.mergeRemainders(dst, b, a)
}

// mergeRemainders merges inputs of which short is empty or both are under a block.
func (s *Sorter[T]) mergeRemainders(dst, long, short []T) {
	if len(short) == 0 {
		if address(dst) != address(long) {
			copy(dst, long)
		}
		return
	}
	n := copy(s.in[:], short) // short may lie in s.in, so it moves first
	n += copy(s.in[n:], long)
	s.Sort(s.in[:n])
	copy(dst, s.in[:n])
}
