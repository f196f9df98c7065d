// Package hint has what an order.Order tells the engine beyond its public methods: faster ways to the same result.
// An order that is put together from levels has no hints, so a level that a caller has changed cannot keep a stale one.
package hint

import "gsort/internal/base/simd"

// An Order is an *order.Order, which a package on this floor cannot name.
type Order interface{ Compare(a, b []byte) int }

// Of returns the hints of an order. Package order sets it.
var Of func(Order) *Hints

// Hints may each be left out.
type Hints struct {
	// Numbers has the syntax of each level whose keys are those of sort -n, by the level's number.
	Numbers map[int]simd.NumberSyntax
	// Head returns a number for a record. Records whose numbers differ are in the order of those numbers.
	Head func(record []byte) uint64
}
