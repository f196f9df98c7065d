// Package leaf sorts a cache-sized batch of records, stably, by key prefix.
//
// Each record becomes one word: the next bits of its key, above its index. The
// words are sorted as integers. Those that tie are reloaded with the following
// bits, and then with the order's next level. Records move once, at the end.
// Where many are identical, only the first of each gets a word.
package leaf

import (
	"math/bits"
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
	"gsort/layout"
	"gsort/order"
)

// DefaultBytes is the size of a leaf whose working set stays near the second-level cache.
const DefaultBytes = 1 << 20

// MaxBytes is the size of the largest leaf. With its keys it stays within 32-bit offsets.
const MaxBytes = 64 << 20

// BytesPerRecord bounds a leaf's records to about its size divided by this, so that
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
	// total is set if only identical records tie.
	total bool

	// keyLimits has for each level how much of a key is encoded at first, and encodedAgain for how many that was too little.
	keyLimits, encodedAgain []int

	text      []byte   // the records, then the keys of the groups being sorted
	size      int      // of the records
	trim      int      // length of a terminator
	starts    []uint32 // record i is text[starts[i]:starts[i+1]]
	keys      []uint32 // key i is text[keys[2*i]:keys[2*i+1]]
	words     []int64
	indexBits uint
	integers  *simd.Sorter[int64]
	repeats   repeats
	// These are for the exact comparison.
	fields      []field
	classes     [][]field
	refinedKeys []byte
}

// New returns a Sorter. If unique is set it keeps only the first of equal records.
func New(o *order.Order, unique bool) *Sorter {
	levels := o.Levels()
	return &Sorter{levels: levels, unique: unique, total: o.Total(), integers: simd.NewInt62(),
		keyLimits: slices.Repeat([]int{leastKeyLimit}, len(levels)), encodedAgain: make([]int, len(levels))}
}

// A leaf's records are counted in one sampleBytes of each sampleSpacing. An error costs only some memory.
const sampleBytes, sampleSpacing = 256, 16 << 10

// Fits tells whether the pieces together make a leaf of the given size.
func Fits(format layout.Format, leafBytes int, pieces ...[]byte) bool {
	size, mostRecords := totalSize(pieces), leafBytes/BytesPerRecord
	if size > leafBytes || size <= mostRecords {
		return size <= leafBytes
	}
	var sampled, records int
	for _, piece := range pieces {
		for at := 0; at < len(piece); at += sampleSpacing {
			sample := piece[at:min(at+max(sampleBytes, format.Size), len(piece))]
			sampled += len(sample)
			records += format.FromMiddle().Count(sample)
		}
	}
	if format.Size > 0 {
		return size/format.Size <= mostRecords
	}
	// A slice that is somewhat dense is cheaper as one leaf than as two and a merge.
	return int64(records)*int64(size) <= int64(mostRecords+mostRecords/2)*int64(sampled)
}

func totalSize(pieces [][]byte) (size int) {
	for _, piece := range pieces {
		size += len(piece)
	}
	return size
}

// Sort writes the records of the pieces to dst in order, and returns their
// length. The pieces must be no more than MaxBytes in all; dst may overlap them.
func (s *Sorter) Sort(format layout.Format, dst []byte, pieces ...[]byte) int {
	s.index(format, pieces...)
	s.findRepeats()
	s.sortAll()
	if s.repeats.misordered {
		s.repeats.giveUp()
		s.numberWords()
		s.sortAll()
	}
	return s.gather(dst[:s.size])
}

// Hashed tells whether the last Sort found repeats by hashing.
func (s *Sorter) Hashed() bool { return len(s.words) < s.count() }

// Rank appends the indexes of the records of data, in their order. The Sorter must not be unique, and must not have served Sort.
func (s *Sorter) Rank(format layout.Format, data []byte, ranked []int) []int {
	s.index(format, data)
	s.numberWords()
	s.sortAll()
	for _, word := range s.words {
		ranked = append(ranked, s.indexOf(word))
	}
	return ranked
}

// sortAll sorts the words. If many keys were longer than their limit, the next leaf starts with a higher one.
func (s *Sorter) sortAll() {
	clear(s.encodedAgain)
	if len(s.words) > 1 {
		s.sortLevel(s.words, 0)
	}
	for level, again := range s.encodedAgain {
		if again > len(s.words)/16 {
			s.keyLimits[level] = min(2*s.keyLimits[level], greatestKeyLimit)
		}
	}
}

// index copies the pieces to text, and finds their records.
func (s *Sorter) index(format layout.Format, pieces ...[]byte) {
	s.size = totalSize(pieces)
	s.text = sys.Resized(s.text, s.size+slack)[:0]
	for _, piece := range pieces {
		s.text = append(s.text, piece...)
	}
	if s.starts == nil {
		s.starts = sys.Scratch[uint32](0, s.size/BytesPerRecord)
	}
	s.starts = format.AppendEnds(append(s.starts[:0], 0), s.text)
	s.trim = 0
	if format.Terminated {
		s.trim = 1
	}
	s.indexBits = uint(max(bits.Len(uint(max(s.count(), 1)-1)), minIndexBits))
}

// count is the number of records, with or without a word.
func (s *Sorter) count() int { return len(s.starts) - 1 }

// numberWords gives each record a word, in their order.
func (s *Sorter) numberWords() {
	s.words = sys.Resized(s.words, s.count())
	for i := range s.words {
		s.words[i] = int64(i)
	}
}

func (s *Sorter) indexOf(word int64) int { return int(word & (1<<(s.indexBits&63) - 1)) }

func (s *Sorter) record(word int64) []byte {
	i := s.indexOf(word)
	return s.text[s.starts[i] : int(s.starts[i+1])-s.trim]
}
