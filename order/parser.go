package order

import (
	"encoding/binary"
	"slices"

	"gsort/internal/keys/hint"
	"gsort/internal/keys/jsonline"
	"gsort/internal/keys/value"
)

// A parser is a hint.Parser.
type parser struct {
	*textOrder
	// bySlot has the segment of each slot.
	bySlot []segment
	// finder gives values the JSON value of each key. It is nil unless the records are JSON.
	finder      *jsonline.Finder
	values      [][]byte
	isValidJSON bool
	notes       hint.Notes
}

func (t *textOrder) parsing(o *Order) hint.Parsing {
	segments, slots := t.segments()
	return hint.Parsing{
		Slots:     slots,
		NewParser: func() hint.Parser { return t.newParser(segments) },
		Order:     func(c hint.Carrier) hint.Order { return carriedOrder(c, segments, o.levels[len(t.ofKeys):], o.unique) },
	}
}

func (t *textOrder) newParser(segments []segment) *parser {
	p := &parser{textOrder: t, notes: hint.Notes{Traits: make([]value.Traits, len(t.keys))}}
	for _, s := range segments {
		if s.slot != noSlot {
			p.bySlot = append(p.bySlot, s)
		}
	}
	if t.JSON {
		paths := make([]jsonline.Path, len(t.keys))
		for i, key := range t.keys {
			paths[i], _, _ = jsonline.CutPath(key.Path) // New has checked it. A key without one gets the empty path.
		}
		p.finder = jsonline.NewFinder(paths)
		p.values = make([][]byte, len(paths))
	}
	return p
}

func (p *parser) TakeNotes() *hint.Notes {
	notes := p.notes
	notes.IsDoubtful = notes.IsDoubtful || p.hasOtherNumbers()
	p.notes = hint.Notes{Traits: make([]value.Traits, len(p.keys))}
	return &notes
}

func (p *parser) Start(record []byte) {
	if p.finder == nil {
		return
	}
	p.isValidJSON = p.finder.Find(record, p.values)
	if !p.isValidJSON || len(record) > value.MaxBytes {
		p.notes.IsDoubtful = true
	}
}

// AppendSlot needs a dst that is not nil, as a type's shortcut would otherwise only check its field.
func (p *parser) AppendSlot(dst, record []byte, slot int) []byte {
	s := &p.bySlot[slot]
	if s.isLossy() {
		field := p.values[s.levels[0].key]
		return append(dst, field[:min(len(field), parsedLimit)]...)
	}
	if p.isValidJSON && s.isLast != nil { // which saves checking the line again
		dst = append(dst, 0)
	} else {
		dst = s.appendRank(dst, record)
	}
	for i := range s.levels {
		start := len(dst)
		dst = p.appendNoted(dst, &s.levels[i], record)
		dst = s.join(dst[:min(len(dst), start+parsedLimit)], start, i)
	}
	return dst
}

// parsedLimit is enough of a key to show that it is too long for a slot.
const parsedLimit = hint.LongestSlot + 1

// appendNoted appends a level's key, and notes what a check of the same field would ask.
func (p *parser) appendNoted(dst []byte, level *keyLevel, record []byte) []byte {
	var field []byte
	if level.takesJSONValue {
		field = p.values[level.key]
	} else {
		field = level.Of(record)
	}
	switch {
	case level.typed != nil:
		key, traits, ok := level.typed.Quick(dst, field)
		if !ok {
			traits, ok = level.typed.Check(field)
			key = level.typed.encodeAny(dst, field, parsedLimit)
		}
		p.notes.Traits[level.key] |= traits
		p.notes.IsDoubtful = p.notes.IsDoubtful || !ok
		return key
	case level.isNumericCell:
		if key, size, isAll := p.numbers.shortKey(field); isAll {
			return binary.BigEndian.AppendUint64(dst, key)[:len(dst)+size]
		}
		p.notes.IsDoubtful = p.notes.IsDoubtful || !p.isOnlyDigits(field)
	}
	return level.appendKey(dst, field, parsedLimit)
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
