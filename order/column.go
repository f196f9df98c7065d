package order

import (
	"bytes"

	"gsort/internal/keys/csvcell"
)

// columnField returns what cuts out a key of whole fields.
func (t *textOrder) columnField(k Key) func(record []byte) []byte {
	first, last := k.Start.Field, k.End.Field
	if first == 0 {
		first = 1
	}
	if last == 0 {
		last = -1
	}
	count, cut := t.columnCutter(k)
	switch {
	case first > 0 && last == first && t.HasSeparator && !t.CSV && !k.Tabs: // the commonest, with one call fewer
		return func(record []byte) []byte {
			start, end := separatedField(withoutCarriageReturn(record), t.Separator, first-1)
			return record[start:end]
		}
	case first > 0 && last >= first:
		return func(record []byte) []byte { return cut(withoutCarriageReturn(record), first, last) }
	}
	return func(record []byte) []byte {
		record = withoutCarriageReturn(record)
		fields := count(record)
		from, to := fromStart(first, fields), fromStart(last, fields)
		if from < 1 || to < from {
			return record[len(record):]
		}
		return cut(record, from, to)
	}
}

// fromStart turns a field's number from the end into one from the start.
func fromStart(field, fields int) int {
	if field < 0 {
		return fields + 1 + field
	}
	return field
}

// columnCutter returns what counts a record's fields, and what cuts out those from first to last.
func (t *textOrder) columnCutter(k Key) (count func(record []byte) int, cut func(record []byte, first, last int) []byte) {
	separator := t.Separator
	switch {
	case t.CSV:
		return t.cells.Count, t.cutCells
	case k.Tabs:
		separator = '\t'
	case !t.HasSeparator:
		return countBlankFields, cutBlankFields
	}
	count = func(record []byte) int { return 1 + bytes.Count(record, []byte{separator}) }
	return count, func(record []byte, first, last int) []byte {
		start, end := separatedField(record, separator, first-1)
		if last > first {
			_, end = separatedField(record, separator, last-1)
		}
		return record[start:end]
	}
}

func isUsualBlank(b byte) bool { return b == ' ' || b == '\t' || b == '\n' }

func countBlankFields(record []byte) (count int) {
	inField := false
	for _, b := range record {
		if !inField && !isUsualBlank(b) {
			count++
		}
		inField = !isUsualBlank(b)
	}
	return count
}

func cutBlankFields(record []byte, first, last int) []byte {
	start, end := blankField(record, first-1)
	if last > first {
		_, more := blankField(record[end:], last-first-1)
		end += more
	}
	for start < end && isUsualBlank(record[start]) {
		start++
	}
	for start < end && isUsualBlank(record[end-1]) {
		end--
	}
	return record[start:end]
}

func (t *textOrder) cutCells(record []byte, first, last int) []byte {
	if first == last {
		return t.cells.ValueAt(record, first-1)
	}
	if !t.CSVSkipSpaces && bytes.IndexByte(record, '"') < 0 { // then the values lie joined already
		start, _ := separatedField(record, t.Separator, first-1)
		_, end := separatedField(record, t.Separator, last-1)
		return record[start:end]
	}
	return t.csvField(&Key{Start: Position{first, 1}, End: Position{Field: last}}, record)
}

// isEmptyRow tells whether a record of CSV has no values.
func (t *textOrder) isEmptyRow(record []byte) bool { return csvcell.Empty(record, t.Separator) }
