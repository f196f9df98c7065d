package simd

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// A Load puts the next bits of keys into words for a [NewInt62] sorter, above the index that each word has.
//
// The key with index i starts at Bounds[i<<Shift], counted from Text, and has Bounds[i<<Shift+1] less that and less
// Before bytes, which may be negative. The caller vouches that eight bytes can be read at each start.
type Load struct {
	Text   *byte
	Bounds *uint32
	Shift  uint
	Before int
	// A key's bytes are padded with zeros and flipped, and its first Skip bits are dropped.
	Flip      uint64
	Skip      uint
	IndexMask uint64
}

// fewestForVectors is the fewest words that repay setting up the vectors.
const fewestForVectors = 8

// Into loads the words, of which there must be one. It returns where the bits
// loaded differ between any two keys, and the range of the keys' lengths.
func (l *Load) Into(words []int64) (differences uint64, shortest, longest int) {
	switch {
	case hasAVX2 && len(words) >= fewestForVectors:
		return loadAVX2(&words[0], len(words), l.Text, l.Bounds, uint64(l.Shift), uint64(l.Before), l.Flip, uint64(l.Skip), l.IndexMask)
	case hasAVX2:
		return loadBMI2(&words[0], len(words), l.Text, l.Bounds, uint64(l.Shift), uint64(l.Before), l.Flip, uint64(l.Skip), l.IndexMask)
	}
	return l.intoEach(words)
}

func (l *Load) intoEach(words []int64) (differences uint64, shortest, longest int) {
	text, bounds := unsafe.Pointer(l.Text), unsafe.Pointer(l.Bounds)
	stride, before, flip, skip, mask := uint64(4)<<l.Shift, l.Before, l.Flip, l.Skip&7, l.IndexMask
	some, all := uint64(0), ^uint64(0)
	shortest = math.MaxInt
	longest = math.MinInt
	for i, word := range words {
		index := uint64(word) & mask
		bound := (*[2]uint32)(unsafe.Add(bounds, index*stride))
		length := int(bound[1]-bound[0]) - before
		prefix := binary.BigEndian.Uint64((*[8]byte)(unsafe.Add(text, bound[0]))[:])
		prefix &^= ^uint64(0) >> (8 * uint(max(length, 0)))
		prefix = (prefix ^ flip) << skip
		words[i] = int64(prefix>>2&^mask | index)
		some |= prefix
		all &= prefix
		shortest = min(shortest, length)
		longest = max(longest, length)
	}
	return some ^ all, shortest, longest
}

// Ties returns a bit for each of the first 64 words that differs from the next only below limit, which is a power of two.
func Ties(words []int64, limit int64) (mask uint64) {
	if hasAVX2 && len(words) > 64 {
		return tiesAVX2(&words[0], limit)
	}
	for i := min(len(words)-1, 64); i > 0; i-- {
		mask = mask<<1 | uint64((words[i]^words[i-1])-limit)>>63
	}
	return mask
}
