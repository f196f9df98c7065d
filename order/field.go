package order

import "bytes"

// fieldOf returns the function that cuts a key out of a line, or nil for the whole line.
func (t *textOrder) fieldOf(k Key) func(line []byte) []byte {
	k.Start = Position{max(k.Start.Field, 1), max(k.Start.Char, 1)}
	switch {
	case t.CSV:
		return func(record []byte) []byte { return t.csvField(&k, record) }
	case k.Start == Position{1, 1} && k.End.Field == 0 && k.Flags&Blanks == 0:
		return nil
	case t.HasSeparator && k.End == Position{k.Start.Field, 0} && k.Start.Char == 1 && k.Flags&Blanks == 0:
		return func(line []byte) []byte {
			line = line[t.skipFields(line, 0, k.Start.Field-1):]
			return line[:t.fieldEnd(line, 0)]
		}
	}
	return func(line []byte) []byte {
		start, end := t.span(&k, line)
		return line[start:max(start, end)]
	}
}

// span returns where a key starts and ends; the end may come first.
func (t *textOrder) span(k *Key, line []byte) (start, end int) {
	first := max(k.Start.Field, 1)
	field := t.skipFields(line, 0, first-1)
	start = t.advance(line, field, k.Flags&Blanks != 0, max(k.Start.Char, 1)-1)
	switch {
	case k.End.Field == 0:
		return start, len(line)
	case k.End.Field >= first:
		field = t.skipFields(line, field, k.End.Field-first)
	default:
		field = t.skipFields(line, 0, k.End.Field-1)
	}
	if k.End.Char == 0 {
		return start, t.fieldEnd(line, field)
	}
	return start, t.advance(line, field, k.Flags&EndBlanks != 0, k.End.Char)
}

func (t *textOrder) advance(line []byte, at int, skipBlanks bool, chars int) int {
	if skipBlanks {
		at = skip(&t.blank, line, at)
	}
	return at + min(chars, len(line)-at)
}

func skip(class *[256]bool, line []byte, at int) int {
	for at < len(line) && class[line[at]] {
		at++
	}
	return at
}

// skipFields returns the start of the field that comes count after the one at the given place.
func (t *textOrder) skipFields(line []byte, at, count int) int {
	for ; count > 0 && at < len(line); count-- {
		if at = t.fieldEnd(line, at); t.HasSeparator && at < len(line) {
			at++
		}
	}
	return at
}

func (t *textOrder) fieldEnd(line []byte, at int) int {
	if t.HasSeparator {
		if i := bytes.IndexByte(line[at:], t.Separator); i >= 0 {
			return at + i
		}
		return len(line)
	}
	for at = skip(&t.blank, line, at); at < len(line) && !t.blank[line[at]]; {
		at++
	}
	return at
}
