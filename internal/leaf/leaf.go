// Package leaf sorts a cache-sized batch of records, stably, by key prefix.
//
// Each record becomes one word: the next bits of its key, above its index. The
// words are sorted as integers. Those that tie are reloaded with the following
// bits, and then with the order's next level. Records move once, at the end.
package leaf

import (
	"math/bits"
	"slices"
	"unsafe"

	"gsort/internal/simd"
	"gsort/layout"
	"gsort/order"
)

// DefaultBytes is the size of a leaf whose working set stays near the second-level cache.
const DefaultBytes = 1 << 20

// MaxBytes is the size of the largest leaf. With its keys it stays within 32-bit offsets.
const MaxBytes = 64 << 20

// BytesPerRecord bounds a leaf's records to its size divided by this, so that
// tiny records do not inflate the index.
const BytesPerRecord = 16

// slack is how far beyond a record or key the loops may read.
const slack = 64

// dropped replaces the word of a duplicate.
const dropped = -1

// A Sorter holds the scratch space of one goroutine.
type Sorter struct {
	levels []order.Level
	unique bool

	keyLimit, encodedAgain int

	text      []byte   // the records, then the keys of the groups being sorted
	size      int      // of the records
	trim      int      // length of a terminator
	starts    []uint32 // record i is text[starts[i]:starts[i+1]]
	keys      []uint32 // key i is text[keys[2*i]:keys[2*i+1]]
	words     []int64
	indexBits uint
	integers  *simd.Sorter[int64]
	rivals    []rival
	classes   [][]rival
}

// New returns a Sorter. If unique is set it keeps only the first of equal records.
func New(o *order.Order, unique bool) *Sorter {
	return &Sorter{levels: o.Levels(), unique: unique, keyLimit: leastKeyLimit, integers: simd.NewInt62()}
}

// Fits tells whether the pieces together make a leaf of the given size.
func Fits(format layout.Format, leafBytes int, pieces ...[]byte) bool {
	size, count := 0, 0
	for _, piece := range pieces {
		size += len(piece)
	}
	for i := 0; size <= leafBytes && size > leafBytes/BytesPerRecord && i < len(pieces); i++ {
		count += format.Count(pieces[i])
	}
	return size <= leafBytes && count <= leafBytes/BytesPerRecord
}

// Sort writes the records of the pieces to dst in order, and returns their
// length. The pieces must be under 1 GiB in all; dst may overlap them.
func (s *Sorter) Sort(format layout.Format, dst []byte, pieces ...[]byte) int {
	s.size = 0
	for _, piece := range pieces {
		s.size += len(piece)
	}
	s.text = resized(s.text, s.size+slack)[:0]
	for _, piece := range pieces {
		s.text = append(s.text, piece...)
	}
	s.index(format)
	if s.encodedAgain = 0; len(s.words) > 1 {
		s.sortLevel(s.words, 0, s.keyLimit)
	}
	if s.encodedAgain > len(s.words)/8 {
		s.keyLimit = min(2*s.keyLimit, greatestKeyLimit)
	}
	return s.gather(dst[:s.size])
}

func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

// AppendEnds appends the offset after each record of data, which must be under 4 GiB.
func AppendEnds(ends []uint32, format layout.Format, data []byte) []uint32 {
	if format.Size == 0 && !format.Quoted {
		return simd.AppendEnds(ends, data, format.Terminator)
	}
	at := 0
	for record := range format.Records(data) {
		at += len(record)
		ends = append(ends, uint32(at))
	}
	return ends
}

func (s *Sorter) index(format layout.Format) {
	s.starts = AppendEnds(append(s.starts[:0], 0), format, s.text)
	count := len(s.starts) - 1
	if s.trim = 0; format.Terminated {
		s.trim = 1
	}
	s.indexBits = uint(max(bits.Len(uint(max(count, 1)-1)), minIndexBits))
	s.words = resized(s.words, count)
	for i := range s.words {
		s.words[i] = int64(i)
	}
}

func (s *Sorter) indexOf(word int64) int { return int(word & (1<<(s.indexBits&63) - 1)) }

func (s *Sorter) record(word int64) []byte {
	i := s.indexOf(word)
	return s.text[s.starts[i] : int(s.starts[i+1])-s.trim]
}

// gather copies the records to dst in the order of the words.
func (s *Sorter) gather(dst []byte) (size int) {
	s.text = slices.Grow(s.text, slack)
	text, starts, mask := s.text, s.starts, int64(1)<<(s.indexBits&63)-1
	for _, word := range s.words {
		if word == dropped {
			continue
		}
		start, end := int(starts[word&mask]), int(starts[word&mask+1])
		if end-start <= slack && size+slack <= len(dst) {
			// A copy of one size has no branch to mispredict. Both sides have slack bytes here.
			to, from := (*[4][16]byte)(unsafe.Pointer(&dst[size])), (*[4][16]byte)(unsafe.Pointer(&text[start]))
			to[0] = from[0]
			to[1] = from[1]
			to[2] = from[2]
			to[3] = from[3]
		} else {
			copy(dst[size:], text[start:end])
		}
		size += end - start
	}
	return size
}
