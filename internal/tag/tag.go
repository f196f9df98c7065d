// Package tag lets a record carry what its sort needs to know of it. The parts of the tag stand before the record's own bytes:
//
//	count │ key  textEnd │ position │ own bytes │ terminator        an entry of a log that is being counted
//
// Tags compose. A further part goes in front, and leaves the record behind it as it was.
//
// Invariant: no byte of a tag is a terminator or opens a quote, so the engine finds tagged records as it finds any others.
// And the bytes of a number or a text compare as its values do, so an order by a part needs no parser.
package tag

import (
	"bytes"
	"slices"

	"gsort/internal/keys/hint"
	"gsort/layout"
	"gsort/order"
)

// A Part is one thing that a tag holds.
type Part int

// The parts.
const (
	// Count is how many records of the input the record stands for, and Position is where it stood there.
	// Lot is its place in a shuffle. All three are numbers.
	Count Part = iota
	Position
	Lot
	// Slot holds keys that have been parsed from the record's own bytes. A tag may start with several.
	Slot
	// Key is a key that the record's format has given it, and Input is the name of its input. Both are texts, of any bytes.
	Key
	Input
)

func (p Part) isText() bool { return p >= Key }

// A Shape delimits records, and says which parts their tags have.
type Shape struct {
	layout.Format
	// parts are in the order in which they stand. So many leadingNumbers come before any other part, and each takes numberSize bytes.
	parts                      []Part
	leadingNumbers, numberSize int
	// isEscaped is set if a record's own bytes may be any, and the terminator is none of them.
	isEscaped bool
}

// Plain returns the shape of records that have no tag yet.
func Plain(records layout.Format) Shape { return Shape{Format: records} }

// OfAnyBytes returns the shape of records that have no tag yet, and no terminator of their own.
func OfAnyBytes() Shape { return Shape{Format: layout.Lines(rareByte), isEscaped: true} }

// With returns the shape of these records with one more part in front.
// Records that have one size can take only numbers, and quoted ones also slots. For a text, carry them as [OfAnyBytes].
func (s Shape) With(part Part) Shape {
	s.parts = append([]Part{part}, s.parts...)
	s.leadingNumbers++
	if part >= Slot {
		s.leadingNumbers = 0
	}
	s.numberSize = len(s.AppendNumber(nil, 0))
	if s.Size > 0 {
		s.Size += s.numberSize
	}
	return s
}

// NumberSize returns the length of a part that is a number.
func (s *Shape) NumberSize() int { return s.numberSize }

// Has tells whether the tags have a part.
func (s *Shape) Has(part Part) bool { return slices.Contains(s.parts, part) }

// IsPlain tells whether the records are as the user has them.
func (s *Shape) IsPlain() bool { return len(s.parts) == 0 && !s.isEscaped }

// skip returns a record without the first so many parts of its tag.
func (s *Shape) skip(record []byte, parts int) []byte {
	if parts > s.leadingNumbers {
		return s.skipAny(record, parts)
	}
	return record[parts*s.numberSize:]
}

func (s *Shape) skipAny(record []byte, parts int) []byte {
	for _, part := range s.parts[:parts] {
		switch {
		case part == Slot:
			record = s.afterSlot(record)
		case part.isText():
			record = record[bytes.IndexByte(record, s.textEnd())+1:]
		default:
			record = record[s.numberSize:]
		}
	}
	return record
}

// Bytes returns a part of a record's tag as it is stored.
func (s *Shape) Bytes(record []byte, part Part) []byte {
	if s.parts[0] != part {
		record = s.skip(record, slices.Index(s.parts, part))
	}
	if part.isText() {
		return record[:bytes.IndexByte(record, s.textEnd())]
	}
	return record[:digits]
}

// Own returns a record without its tag, and with any escapes.
func (s *Shape) Own(record []byte) []byte { return s.skip(record, len(s.parts)) }

// As returns a record as it was in an earlier shape, before further parts were put in front.
func (s *Shape) As(earlier *Shape, record []byte) []byte {
	return s.skip(record, len(s.parts)-len(earlier.parts))
}

// TakeOff appends a whole record as the user has it. dst may be record[:0].
func (s *Shape) TakeOff(dst, record []byte) []byte {
	if s.isEscaped {
		return s.Unescape(dst, s.Trim(s.Own(record)))
	}
	return append(dst, s.Own(record)...)
}

// OwnSize returns the length of whole records as the user has them.
func (s *Shape) OwnSize(records []byte) (size int) {
	if s.IsPlain() {
		return len(records)
	}
	var own []byte
	for record := range s.Records(records) {
		own = s.TakeOff(own[:0], record)
		size += len(own)
	}
	return size
}

// OwnSizeOfFixed is OwnSize for so many bytes of records that have one size.
func (s *Shape) OwnSizeOfFixed(size int64) int64 {
	return size - size/int64(s.Size)*int64(len(s.parts)*s.numberSize)
}

// OrderBy returns the stable order of records by a part of their tags.
func (s Shape) OrderBy(part Part, reverse, unique bool) *order.Order {
	field := func(record []byte) []byte { return s.Bytes(record, part) }
	return order.FromLevels([]order.Level{{Field: field, Reverse: reverse}}, unique)
}

// OrderByDistinct returns the order of records by a part that differs in each.
func (s Shape) OrderByDistinct(part Part) *order.Order {
	if s.parts[0] == part { // the bytes after the part never decide, and byte order has the fastest paths
		return order.Bytes()
	}
	const reverse, unique = false, false
	return s.OrderBy(part, reverse, unique)
}

// Lift returns the order that records of this shape have if they had order o in an earlier shape.
func (s *Shape) Lift(earlier *Shape, o *order.Order) *order.Order {
	if len(s.parts) == len(earlier.parts) {
		return o
	}
	levels := slices.Clone(o.Levels())
	for i, level := range o.Levels() {
		levels[i].Field = func(record []byte) []byte { return level.Of(s.As(earlier, record)) }
	}
	lifted := order.FromLevels(levels, o.Unique())
	hint.Of(lifted).Bulk = hint.Of(o).Bulk // which sees only the fields, and those are the same
	return lifted
}
