package merge

import (
	"gsort/layout"
	"gsort/order"
)

// A Watch follows one run through an Interleaver, and through further calls of it, to find each record that is out of order.
type Watch struct {
	// Disorder is given such a record, the one before it, and how many lines of the run come before it. An error stops the merge.
	// In a format without terminators, each record counts as a line.
	Disorder func(previous, record []byte, lines int64) error

	lines int64
	// previous is the last record that has been merged, or nil. It lies in held whenever its window may move.
	previous, held []byte
	key            order.Keyed
}

func linesOf(format layout.Format, records []byte) int64 {
	return int64(format.FromMiddle().Count(records))
}

// hold makes a copy of record the previous one.
func (w *Watch) hold(format layout.Format, o *order.Order, record []byte) {
	const wasteful = 4 << 10
	if cap(w.held)-len(record) > wasteful { // a long record takes memory only while it is the previous one
		w.held = nil
	}
	w.held = append(w.held[:0], record...)
	w.previous = w.held
	o.Load(&w.key, format.Trim(w.held))
}

// isOvertaken tells whether a record should have come before the previous one.
func (w *Watch) isOvertaken(o *order.Order, key *order.Keyed) bool {
	return w.previous != nil && o.CompareKeyed(&w.key, key) > 0
}
