package order

import (
	"bytes"
	"encoding/binary"
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/keys/hint"
	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/value"
)

func (t *textOrder) parsing(o *Order, splitAt int) hint.Parsing {
	segments, slots := t.segments(splitAt)
	return hint.Parsing{
		Slots:     slots,
		NewParser: func() hint.Parser { return t.newParser(segments) },
		Order:     func(c hint.Carrier) hint.Order { return carriedOrder(c, segments, o.levels[len(t.ofKeys):], o.unique) },
	}
}

// A parser is a hint.Parser. It makes one key for all records before the next, so that each of its loops is short and does one thing.
type parser struct {
	*textOrder
	// bySlot has the segment of each slot, and slots has their columns.
	bySlot []segment
	slots  [][]simd.Column
	notes  hint.Notes
	// skipsKeys is set if some key has no slot.
	skipsKeys bool

	// records are those at hand, without their terminators. fields has their fields of one level.
	records, fields [][]byte
	// finder is nil unless the records are JSON. values has for each record the values of all keys, and areAllValid tells if all are JSON.
	finder      *jsonline.Finder
	values      [][]byte
	areAllValid bool
	// hasEscapes is set if the records have a backslash.
	hasEscapes bool
}

// parsedLimit is enough of a key to show that it is too long for a slot.
const parsedLimit = hint.LongestSlot + 1

func (t *textOrder) newParser(segments []segment) *parser {
	p := &parser{textOrder: t, notes: hint.Notes{Traits: make([]value.Traits, len(t.keys))}}
	for _, s := range segments {
		if s.slot != noSlot {
			p.bySlot = append(p.bySlot, s)
			p.slots = append(p.slots, s.newColumns())
		}
	}
	p.skipsKeys = len(p.bySlot) < len(segments)
	if t.JSON {
		paths := make([]jsonline.Path, len(t.keys))
		for i, key := range t.keys {
			paths[i], _, _ = jsonline.CutPath(key.Path) // New has checked it. A key without one gets the empty path.
		}
		p.finder = jsonline.NewFinder(paths)
	}
	return p
}

// newColumns returns a column for the rank, if the slot has one, and one for each level.
func (s *segment) newColumns() (columns []simd.Column) {
	if s.isLossy() {
		return make([]simd.Column, 1)
	}
	if s.isLast != nil {
		columns = append(columns, simd.Column{})
	}
	for i := range s.levels {
		columns = append(columns, simd.Column{Joint: s.joint(i)})
	}
	return columns
}

func (p *parser) TakeNotes() *hint.Notes {
	notes := p.notes
	notes.IsDoubtful = notes.IsDoubtful || p.hasOtherNumbers()
	notes.MayLackKeys = notes.MayLackKeys || p.skipsKeys
	p.notes = hint.Notes{Traits: make([]value.Traits, len(p.keys))}
	return &notes
}

func (p *parser) Parse(records *simd.Records) [][]simd.Column {
	p.records = slices.Grow(p.records[:0], records.Len())[:records.Len()]
	for i := range p.records {
		p.records[i] = records.Text[records.Starts[i] : records.Starts[i+1]-1]
	}
	if p.finder != nil {
		p.hasEscapes = bytes.IndexByte(records.Text, '\\') >= 0
		p.findValues()
	}
	for slot, columns := range p.slots {
		s := &p.bySlot[slot]
		if s.isLossy() {
			fill(&columns[0].Keys, p.fieldsOf(&s.levels[0]), appendText)
			continue
		}
		if s.isLast != nil {
			p.fillRanks(&columns[0].Keys, s.isLast)
			columns = columns[1:]
		}
		for i := range s.levels {
			p.fillKeys(&columns[i].Keys, &s.levels[i])
		}
	}
	return p.slots
}

func (p *parser) findValues() {
	keys := len(p.keys)
	p.values = slices.Grow(p.values[:0], keys*len(p.records))[:keys*len(p.records)]
	p.areAllValid = true
	for i, record := range p.records {
		if !p.finder.Find(record, p.values[i*keys:][:keys]) {
			p.areAllValid = false
		}
		if !p.areAllValid || len(record) > value.MaxBytes {
			p.notes.IsDoubtful = true
		}
	}
}

func (p *parser) fieldsOf(level *keyLevel) [][]byte {
	p.fields = slices.Grow(p.fields[:0], len(p.records))[:len(p.records)]
	for i, record := range p.records {
		if level.takesJSONValue {
			p.fields[i] = p.values[i*len(p.keys)+level.key]
		} else {
			p.fields[i] = level.Of(record)
		}
		if field := p.fields[i]; len(field) == 0 || level.takesJSONValue && kindOf(field) == jsonNull {
			p.notes.MayLackKeys = true
		}
	}
	return p.fields
}

// fill makes a key of each field.
func fill(keys *simd.Records, fields [][]byte, appendKey func(dst, field []byte) []byte) {
	keys.Reset()
	text, starts := keys.Text, keys.Starts
	for _, field := range fields {
		text = appendKey(text, field)
		starts = append(starts, uint32(len(text)))
	}
	keys.Text, keys.Starts = slices.Grow(text, simd.Group), starts
}

// appendText appends a field that is its own key. A short one is copied as a block, which takes no branch on its length.
func appendText(dst, field []byte) []byte {
	const block = 16
	if len(field) > block || cap(field) < block || cap(dst)-len(dst) < block {
		return append(dst, field[:min(len(field), parsedLimit)]...)
	}
	*(*[block]byte)(dst[len(dst) : len(dst)+block]) = [block]byte(field[:block])
	return dst[:len(dst)+len(field)]
}

func (p *parser) fillRanks(ranks *simd.Records, isLast func(record []byte) bool) {
	fill(ranks, p.records, func(dst, record []byte) []byte { return append(dst, byte(one(!p.areAllValid && isLast(record)))) })
}

// fillKeys makes a level's keys, and notes what a check of the same fields would ask.
func (p *parser) fillKeys(keys *simd.Records, level *keyLevel) {
	switch fields := p.fieldsOf(level); {
	case level.typed != nil:
		fill(keys, fields, func(dst, field []byte) []byte { return p.appendTyped(dst, field, level) })
	case level.isNumericCell:
		fill(keys, fields, p.appendNumericCell)
	case level.Encode == nil:
		fill(keys, fields, appendText)
	case level.takesJSONValue && !p.hasEscapes: // as the level is exact, the key of a string is its text
		fill(keys, fields, func(dst, raw []byte) []byte {
			if len(raw) < 2 || raw[0] != '"' {
				return level.Encode(dst, raw, parsedLimit)
			}
			return appendText(append(dst, byte(jsonString)), raw[1:len(raw)-1])
		})
	default:
		fill(keys, fields, func(dst, field []byte) []byte {
			key := level.Encode(dst, field, parsedLimit)
			return key[:min(len(key), len(dst)+parsedLimit)]
		})
	}
}

// appendTyped needs a dst that is not nil, as a type's shortcut would otherwise only check the field.
func (p *parser) appendTyped(dst, field []byte, level *keyLevel) []byte {
	key, traits, ok := level.typed.Quick(dst, field)
	if !ok {
		traits, ok = level.typed.Check(field)
		key = level.typed.encodeAny(dst, field, parsedLimit)
		p.notes.IsDoubtful = p.notes.IsDoubtful || !ok
		if _, reader := level.typed.Open(field); reader == nil {
			p.notes.MayLackKeys = true
		}
	}
	p.notes.Traits[level.key] |= traits
	return key
}

func (p *parser) appendNumericCell(dst, field []byte) []byte {
	if key, size, isAll := p.numbers.shortKey(field); isAll {
		return binary.BigEndian.AppendUint64(dst, key)[:len(dst)+size]
	}
	p.notes.IsDoubtful = p.notes.IsDoubtful || !p.isOnlyDigits(field)
	return p.numbers.encode(dst, field, parsedLimit)
}

// isOnlyDigits tells whether a field has nothing but digits, with at most one decimal mark among them. Zero and an empty field do.
func (t *textOrder) isOnlyDigits(field []byte) bool {
	end := skipDigits(field, 0)
	if end < len(field) && field[end] == t.numbers.decimal {
		end = skipDigits(field, end+1)
	}
	return end == len(field)
}

// hasOtherNumbers tells whether an order of CSV has a key of -n, -h or -g that the parser does not judge.
func (t *textOrder) hasOtherNumbers() bool {
	return t.CSV && slices.ContainsFunc(t.ofKeys, func(l keyLevel) bool {
		return t.keys[l.key].Flags&(Numeric|Human|General) != 0 && !l.isNumericCell
	})
}
