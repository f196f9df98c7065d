package columns

import (
	"bytes"
	"cmp"
	"slices"

	"gsort/internal/base/diag"
	"gsort/layout"
	"gsort/order"
)

// Fit adapts the keys that name columns to the first rows. It returns a warning if the names cannot belong to those rows.
//
// In a lined-up table, blanks within cells shift the count of fields. A typed key then takes the fields of its cell, counted
// from whichever end of a row leads to them in every row.
func (t *Table) Fit(keys []order.Key, rows []byte, format layout.Format) (warning error) {
	if len(t.spans) == 0 {
		return t.checkWidth(rows, format)
	}
	for i := range t.used {
		u := &t.used[i]
		fitted, found := t.commonPlace(*u, rows, format)
		for k := range keys {
			if key := &keys[k]; found && key.Reading.Type != "" && key.Start.Field == u.column && key.End.Field == u.column {
				key.Start.Field = fitted.first
				key.End.Field = fitted.last
				u.fitted = fitted
			}
		}
	}
	return nil
}

// A fieldRange has the numbers of a cell's first and last field. A negative number counts from the end of the row, and 0 is none.
type fieldRange struct{ first, last int }

// commonPlace returns the fields of a column in all rows. It finds none if the rows differ in that, or if the column's own number works.
func (t *Table) commonPlace(u use, rows []byte, format layout.Format) (place fieldRange, found bool) {
	alone := Table{Header: t.Header, spans: t.spans, used: []use{u}}
	isShifted, isFirstRow := false, true
	var fields []span
	var fromFront, fromEnd fieldRange
	for record := range format.Records(rows) {
		if fields = appendSpans(fields[:0], format.Trim(record)); len(fields) == 0 {
			continue
		}
		front, end := t.cell(fields, u.column)
		if isFirstRow {
			fromFront, fromEnd, isFirstRow = front, end, false
		}
		fromFront = fromFront.sharedWith(front)
		fromEnd = fromEnd.sharedWith(end)
		isShifted = isShifted || alone.checkRow(fields) != nil
	}
	place = fieldRange{cmp.Or(fromEnd.first, fromFront.first), cmp.Or(fromEnd.last, fromFront.last)}
	return place, isShifted && place.first != 0 && place.last != 0
}

// sharedWith keeps the numbers that both ranges have.
func (r fieldRange) sharedWith(other fieldRange) fieldRange {
	if r.first != other.first {
		r.first = 0
	}
	if r.last != other.last {
		r.last = 0
	}
	return r
}

// cell returns the fields that stand under a column's name, counted from the front and from the end. Both are zero if there is no such cell.
func (t *Table) cell(fields []span, column int) (fromFront, fromEnd fieldRange) {
	name := t.spans[column-1]
	first := slices.IndexFunc(fields, func(field span) bool { return field.start == name.start })
	if first < 0 {
		first = slices.IndexFunc(fields, func(field span) bool { return field.linesUp(name) })
	}
	if first < 0 {
		return fromFront, fromEnd
	}
	last := first
	for last+1 < len(fields) && fields[last+1].start == fields[last].end+1 {
		last++
	}
	if last > first && column < len(t.spans) && fields[last].end >= t.spans[column].start { // some of the words may be the next cell's
		return fromFront, fromEnd
	}
	return fieldRange{first + 1, last + 1}, fieldRange{first - len(fields), last - len(fields)}
}

// fits tells whether the fitted fields of a column are its cell in a row.
func (t *Table) fits(u use, fields []span) bool {
	front, end := t.cell(fields, u.column)
	return (u.fitted.first == front.first || u.fitted.first == end.first) && (u.fitted.last == front.last || u.fitted.last == end.last)
}

// checkWidth returns a warning if the header has more names than any of the rows has fields.
func (t *Table) checkWidth(rows []byte, format layout.Format) error {
	widest := 0
	for record := range format.Records(rows) {
		switch {
		case t.separator != "":
			widest = max(widest, 1+bytes.Count(record, []byte(t.separator)))
		case t.tabs:
			widest = max(widest, 1+bytes.Count(record, []byte{'\t'}))
		default:
			widest = max(widest, len(bytes.Fields(record)))
		}
		if widest >= len(t.Header) {
			return nil
		}
	}
	if widest == 0 {
		return nil
	}
	return diag.Errorf("warning: the header has %d names, but none of the first rows has more than %d fields, so a name may lead to the wrong field",
		len(t.Header), widest)
}
