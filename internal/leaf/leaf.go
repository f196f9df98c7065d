// Package leaf sorts a cache-sized batch of records, stably, by key prefix.
//
// Each record becomes one word: the next bits of its key, above its index. The
// words are sorted as integers. Those that tie are reloaded with the following
// bits, and then with the order's next level. Records move once, at the end.
// Where many are identical, only the first of each gets a word.
package leaf

import (
	"math"
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
	"gsort/internal/keys/hint"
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

// RecordBytesInPair is BytesPerRecord for the leaves of a chunk. Those are sorted in pairs, so records with keys get twice the room.
func RecordBytesInPair(o *order.Order) int {
	if HoldsKeys(o) {
		return 2 * BytesPerRecord
	}
	return BytesPerRecord
}

// slack is how far beyond a record or key the loops may read.
const slack = simd.Group

// dropped is the bit that marks the word of a duplicate.
const dropped = math.MinInt64

// A Sorter holds the scratch space of one goroutine.
type Sorter struct {
	levels []order.Level
	unique bool
	// total is set if only identical records tie.
	total bool

	// keyLimits has for each level how much of a key is encoded at first, and encodedAgain for how many that was too little.
	keyLimits, encodedAgain []int

	// bulk has for each level what makes its keys many at a time, or nil.
	bulk []hint.Bulk

	// records lie in the caller's memory, or else in copied. size is their length, with all repeats.
	records simd.Records
	copied  []byte
	size    int
	trim    int // length of a terminator
	// pieceStarts has the index of the first record of each sorted piece, and then the number of records.
	pieceStarts []int
	// whole locates the keys of a level that looks at all of each record.
	whole simd.Spans
	// first has the keys of the first level, which last until the leaf is sorted. later has those of the groups being sorted.
	first, later keyStore
	words        []int64
	indexBits    uint
	integers     *simd.Sorter[int64]
	repeats      repeats
	sides        [2]side
	// places has the place of each record among the sorted ones, for TryMerge.
	places []uint32
	// These are for the exact comparison.
	fields      []field
	classes     [][]field
	refinedKeys []byte
}

// New returns a Sorter. If unique is set it keeps only the first of equal records.
func New(o *order.Order, unique bool) *Sorter {
	levels := o.Levels()
	bulk := make([]hint.Bulk, len(levels))
	for level := range levels {
		bulk[level] = hint.Of(o).Bulk[level]
	}
	return &Sorter{levels: levels, unique: unique, total: o.Total(), integers: simd.NewInt62(), bulk: bulk,
		keyLimits: slices.Repeat([]int{leastKeyLimit}, len(levels)), encodedAgain: make([]int, len(levels))}
}

// A leaf's records are counted in one sampleBytes of each sampleSpacing. An error costs only some memory.
const sampleBytes, sampleSpacing = 256, 16 << 10

// Fits tells whether the pieces together make a leaf of the given size, in which each record counts as at least recordBytes.
func Fits(format layout.Format, leafBytes, recordBytes int, pieces ...[]byte) bool {
	size, mostRecords := totalSize(pieces), leafBytes/recordBytes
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

// Sort writes the records of src to dst in order, and returns their length. src must be no more than MaxBytes.
// dst may overlap it. Otherwise its records are read where they lie, if it has the capacity to spare.
func (s *Sorter) Sort(format layout.Format, dst, src []byte) int {
	return s.SortPair(format, dst, src, 0)
}

// SortPair is Sort for two leaves, of which the second starts at cut. Each is sorted by itself, and the two are then merged.
func (s *Sorter) SortPair(format layout.Format, dst, src []byte, cut int) int {
	return s.sortPieces(format, dst, cut, src)
}

func (s *Sorter) sortPieces(format layout.Format, dst []byte, cut int, pieces ...[]byte) int {
	s.index(format, dst, pieces...)
	s.findRepeats()
	s.sortAll(cut)
	if s.repeats.misordered {
		s.giveUpRepeats()
		s.sortAll(cut)
	}
	return s.gather(dst)
}

// Merge is Sort for the concatenation of sorted pieces.
func (s *Sorter) Merge(format layout.Format, dst []byte, pieces [][]byte) int {
	if s.levels[0].Lossy { // each repeat in another piece would take a costly key, and a costlier one to settle its tie
		return s.sortPieces(format, dst, 0, pieces...)
	}
	s.indexSorted(format, dst, pieces)
	s.sortAll(0)
	return s.gather(dst)
}

// TryMerge is Merge for pieces that may be out of order, or have duplicates. It fails, and writes nothing, if any is out of order.
// That shows without a comparison: the sort is stable, so it leaves the records of a piece in their order exactly if they were sorted.
func (s *Sorter) TryMerge(format layout.Format, dst []byte, pieces [][]byte) (size int, ok bool) {
	s.indexSorted(format, dst, pieces)
	s.sortAll(0)
	places := sys.Resized(s.places, len(s.words))
	s.places = places
	for place, word := range s.words {
		places[s.indexOf(word)] = uint32(place)
	}
	for i, start := range s.pieceStarts[:len(pieces)] {
		if !slices.IsSorted(places[start:s.pieceStarts[i+1]]) {
			return 0, false
		}
	}
	return s.gather(dst), true
}

// Hashed tells whether the last Sort found repeats by hashing.
func (s *Sorter) Hashed() bool { return s.repeats.hashed }

// Rank appends the indexes of the records of the pieces, in their order. The Sorter must not be unique.
func (s *Sorter) Rank(format layout.Format, ranked []int, pieces ...[]byte) []int {
	s.index(format, nil, pieces...)
	s.numberWords()
	s.sortAll(0)
	for _, word := range s.words {
		ranked = append(ranked, s.indexOf(word))
	}
	return ranked
}

// sortAll sorts the words, as two leaves unless cut is 0. If many keys were longer than their limit, the next leaf starts with a higher one.
func (s *Sorter) sortAll(cut int) {
	clear(s.encodedAgain)
	switch {
	case len(s.words) <= 1:
	case cut > 0:
		s.sortAndMerge(cut)
	default:
		s.sortLevel(s.words, 0)
	}
	for level, again := range s.encodedAgain {
		if again > len(s.words)/16 {
			s.keyLimits[level] = min(2*s.keyLimits[level], greatestKeyLimit)
		}
	}
}

// gather copies the records to dst in the order of the words, and returns their length.
func (s *Sorter) gather(dst []byte) int {
	if s.unique {
		words, kept := s.words, 0
		for _, word := range words {
			words[kept] = word
			kept += 1 - int(uint64(word)>>63) // a branch on the bit dropped would often be mispredicted
		}
		s.words = words[:kept]
		s.records.Counts = s.records.Counts[:0]
	}
	return s.records.Gather(dst[:s.size], s.words, s.indexMask())
}

// numberWords gives each record a word, in their order.
func (s *Sorter) numberWords() {
	words := sys.Resized(s.words, s.records.Len())
	for i := range words {
		words[i] = int64(i)
	}
	s.words = words
}

func (s *Sorter) indexMask() uint64 { return 1<<(s.indexBits&63) - 1 }

func (s *Sorter) indexOf(word int64) int { return int(uint64(word) & s.indexMask()) }

func (s *Sorter) record(word int64) []byte {
	i := s.indexOf(word)
	return s.records.Text[s.records.Starts[i] : int(s.records.Starts[i+1])-s.trim]
}
