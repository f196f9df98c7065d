package leaf

import (
	"bytes"
	"iter"

	"gsort/layout"
	"gsort/order"
)

// Groups yields, for each stretch of equal records in sorted data, the first of them and the stretch.
// The caller may overwrite what lies before the end of the stretch.
func Groups(format layout.Format, o *order.Order, data []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(first, all []byte) bool) {
		leader, next := new(order.Keyed), new(order.Keyed)
		var first []byte
		start, at := 0, 0
		for record := range format.Records(data) {
			if !bytes.Equal(record, first) {
				o.Load(next, format.Trim(record))
				if at == 0 || o.CompareKeyed(leader, next) != 0 {
					if at > 0 && !yield(first, data[start:at]) {
						return
					}
					leader, next = next, leader
					first = record
					start = at
				}
			}
			at += len(record)
		}
		if at > 0 {
			yield(first, data[start:at])
		}
	}
}
