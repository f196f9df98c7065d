package order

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
		matches = append(matches, t.match(&t.keys[i], line))
	}
	if t.lastResort {
		matches = append(matches, Match{0, len(line)})
	}
	return matches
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
			if size = end; k.Flags&Human != 0 && unitAt(field, end) != 0 {
				size++
			}
		}
	}
	return Match{start, start + size}
}
