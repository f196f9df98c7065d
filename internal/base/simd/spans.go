package simd

import (
	"encoding/binary"
	"unsafe"
)

// Spans say where the keys or fields of records lie in a text. That of index i is Text[Bounds[i<<Shift] : Bounds[i<<Shift+1]-Trim].
// Text must have Group bytes of capacity to spare.
type Spans struct {
	Text   []byte
	Bounds []uint32
	Shift  uint
	Trim   int
}

// At returns the span with an index.
func (s *Spans) At(i int) []byte {
	i <<= s.Shift & 1
	return s.Text[s.Bounds[i] : int(s.Bounds[i+1])-s.Trim]
}

// A Head is sixteen bytes of a key as two numbers, padded with zeros.
type Head struct{ High, Low uint64 }

// Heads stores for each of the first words the head of its span after depth bytes, which all spans must have. Each half is xored with flip.
func (s *Spans) Heads(heads []Head, words []int64, indexMask uint64, depth int, flip uint64) {
	if !hasAVX2 || len(heads) == 0 {
		s.eachHead(heads, words, indexMask, depth, flip)
		return
	}
	// Sound because each span has spare capacity after it.
	headsAVX2((*byte)(unsafe.Pointer(&heads[0])), &words[:len(heads)][0], len(heads), &s.Text[:depth+1][depth], &s.Bounds[0],
		uint64(s.Shift), uint64(depth+s.Trim), flip, indexMask)
}

func (s *Spans) eachHead(heads []Head, words []int64, indexMask uint64, depth int, flip uint64) {
	text, bounds, shift := unsafe.Pointer(&s.Text[:depth+1][depth]), s.Bounds, s.Shift&1
	before := uint32(depth + s.Trim)
	for i, word := range words[:len(heads)] {
		bound := (*[2]uint32)(bounds[uint64(word)&indexMask<<shift:])
		bytes := (*[16]byte)(unsafe.Add(text, bound[0])) // sound because of the spare capacity
		kept := &headMasks[min(bound[1]-bound[0]-before, 16)]
		heads[i].High = binary.BigEndian.Uint64(bytes[:])&kept.High ^ flip
		heads[i].Low = binary.BigEndian.Uint64(bytes[8:])&kept.Low ^ flip
	}
}

// headMasks has the bits of a Head that so many bytes fill.
var headMasks = func() (masks [17]Head) {
	for length := range masks {
		masks[length] = Head{^(^uint64(0) >> (8 * length)), ^(^uint64(0) >> (8 * max(length-8, 0)))}
	}
	return masks
}()
