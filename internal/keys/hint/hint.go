// Package hint has what an order.Order tells the engine beyond its public methods: faster ways to the same result.
// An order that is put together from levels has no hints, so a level that a caller has changed cannot keep a stale one.
package hint

import (
	"gsort/internal/base/simd"
	"gsort/internal/keys/value"
)

// An Order is an *order.Order, which a package on this floor cannot name.
type Order interface{ Compare(a, b []byte) int }

// Of returns the hints of an order. Package order sets it.
var Of func(Order) *Hints

// Hints may each be left out.
type Hints struct {
	// Bulk has, by their numbers, the levels that can make many keys in one call.
	Bulk map[int]Bulk
	// Head returns a number for a record. Records whose numbers differ are in the order of those numbers.
	Head func(record []byte) uint64
	// Parsing lets a sort parse the keys of each record once, and carry them with it. The key with the index splitAt starts a new slot.
	// So an order of only the keys before it, or of all keys without the last resort, can read the same slots.
	Parsing func(splitAt int) Parsing
}

// A Bulk appends to keys what its level's Encode would for the field of each word, cut at limit.
// It returns how many words it has done, and may stop at any.
type Bulk func(keys, fields *simd.Spans, words []int64, indexMask uint64, limit int) (done int)

// A Parsing divides an order's keys among a few slots. A slot holds either the joined keys of several
// levels, or, for a level whose keys are lossy, the value that it has cost time to find.
type Parsing struct {
	Slots     int
	NewParser func() Parser
	// Order returns the same order, for records that a Carrier reads.
	Order func(Carrier) Order
}

// LongestSlot is the most bytes that are worth carrying in a slot.
const LongestSlot = 255

// A Parser serves one goroutine.
type Parser interface {
	// Parse returns for each slot the columns whose joined keys fill it. They are valid until the next call. Each record ends in a terminator.
	// A key may be cut once it has more than LongestSlot bytes.
	Parse(records *simd.Records) (slots [][]simd.Column)
	// TakeNotes returns what the Parser has seen since the last call.
	TakeNotes() *Notes
}

// Notes are what a Parser has seen in some records. They may spare a format's check from reading the same keys again.
type Notes struct {
	// IsDoubtful is set by invalid or very long JSON, by a value that its type cannot read, and by a cell that -n, -h or -g may not read in full.
	IsDoubtful bool
	// MayLackKeys is set unless each record is known to have a value for each key.
	MayLackKeys bool
	// Traits has, by the number of each key with a type, the traits of all its values.
	Traits []value.Traits
}

// A Carrier reads records that carry their slots. Any slot may be empty, and the order then parses the record's own bytes after all.
type Carrier interface {
	Own(record []byte) []byte
	// Slot returns the bytes of a slot, which must each be xored with salt.
	Slot(record []byte, slot int) (salted []byte, salt byte)
	// Bulk returns the Bulk whose keys are the content of a slot, and whose fields are whole records.
	Bulk(slot int) Bulk
}
