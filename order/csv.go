package order

import (
	"bytes"
)

func withoutCarriageReturn(record []byte) []byte {
	if last := len(record) - 1; last >= 0 && record[last] == '\r' {
		return record[:last]
	}
	return record
}

// csvField returns a key of a CSV record: the values of its columns, joined by the separator.
func (t *textOrder) csvField(k *Key, record []byte) []byte {
	rest := withoutCarriageReturn(record)
	if k.Start.Field > 1 {
		_, rest, _ = t.cells.Column(rest, k.Start.Field-2)
	}
	if k.End.Field != 0 && k.End.Field < k.Start.Field {
		return nil
	}
	key, last := rest, 0 // last is where the value of the key's last column starts
	if k.End.Field != 0 || t.CSVSkipSpaces || bytes.IndexByte(rest, '"') >= 0 {
		var more bool
		key, rest, more = t.cells.Cut(rest)
		key = t.cells.Value(key)
		column := k.Start.Field
		for ; column != k.End.Field && more; column++ {
			if last == 0 {
				key = append(make([]byte, 0, len(record)), key...) // joining must not write into the record
			}
			var cell []byte
			cell, rest, more = t.cells.Cut(rest)
			last = len(key) + 1
			key = append(append(key, t.Separator), t.cells.Value(cell)...)
		}
		if column < k.End.Field {
			last = len(key)
		}
	}
	start, end := t.advance(key, 0, k.Flags&Blanks != 0, k.Start.Char-1), len(key)
	if k.End.Field != 0 && k.End.Char != 0 {
		end = t.advance(key, last, k.Flags&EndBlanks != 0, k.End.Char)
	}
	return key[start:max(start, end)]
}

// putLast extends the first level to put some records last, since one of its own would tie for nearly all.
func putLast(isLast func(record []byte) bool, inner Level) Level {
	rank := func(record []byte) byte {
		if isLast(record) != inner.Reverse {
			return 1
		}
		return 0
	}
	level := Level{
		Reverse: inner.Reverse,
		Lossy:   inner.Lossy,
		Compare: func(a, b []byte) int {
			if c := int(rank(a)) - int(rank(b)); c != 0 {
				return c
			}
			return inner.Compare(inner.Of(a), inner.Of(b))
		},
		Encode: func(dst, record []byte, limit int) []byte {
			field := inner.Of(record)
			dst = append(dst, rank(record))
			if inner.Encode == nil {
				return append(dst, field[:min(len(field), limit)]...)
			}
			return inner.Encode(dst, field, limit)
		},
	}
	if inner.Refine != nil {
		level.Refine = func(dst, record []byte) ([]byte, bool) { return inner.Refine(dst, inner.Of(record)) }
	}
	return level
}
