package leaf

import (
	"bytes"

	"gsort/layout"
	"gsort/order"
)

// Bytewise tells whether an order is plain ascending byte order, with duplicates kept.
func Bytewise(o *order.Order) bool {
	l := &o.Levels()[0]
	return len(o.Levels()) == 1 && l.Field == nil && l.Encode == nil && !l.Reverse && !l.Lossy && !o.Unique()
}

// Ascending tells whether the records of data are in byte order. It stops at the first that is not.
func Ascending(format layout.Format, data []byte) bool {
	const stretch = 4 << 10
	var previous []byte
	for ends := make([]uint32, 0, stretch+8); len(data) > 0; {
		size, start := format.Cut(data, stretch), uint32(0)
		if ends = append(ends[:0], uint32(size)); size <= stretch {
			ends = AppendEnds(ends[:0], format, data[:size])
		} else if size >= 1<<31 {
			return false
		}
		for _, end := range ends {
			record := format.Trim(data[start:end])
			if bytes.Compare(previous, record) > 0 {
				return false
			}
			previous, start = record, end
		}
		data = data[size:]
	}
	return true
}
