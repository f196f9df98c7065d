package leaf

import (
	"gsort/layout"
	"gsort/order"
)

// LongRecord is the length above which a record may not fit the window of a merge.
const LongRecord = 16 << 10

// Longest returns the length of the longest whole record of data, or 0 if none exceeds LongRecord.
// It steps through data by that length, so it touches little of it.
func Longest(format layout.Format, data []byte) (longest int) {
	for len(data) > LongRecord {
		step := format.Cut(data, LongRecord)
		if step == 0 {
			break
		}
		if step > LongRecord {
			longest = max(longest, step)
		}
		data = data[step:]
	}
	return longest
}

// AreLongTies tells whether each piece is one long record, and all those tie.
// A merge that keeps one of them need not hold them all a second time.
func AreLongTies(format layout.Format, o *order.Order, pieces [][]byte) bool {
	for i, piece := range pieces {
		if len(piece) <= LongRecord || format.First(piece) != len(piece) {
			return false
		}
		if i > 0 && o.Compare(format.Trim(pieces[0]), format.Trim(piece)) != 0 {
			return false
		}
	}
	return len(pieces) > 0
}
