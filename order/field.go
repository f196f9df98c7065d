package order

import (
	"bytes"
	"math/bits"

	"gsort/internal/base/simd"
)

// fieldOf returns the function that cuts a key out of a line, or nil for the whole line.
func (t *textOrder) fieldOf(k Key) func(line []byte) []byte {
	k.Start = Position{max(k.Start.Field, 1), max(k.Start.Char, 1)}
	switch {
	case t.CSV && k.End == Position{k.Start.Field, 0} && k.Start.Char == 1 && k.Flags&Blanks == 0:
		return func(record []byte) []byte { return t.cells.ValueAt(withoutCarriageReturn(record), k.Start.Field-1) }
	case t.CSV:
		return func(record []byte) []byte { return t.csvField(&k, record) }
	case k.Start == Position{1, 1} && k.End.Field == 0 && k.Flags&Blanks == 0:
		return nil
	case t.HasSeparator && k.End == Position{k.Start.Field, 0} && k.Start.Char == 1 && k.Flags&Blanks == 0:
		return func(line []byte) []byte {
			start, end := separatedField(line, t.Separator, k.Start.Field-1)
			return line[start:end]
		}
	case !t.HasSeparator && t.usualBlanks() && k.End == Position{k.Start.Field, 0} && k.Start.Char == 1 && k.Flags&Blanks == 0:
		return func(line []byte) []byte {
			start, end := blankField(line, k.Start.Field-1)
			return line[start:end]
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
	if t.HasSeparator && count > 0 {
		start, _ := separatedField(line[at:], t.Separator, count)
		return at + start
	}
	for ; count > 0 && at < len(line); count-- {
		at = t.fieldEnd(line, at)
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

// separatedField returns where the field lies that so many others come before. It goes by masks of the separators.
func separatedField(line []byte, separator byte, before int) (start, end int) {
	for at := 0; at < len(line); at += simd.Group {
		separators, _ := simd.Match(line[at:], separator, separator)
		if count := bits.OnesCount64(separators); count <= before {
			if count > 0 {
				start = at + bits.Len64(separators)
			}
			before -= count
			continue
		}
		if before > 0 {
			for range before - 1 {
				separators &= separators - 1
			}
			start = at + bits.TrailingZeros64(separators) + 1
			separators &= separators - 1
		}
		return start, at + bits.TrailingZeros64(separators)
	}
	if before > 0 {
		return len(line), len(line)
	}
	return start, len(line)
}

// usualBlanks tells whether the locale has no blanks but space and tab.
func (t *textOrder) usualBlanks() bool { return t.locale.Blank == [256]bool{' ': true, '\t': true} }

// blankField is separatedField for the usual blanks. A field ends at the first blank after anything else.
func blankField(line []byte, before int) (start, end int) {
	previous := uint64(1) // whether the byte before the group is a blank
	for at := 0; at < len(line); at += simd.Group {
		blanks := simd.Blanks(line[at:])
		ends := blanks &^ (blanks<<1 | previous)
		previous = blanks >> 63
		for ; ends != 0; ends &= ends - 1 {
			end = at + bits.TrailingZeros64(ends)
			if before == 0 {
				return start, end
			}
			start = end
			before--
		}
	}
	if before > 0 {
		return len(line), len(line)
	}
	return start, len(line)
}
