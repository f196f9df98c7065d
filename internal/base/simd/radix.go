package simd

import (
	"math/bits"
)

const (
	// Up to fewForRadix elements are sorted by insertion.
	fewForRadix = 24
	// With mostRadixBits, the counts and the places being written stay in the first-level cache.
	mostRadixBits = 11
)

// radixSort is the sort where there are no vector networks, or where partitioning has met bad pivots.
// It distributes the elements by the
// first bits in which they differ, about one bucket for each, and finishes small buckets by insertion.
// scratch is as long as data, and counts has room for the buckets of every level.
func radixSort[T Int](data, scratch []T, counts []uint32) {
	least, most := data[0], data[0]
	for _, v := range data {
		least = min(least, v)
		most = max(most, v)
	}
	if least == most {
		return
	}
	width := min(bits.Len(uint(len(data))), mostRadixBits)
	shift := uint(max(bits.Len64(uint64(int64(most)-int64(least)))-width, 0)) & 63
	bucketOf := func(v T) uint64 { return uint64(int64(v)-int64(least)) >> shift }
	ends := counts[:bucketOf(most)+1]
	clear(ends)
	for i, v := range data {
		ends[bucketOf(v)]++
		scratch[i] = v
	}
	var sum, largest uint32
	for bucket, count := range ends {
		ends[bucket] = sum
		sum += count
		largest = max(largest, count)
	}
	for _, v := range scratch[:len(data)] {
		at := &ends[bucketOf(v)]
		data[*at] = v
		*at++
	}
	if shift == 0 {
		return
	}
	// Elements leave no bucket, so all that are small are finished together.
	var start, unsorted uint32
	for bucket := 0; largest > fewForRadix && bucket < len(ends); bucket++ {
		end := ends[bucket]
		if end-start > fewForRadix {
			insertNear(data[unsorted:start])
			radixSort(data[start:end], scratch[start:end], counts[len(ends):])
			unsorted = end
		}
		start = end
	}
	insertNear(data[unsorted:])
}

// radixCounts is room for all levels: each takes at least five of 64 bits, and wider ones take more.
const radixCounts = (64/mostRadixBits + 2) << mostRadixBits

// insertNear is an insertion sort for elements that are near their places. Its first steps have no branch.
func insertNear[T Int](s []T) {
	if len(s) < 4 {
		insertAll(s)
		return
	}
	insertAll(s[:3])
	a, b, c := s[0], s[1], s[2] // the three greatest so far
	for i := 3; i < len(s); i++ {
		v := s[i]
		if v >= a {
			s[i-3] = a
			a = min(b, v)
			b = max(b, min(c, v))
			c = max(c, v)
			continue
		}
		j := i - 3
		for ; j > 0 && s[j-1] > v; j-- {
			s[j] = s[j-1]
		}
		s[j] = v
	}
	s[len(s)-3], s[len(s)-2], s[len(s)-1] = a, b, c
}
