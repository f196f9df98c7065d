package order

import (
	"encoding/binary"

	"gsort/internal/base/simd"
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

// hintsOf returns the hints of the order that has been made from t.
func (t *textOrder) hintsOf(o *Order) (hints hint.Hints) {
	hints.Bulk = map[int]hint.Bulk{}
	for i, level := range t.ofKeys {
		hints.Bulk[i] = level.bulk
	}
	if t.lastResort {
		hints.Bulk[len(t.ofKeys)] = t.bulkOf(0)
	}
	if t.isLast != nil { // putLast has changed the keys of the first level
		delete(hints.Bulk, 0)
	}
	hints.Parsing = func(splitAt int) hint.Parsing { return t.parsing(o, splitAt) }
	if first := o.levels[0]; first.Field == nil && first.Encode == nil {
		hints.Head = headOfBytes
		if first.Reverse {
			hints.Head = func(record []byte) uint64 { return ^headOfBytes(record) }
		}
	}
	return hints
}

// isPlainNumeric tells whether a key is of -n, with no filter before that.
func (t *textOrder) isPlainNumeric(key int) bool {
	return t.keys[key].Flags&(Numeric|FoldCase) == Numeric
}

// bulkOf returns what makes many keys at a time for a level with these flags, or nil.
func (t *textOrder) bulkOf(flags Flags) hint.Bulk {
	const filters = Dictionary | Printable | FoldCase
	switch flags &^= Blanks | EndBlanks | Reverse; {
	case flags == Numeric:
		return simd.NumberSyntax{Decimal: int(t.numbers.decimal), Thousands: t.numbers.thousands}.AppendKeys
	case flags == 0 && t.locale.Collator != nil:
		return t.locale.Collator.AppendKeys
	case flags != 0 && flags&^filters == 0 && t.locale.Collator == nil:
		return t.newFilter(flags).table.AppendKeys
	}
	return nil
}
