package tag

import (
	"bytes"
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/keys/hint"
)

// A SlotWriter puts slots before records, as a parser fills them. It serves one goroutine.
type SlotWriter struct {
	shape    *Shape
	parser   hint.Parser
	prefixer simd.Prefixer
	// plain has some records as they came. Each slot is put before them in one of tagged, from the last slot to the first.
	plain  simd.Records
	tagged [2]simd.Records
}

// NewSlotWriter returns the writer for a shape whose parts are all slots.
func (s *Shape) NewSlotWriter(parser hint.Parser) *SlotWriter {
	w := &SlotWriter{shape: s, parser: parser, prefixer: simd.Prefixer{Head: s.topBits(), Forbidden: [2]byte{s.Terminator, s.Terminator}}}
	if s.Quoted { // a quote opens a cell only after a separator
		w.prefixer.Forbidden[1] = '"'
		w.prefixer.Tail = []byte{s.Separator}
	}
	return w
}

// stretch is how much of the records is worked on at a time, which the first-level cache holds with its tags.
const stretch = 8 << 10

// mostGrowth bounds the memory of records that are unlike those for which slots were found worthwhile. Beyond it, the slots stay empty.
const mostGrowth = 2

// Append appends whole records with their slots.
func (w *SlotWriter) Append(dst, records []byte) []byte {
	for size := w.shape.Cut(records, stretch); size > 0; size = w.shape.Cut(records, stretch) {
		if size > stretch {
			dst = w.appendLong(dst, records[:size])
		} else if tagged := w.tag(slices.Grow(records[:size], simd.Group)); len(tagged) <= mostGrowth*size {
			dst = append(dst, tagged...)
		} else {
			dst = w.appendWithEmptySlots(dst)
		}
		records = records[size:]
	}
	return dst
}

// tag returns some records with their slots.
func (w *SlotWriter) tag(records []byte) []byte {
	w.plain.Text = records
	w.plain.Starts = w.shape.AppendEnds(append(w.plain.Starts[:0], 0), records)
	from := &w.plain
	for slot, columns := range slices.Backward(w.parser.Parse(from)) {
		to := &w.tagged[slot%2]
		to.Reset()
		for i := w.prefixer.Append(to, from, columns, 0); i < from.Len(); i = w.prefixer.Append(to, from, columns, i+1) {
			to.Text = append(w.appendSlot(to.Text, columns, i), from.At(i)...)
			to.Starts = append(to.Starts, uint32(len(to.Text)))
		}
		to.Text = slices.Grow(to.Text, simd.Group)
		from = to
	}
	return from.Text
}

// appendWithEmptySlots appends the records that tag has last been given.
func (w *SlotWriter) appendWithEmptySlots(dst []byte) []byte {
	empty := bytes.Repeat(w.appendSlot(nil, nil, 0), len(w.shape.parts))
	for i := range w.plain.Len() {
		dst = append(append(dst, empty...), w.plain.At(i)...)
	}
	return dst
}

// appendLong appends one record with its slots, and copies it only once.
func (w *SlotWriter) appendLong(dst, record []byte) []byte {
	for _, columns := range w.parser.Parse(&simd.Records{Text: record, Starts: []uint32{0, uint32(len(record))}}) {
		dst = w.appendSlot(dst, columns, 0)
	}
	return append(dst, record...)
}

// appendSlot appends the slot of the record with an index, whatever its keys are.
func (w *SlotWriter) appendSlot(dst []byte, columns []simd.Column, index int) []byte {
	head := len(dst)
	dst = append(dst, w.prefixer.Head, w.prefixer.Head)
	for i := range columns {
		dst = columns[i].Join(append(dst, columns[i].Keys.At(index)...), len(dst))
	}
	if len(dst)-head-slotHead > hint.LongestSlot {
		dst = dst[:head+slotHead]
	}
	content := dst[head+slotHead:]
	salt, ok := w.saltFor(content)
	if !ok {
		dst, content = dst[:head+slotHead], nil
	}
	for i := 0; salt != 0 && i < len(content); i++ {
		content[i] ^= salt
	}
	dst[head] |= byte(len(content)) & digitMask
	dst[head+1] |= byte(len(content)>>lowLengthBits<<saltBits) | salt
	return append(dst, w.prefixer.Tail...)
}

// saltFor returns the least salt that leaves no forbidden byte in the content.
func (w *SlotWriter) saltFor(content []byte) (salt byte, ok bool) {
	for salt = range byte(saltMask + 1) {
		var clashes uint64
		for at := 0; at < len(content); at += simd.Group {
			terminators, quotes := simd.Match(content[at:], w.prefixer.Forbidden[0]^salt, w.prefixer.Forbidden[1]^salt)
			clashes |= terminators | quotes
		}
		if clashes == 0 {
			return salt, true
		}
	}
	return 0, false
}
