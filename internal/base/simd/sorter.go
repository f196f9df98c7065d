// Package simd sorts and merges integers with vector networks. The instruction
// set is chosen at run time, and every routine has a portable twin.
package simd

import (
	"math"
	"unsafe"

	"gsort/internal/base/sys"
)

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd

// Int is an element type that has vector networks.
type Int interface{ int32 | int64 }

// Int62Limit bounds the values of a [NewInt62] sorter.
const Int62Limit = 1 << 62

// maxBlock is the most elements that any network holds.
const maxBlock = 128

// networks are the loops for one element type and instruction set. Lengths are
// in bytes, and counts are positive.
type networks struct {
	block int // elements

	// Sort count pieces of a quarter, a half or a whole block each; dst may be src.
	sortQuarters, sortHalves, sortBlocks func(dst, src *byte, count int)
	// Merge from the low (high) ends, a block at a time, while both inputs hold
	// a block. Ties take from a (b). The output starts (ends) at dst+at.
	mergeUp, mergeDown func(dst, a, b *byte, at, aBytes, bBytes int) (aLeft, bLeft int)
	// Merge neighbouring runs of whole blocks.
	mergePairs func(dst, src *byte, runBytes, pairs int)

	portable bool
}

// A Sorter sorts and merges integers in ascending order. It holds scratch
// space, so each goroutine needs its own.
type Sorter[T Int] struct {
	*networks
	least, most T // padding for partial blocks
	in, out     [2 * maxBlock]T
	scratch     []T
	counts      []uint32
}

// Vectors tells whether the Sorter has vector networks. Without them, sorting is cheaper than a few levels of merging.
func (s *Sorter[T]) Vectors() bool { return !s.portable }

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

// Sort sorts data, with scratch space of the same size.
func (s *Sorter[T]) Sort(data []T) {
	n := len(data)
	switch {
	case s.portable && n <= fewForRadix:
		insertNear(data)
		return
	case !s.portable && n <= 2*s.block:
		s.sortSmall(data, data)
		return
	}
	s.scratch = sys.Resized(s.scratch, n)
	if s.portable && n <= math.MaxInt32 {
		s.counts = sys.Resized(s.counts, radixCounts)
		radixSort(data, s.scratch, s.counts)
		return
	}
	// Start on the side from which the passes end in data.
	from, to := data, s.scratch[:n]
	for run := s.block; run < n; run *= 2 {
		from, to = to, from
	}
	whole := n - n%s.block
	s.sortBlocks(address(from), address(data), whole/s.block)
	s.sortSmall(from[whole:], data[whole:])
	for run := s.block; run < n; run *= 2 {
		pairs := n / (2 * run)
		if pairs > 0 {
			s.mergePairs(address(to), address(from), run*sizeOf[T](), pairs)
		}
		rest := from[pairs*2*run:]
		cut := min(run, len(rest))
		s.MergeUp(to[pairs*2*run:], rest[:cut], rest[cut:])
		from, to = to, from
	}
}

// sortSmall sorts up to two blocks, padded to the next network's size.
func (s *Sorter[T]) sortSmall(dst, src []T) {
	n := copy(s.in[:], src)
	in, out := address(s.in[:]), address(s.out[:])
	switch {
	case n <= s.block/4:
		fill(s.in[n:s.block/4], s.most)
		s.sortQuarters(out, in, 1)
	case n <= s.block/2:
		fill(s.in[n:s.block/2], s.most)
		s.sortHalves(out, in, 1)
	case n <= s.block:
		fill(s.in[n:s.block], s.most)
		s.sortBlocks(out, in, 1)
	default:
		fill(s.in[n:2*s.block], s.most)
		s.sortBlocks(in, in, 2)
		s.mergePairs(out, in, s.block*sizeOf[T](), 1)
	}
	copy(dst, s.out[:n])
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
	first, second := s.in[:s.block], s.in[s.block:2*s.block]
	fill(first[copy(first, short):], s.most) // short may lie in s.in, so it moves first
	fill(second[copy(second, long):], s.most)
	s.mergePairs(address(s.out[:]), address(s.in[:]), s.block*sizeOf[T](), 1)
	copy(dst, s.out[:len(long)+len(short)])
}
