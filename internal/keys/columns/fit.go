package columns

import (
	"bytes"
	"slices"

	"gsort/internal/base/diag"
	"gsort/layout"
	"gsort/order"
)

// Fit adapts the keys that name columns to the first rows. It returns a warning if the names cannot belong to those rows.
//
// In a lined-up table, blanks within cells shift the count of fields. A typed key is then counted from the end,
// if that leads to its column in every row.
func (t *Table) Fit(keys []order.Key, rows []byte, format layout.Format) (warning error) {
	if len(t.spans) == 0 {
		return t.checkWidth(rows, format)
	}
	for i := range t.used {
		u := &t.used[i]
		fromEnd := t.commonPlace(*u, rows, format)
		for k := range keys {
			if key := &keys[k]; fromEnd < 0 && key.Reading.Type != "" && key.Start.Field == u.column && key.End.Field == u.column {
				key.Start.Field, key.End.Field, u.fromEnd = fromEnd, fromEnd, fromEnd
			}
		}
	}
	return nil
}

// commonPlace returns the place of a column from the end of all rows. It returns 0 if the rows differ in that,
// if a cell of the column has several words, or if counting from the front works.
func (t *Table) commonPlace(u use, rows []byte, format layout.Format) (place int) {
	alone := Table{Header: t.Header, spans: t.spans, used: []use{u}}
	isShifted := false
	var fields []span
	for record := range format.Records(rows) {
		if fields = appendSpans(fields[:0], format.Trim(record)); len(fields) == 0 {
			continue
		}
		here := placeFromEnd(fields, t.spans[u.column-1])
		if here == 0 || place != 0 && here != place {
			return 0
		}
		place = here
		isShifted = isShifted || alone.checkRow(fields) != nil
	}
	if !isShifted {
		return 0
	}
	return place
}

// placeFromEnd returns the negative number of the field that stands under a name as a whole cell, or 0.
func placeFromEnd(fields []span, name span) int {
	i := slices.IndexFunc(fields, func(field span) bool { return field.start == name.start })
	if i < 0 {
		i = slices.IndexFunc(fields, func(field span) bool { return field.linesUp(name) })
	}
	if i < 0 || i+1 < len(fields) && fields[i+1].start == fields[i].end+1 {
		return 0
	}
	return i - len(fields)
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
