package simd

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// Repeats is the tables for finding identical records by hashing. It may miss some, but never errs.
type Repeats struct {
	// Slots has a power of two of them. Each is zero, or has bits of a record's hash above that record's index.
	Slots []uint32
	// For each record, First gets the index of the first that is like it.
	First []uint32
}

// Find stores in distinct the indexes of the records that are the first of their kind, and returns how many they are.
// The records' Counts must start as zeros, and get how many each is the first of. There must be a record.
func (r *Repeats) Find(distinct []int64, records *Records) int {
	count := records.Len()
	first := r.First[:count]
	indexMask := uint32(1)<<bits.Len(uint(count)) - 1
	if hasAVX2 {
		// Sound because first has a place for each record, and the reads end within the spare capacity.
		text := &records.Text[:len(records.Text)+Group][0]
		findCandidatesAVX2(&first[0], text, &records.Starts[0], count, &r.Slots[0], uint64(len(r.Slots)-1), uint64(indexMask))
		confirmCandidatesAVX2(&first[0], text, &records.Starts[0], count)
	} else {
		r.findEach(records, indexMask)
	}
	counts, n := records.Counts, 0
	for i, earlier := range first {
		counts[earlier]++
		distinct[n] = int64(i)
		n += one(earlier == uint32(i))
	}
	return n
}

func (r *Repeats) findEach(records *Records, indexMask uint32) {
	for i := range records.Len() {
		record := records.At(i)
		hash := uint32(hashEnds(record))
		slot := &r.Slots[hash&uint32(len(r.Slots)-1)]
		if (*slot^hash)&^indexMask != 0 {
			*slot = hash&^indexMask | uint32(i)
		}
		r.First[i] = *slot & indexMask
		if earlier := int(r.First[i]); earlier != i && !bytes.Equal(record, records.At(earlier)) {
			r.First[i] = uint32(i)
		}
	}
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
