package simd

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// Repeats is the tables for finding identical records by hashing. It may miss some, but never errs.
type Repeats struct {
	// Slots has a power of two of them, each zero or the index of an earlier record.
	Slots []uint32
	// For each record, First gets the index of the first that is like it.
	// Counts must start as zeros, and gets how many each record is the first of.
	First, Counts []uint32
}

// Find goes through the records of text, of which record i is text[starts[i]:starts[i+1]].
// It stores the indexes of those that are first in distinct, and returns how many they are.
// text must have Group bytes of capacity to spare, and there must be a record.
func (r *Repeats) Find(distinct []int64, text []byte, starts []uint32) int {
	count := len(starts) - 1
	if hasAVX2 {
		// Sound because all tables have a place for each record, and the reads end within the spare capacity.
		_, _, _, _ = distinct[count-1], r.First[count-1], r.Counts[count-1], text[:int(starts[count])+Group]
		return findRepeatsAVX2(&distinct[0], &text[0], &starts[0], count, &r.Slots[0], uint64(len(r.Slots)-1), &r.First[0], &r.Counts[0])
	}
	return r.findEach(distinct, text, starts)
}

func (r *Repeats) findEach(distinct []int64, text []byte, starts []uint32) (n int) {
	for i := range uint32(len(starts) - 1) {
		record := text[starts[i]:starts[i+1]]
		slot := &r.Slots[hashEnds(record)&uint64(len(r.Slots)-1)]
		earlier, first := *slot, i
		*slot = i
		if earlier != i && bytes.Equal(record, text[starts[earlier]:starts[earlier+1]]) {
			first = r.First[earlier]
		}
		r.First[i] = first
		r.Counts[first]++
		distinct[n] = int64(i)
		n += one(first == i)
	}
	return n
}

// hashEnds hashes the length, and the first, middle and last eight bytes. The record must have that much capacity.
func hashEnds(record []byte) uint64 {
	// Any odd constants with well-mixed bits would do.
	const x, y = 0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9
	length := len(record)
	last := (length - 8) &^ ((length - 8) >> 63) // as max would be, but the compiler makes that a branch
	beyond := ^uint64(0) << (8 * uint(length))
	word := func(at int) uint64 { return binary.LittleEndian.Uint64(record[at:at+8]) &^ beyond }
	high, low := bits.Mul64(word(0)^x, bits.RotateLeft64(word(last/2), 29)^word(last)+y+uint64(length))
	return (high ^ low) * x >> 32
}
