package order

import (
	"cmp"

	"gsort/internal/keys/value"
)

// A Match is the part of a line that a key used.
type Match struct{ Start, End int }

// Matches returns what each key of a text order uses of a line, and then the
// whole line if there is a last-resort comparison. This is what --debug underlines.
//
// Deprecated: It is only for that option of the command.
func (o *Order) Matches(line []byte) (matches []Match) {
	t := o.text
	if t == nil {
		return nil
	}
	for i := range t.keys {
		matches = append(matches, t.matchOf(i, line))
	}
	if t.lastResort {
		matches = append(matches, Match{0, len(line)})
	}
	return matches
}

func (t *textOrder) matchOf(index int, line []byte) Match {
	k := t.keys[index]
	if !t.CSV && !k.Whole && k.Path == "" && k.Reading.Type == "" {
		return t.match(&k, line)
	}
	field := line
	if k.Path != "" {
		whole, _ := pathField(Key{Path: k.Path}) // New has checked it
		field = whole(line)
	} else if t.fields[index] != nil {
		field = t.fields[index](line)
	}
	start, lies := offsetIn(line, field)
	written := field
	if !lies && t.CSV { // its value differs from what is written
		start, written = t.writtenCells(k, line)
	}
	if k.Reading.Type != "" {
		typed, _ := t.newTypedKey(k) // likewise
		if key := typed.encode(nil, field, 1); key[0] == value.BelowAll || key[0] == value.AboveAll {
			return Match{start, start}
		}
	}
	return Match{start, start + len(written)}
}

// offsetIn returns where a part lies within a line, if it does. Otherwise that is the line's end.
func offsetIn(line, part []byte) (int, bool) {
	start := cap(line) - cap(part)
	if len(part) == 0 && start >= 0 && start <= len(line) || start >= 0 && start < len(line) && &line[start] == &part[0] {
		return start, true
	}
	return len(line), false
}

// writtenCells returns the cells of a key as they lie in a record.
func (t *textOrder) writtenCells(k Key, record []byte) (start int, cells []byte) {
	record = withoutCarriageReturn(record)
	count := t.cells.Count(record)
	first, last := max(fromStart(k.Start.Field, count), 1), fromStart(cmp.Or(k.End.Field, -1), count)
	from, _, _ := t.cells.Column(record, first-1)
	to, _, _ := t.cells.Column(record, max(min(last, count), first)-1)
	start, _ = offsetIn(record, from)
	end, _ := offsetIn(record, to)
	return start, record[start:max(start, end+len(to))]
}

func (t *textOrder) match(k *Key, line []byte) Match {
	start, end := t.span(k, line)
	if k.Flags&(Numeric|Human|General|Month) == 0 {
		if k.Start.Field <= 1 && k.Start.Char <= 1 {
			start = min(start, end) // blanks are skipped only within such a key
		}
		return Match{start, max(start, end)}
	}
	if k.Start.Field <= 1 && k.Start.Char <= 1 {
		start = 0
	}
	if end < start {
		start = skip(&t.blank, line, start)
		return Match{start, start}
	}
	start = skip(&t.blank, line[:end], start)
	field, size := line[start:end], 0
	switch {
	case k.Flags&Month != 0:
		_, size = t.month(field)
	case k.Flags&General != 0:
		_, size = t.numbers.parseGeneral(field)
	default:
		if end, largest := t.numbers.scan(field, 0); largest != 0 {
			size = end
			if k.Flags&Human != 0 && unitAt(field, end) != 0 {
				size++
			}
		}
	}
	return Match{start, start + size}
}
