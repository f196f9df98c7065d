package simd

import (
	"math"
	"math/bits"
	"slices"

	"gsort/internal/base/sys"
)

// Sort sorts data, with scratch space of the same size.
func (s *Sorter[T]) Sort(data []T) {
	switch n := len(data); {
	case n <= s.fewEnough():
		s.sortFew(data, data)
	case ordersItself(data):
	case !s.Vectors():
		s.sortByRadix(data, s.Borrow(n))
	default:
		s.sortByPartition(data, data, s.Borrow(n), levelsPerBit*bits.Len(uint(n)))
	}
}

// Borrow returns the scratch space, with a length. It is the caller's until the next Sort.
func (s *Sorter[T]) Borrow(length int) []T {
	s.scratch = sys.Resized(s.scratch, length)
	return s.scratch
}

// levelsPerBit bounds the levels of partitioning, as a multiple of what perfect pivots would need.
const levelsPerBit = 2

// fewEnough is the most elements that sortFew takes.
func (s *Sorter[T]) fewEnough() int {
	if !s.Vectors() {
		return fewForRadix
	}
	return s.smallest << (len(s.sorts) - 1)
}

// sortFew sorts src to dst, which may be src.
func (s *Sorter[T]) sortFew(dst, src []T) {
	switch n := len(src); {
	case n == 0:
	case s.Vectors():
		size := bits.Len(uint(n-1) >> bits.TrailingZeros(uint(s.smallest)))
		s.sorts[size](address(dst), address(src), n, int64(s.most))
	default:
		insertNear(dst[:copy(dst, src)])
	}
}

// ordersItself tells whether data is in order, once it has been reversed if it was in the opposite one.
func ordersItself[T Int](data []T) bool {
	if data[0] <= data[len(data)-1] {
		return slices.IsSorted(data)
	}
	for i := 1; i < len(data); i++ {
		if data[i-1] < data[i] {
			return false
		}
	}
	slices.Reverse(data)
	return true
}

// sortByPartition sorts the elements of from into dst. Each level copies them from one area to the other, so
// nothing branches on an element. dst is one of the two areas, which have one length.
//
// Ties go to the low side. If that leaves no high, the pivot is the greatest element, and the next
// partition splits off all of its ties, which are then finished. So few distinct values take few levels.
// After so many levels the pivots have been bad, and a radix sort finishes in a time that no input can stretch.
func (s *Sorter[T]) sortByPartition(dst, from, other []T, levels int) {
	for few := s.fewEnough(); len(from) > few; levels-- {
		if levels == 0 {
			if address(dst) != address(from) {
				copy(dst, from)
				other = from
			}
			s.sortByRadix(dst, other)
			return
		}
		pivot := ninther(from)
		lows := s.split(other, from, pivot)
		if lows < len(from) {
			s.sortByPartition(dst[lows:], other[lows:], from[lows:], levels-1)
		} else {
			lows = 0
			if pivot > s.least {
				lows = s.split(other, from, pivot-1)
			}
			fill(dst[lows:], pivot)
		}
		dst = dst[:lows]
		from, other = other[:lows], from[:lows]
	}
	s.sortFew(dst, from)
}

// split partitions src into dst, and returns how many elements are at most the pivot.
func (s *Sorter[T]) split(dst, src []T, pivot T) int {
	return s.partition(address(dst[:len(src)]), address(src), len(src)*sizeOf[T](), int64(pivot)) / sizeOf[T]()
}

// ninther returns the median of the medians of three triples, which are spread over data.
func ninther[T Int](data []T) T {
	step := len(data) / 9
	spread := data[step/2:]
	first := median(spread[0], spread[3*step], spread[6*step])
	second := median(spread[step], spread[4*step], spread[7*step])
	third := median(spread[2*step], spread[5*step], spread[8*step])
	return median(first, second, third)
}

func median[T Int](a, b, c T) T { return max(min(a, b), min(max(a, b), c)) }

func (s *Sorter[T]) sortByRadix(data, scratch []T) {
	if len(data) > math.MaxInt32 { // too many for the counts
		slices.Sort(data)
		return
	}
	s.counts = sys.Resized(s.counts, radixCounts)
	radixSort(data, scratch, s.counts)
}
