// Package tally drops identical records from a chunk by hashing, before it is
// sorted. Where records repeat, that leaves -u and --count little to sort.
package tally

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"

	"gsort/internal/base/sys"
	"gsort/internal/leaf"
	"gsort/layout"
)

const (
	// smallest is the size of the smallest chunk that is worth a table.
	smallest = 32 << 10
	// trial is how many distinct records are entered before two thirds of all must be repeats. A leaf deals with fewer for less.
	trial = 8 << 10
	// longestRest is the most chunks that are left alone after one with few repeats.
	longestRest = 16
	headSize    = 16
)

type entry struct {
	head               [2]uint64 // the record's first bytes, padded with zeros
	start, size, count uint32
}

// A Table holds the scratch space of one goroutine.
type Table struct {
	format layout.Format
	most   int
	seed   maphash.Seed
	keys   [2]uint64

	slots         []uint32 // an index into entries, plus one
	entries       []entry  // in the order of first appearance
	ends          []uint32
	out           []byte
	rest, resting int
}

// New returns a Table that takes about twice the memory of a leaf of the given size.
func New(format layout.Format, leafBytes int) *Table {
	return &Table{format: format, most: max(leafBytes/leaf.BytesPerRecord, 2), seed: maphash.MakeSeed(), keys: [2]uint64{rand.Uint64(), rand.Uint64()}}
}

// Condense calls add for the first of identical records, in their order, and
// returns what that built, which is valid until the next call. A record may
// still come more than once. It returns false if too few records repeat.
func (t *Table) Condense(chunk []byte, add func(dst []byte, count int64, record []byte) []byte) ([]byte, bool) {
	if len(chunk) < smallest || len(chunk) >= 1<<30 {
		return nil, false
	}
	if t.format.First(chunk) == len(chunk) { // one long record has no repeats, and is not worth a copy
		return nil, false
	}
	if t.resting > 0 {
		t.resting--
		return nil, false
	}
	if t.slots == nil {
		t.slots = sys.Resized(t.slots, 1<<bits.Len(uint(2*t.most-1)))
		t.entries = make([]entry, 0, t.most)
	}
	t.out = t.out[:0]
	flush := func() {
		for _, e := range t.entries {
			t.out = add(t.out, int64(e.count), chunk[e.start:e.start+e.size])
		}
		t.reset()
	}
	for at, seen := 0, 0; at < len(chunk); {
		size := t.format.Cut(chunk[at:], min(4<<10, t.most/2))
		t.ends = t.format.AppendEnds(t.ends[:0], chunk[at:at+size])
		full := len(t.entries)+len(t.ends) > t.most
		if (full || len(t.entries) >= trial) && len(t.entries) > seen/3 {
			t.rest = min(2*t.rest+1, longestRest)
			t.resting = t.rest
			t.reset()
			return nil, false
		}
		if full {
			flush()
			seen = 0
		}
		t.enter(chunk, uint32(at))
		at += size
		seen += len(t.ends)
	}
	flush()
	t.rest = 0
	return t.out, true
}

// Once is the add of Condense that keeps a record without its count.
func Once(dst []byte, _ int64, record []byte) []byte { return append(dst, record...) }

func (t *Table) reset() {
	t.entries = t.entries[:0]
	clear(t.slots)
}

// enter counts the records from base on, which end at t.ends.
func (t *Table) enter(chunk []byte, base uint32) {
	slots, entries, start := t.slots, t.entries, base
	mask := uint64(len(slots) - 1)
	for _, end := range t.ends {
		size, text := base+end-start, chunk[start:]
		if len(text) < headSize {
			text = append(make([]byte, 0, headSize), text...)[:headSize]
		}
		head := [2]uint64{
			binary.LittleEndian.Uint64(text) &^ (^uint64(0) << (8 * min(size, 8))),
			binary.LittleEndian.Uint64(text[8:]) &^ (^uint64(0) << (8 * (min(max(size, 8), 16) - 8)))}
		high, low := bits.Mul64(head[0]^t.keys[0], head[1]^t.keys[1])
		hash := (high ^ low) * 0x9e3779b97f4a7c15 >> 32
		if size > headSize {
			hash = maphash.Bytes(t.seed, text[:size])
		}
		for ; ; hash++ {
			slot := &slots[hash&mask]
			if *slot == 0 {
				entries = append(entries, entry{head, start, size, 1})
				*slot = uint32(len(entries))
				break
			}
			e := &entries[*slot-1]
			if e.head[0] == head[0] && e.head[1] == head[1] && e.size == size && (size <= headSize || bytes.Equal(chunk[e.start:][:size], text[:size])) {
				e.count++
				break
			}
		}
		start += size
	}
	t.entries = entries
}
