package reduce

import (
	"gsort/internal/tag"
	"gsort/order"
)

// Shuffle puts the result of another reducer in the random order that a seed gives. Each record draws a lot
// by its position, and is sorted by that. Unless that reducer writes all records, this takes a second sort.
func Shuffle(r Reducer, seed string) Reducer {
	if !r.EndsWithAll() || r.Runs.Order.Unique() {
		r = r.andThen(order.Bytes())
	}
	r = r.withNumber(tag.Lot, newLots(seed).draw)
	r.Tagged.Order = r.Tagged.OrderByDistinct(tag.Lot)
	r.Runs = r.Tagged
	return r
}
