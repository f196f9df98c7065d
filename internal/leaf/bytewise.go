package leaf

import (
	"bytes"

	"gsort/internal/base/simd"
	"gsort/layout"
	"gsort/order"
)

// Bytewise tells whether an order is plain ascending byte order, with duplicates kept.
func Bytewise(o *order.Order) bool {
	l := &o.Levels()[0]
	return len(o.Levels()) == 1 && l.Field == nil && l.Encode == nil && !l.Reverse && !l.Lossy && !o.Unique()
}

// HoldsKeys tells whether a leaf of this order needs memory for keys, beside its records and their words.
func HoldsKeys(o *order.Order) bool {
	levels := o.Levels()
	return len(levels) > 0 && (levels[0].Field != nil || levels[0].Encode != nil)
}

// Ascending tells whether the records of data are in byte order, and if so how many there are.
func Ascending(format layout.Format, data []byte) (count int, ok bool) {
	var previous []byte
	var starts []uint32
	// The stretches start short, as most data is not in order.
	for stretch := 256; len(data) > 0; stretch = min(2*stretch, 16<<10) {
		size := format.Cut(data, stretch)
		if size == 0 || size >= 1<<30 { // an incomplete record, or one too long for the offsets
			return 0, false
		}
		starts = format.AppendEnds(append(starts[:0], 0), data[:size])
		record := func(i int) []byte { return format.Trim(data[starts[i]:starts[i+1]]) }
		known, records := 1, len(starts)-1
		if format == layout.Lines(format.Terminator) {
			known = simd.AscendingLines(data, starts, format.Terminator)
		}
		if bytes.Compare(previous, record(0)) > 0 {
			return 0, false
		}
		for i := known; i < records; i++ {
			if bytes.Compare(record(i-1), record(i)) > 0 {
				return 0, false
			}
		}
		previous = record(records - 1)
		data = data[size:]
		count += records
	}
	return count, true
}

// InOrder returns how many records at the start of data are in order. In a unique order, a tie is out of order too.
// If that is not all, it returns the one after them, and otherwise the last.
func InOrder(format layout.Format, o *order.Order, data []byte) (count int, record []byte, all bool) {
	if Bytewise(o) {
		if count, all = Ascending(format, data); all {
			return count, format.Last(data), true
		}
	}
	previous, next := new(order.Keyed), new(order.Keyed)
	for record = range format.ManyRecords(data) {
		o.Load(next, format.Trim(record))
		if count > 0 {
			if c := o.CompareKeyed(previous, next); c > 0 || c == 0 && o.Unique() {
				return count, record, false
			}
		}
		previous, next = next, previous
		count++
	}
	return count, record, true
}
