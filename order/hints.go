package order

import (
	"encoding/binary"

	"gsort/internal/keys/hint"
)

func init() {
	hint.Of = func(o hint.Order) *hint.Hints { return &o.(*Order).hints }
}

// headOfBytes returns the first eight bytes of a text as a number, padded with zeros.
func headOfBytes(text []byte) uint64 {
	if len(text) >= 8 {
		return binary.BigEndian.Uint64(text)
	}
	var padded [8]byte
	copy(padded[:], text)
	return binary.BigEndian.Uint64(padded[:])
}

// head returns the hint for an order that starts with this field.
func (f Field) head() func(record []byte) uint64 {
	flip := -uint64(one(f.Reverse))
	if f.Type.Kind == Raw {
		return func(record []byte) uint64 { return headOfBytes(record[f.Offset:][:f.Type.Size]) ^ flip }
	}
	return func(record []byte) uint64 { return f.Type.rank(record[f.Offset:]) ^ flip }
}

// hintsOf returns the hints of the order with these levels.
func (t *textOrder) hintsOf(levels []Level) (hints hint.Hints) {
	hints.Numbers = t.numericLevels
	if t.CSV || t.JSON { // their first level also puts some records last
		delete(hints.Numbers, 0)
	}
	if first := levels[0]; first.Field == nil && first.Encode == nil {
		hints.Head = headOfBytes
		if first.Reverse {
			hints.Head = func(record []byte) uint64 { return ^headOfBytes(record) }
		}
	}
	return hints
}
