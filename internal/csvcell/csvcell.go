// Package csvcell takes RFC 4180 records apart.
package csvcell

import (
	"bytes"
	"iter"
)

// closingQuote returns the index of the quote that closes a cell, or len(cell),
// and whether doubled quotes come before it.
func closingQuote(cell []byte) (at int, doubled bool) {
	for at = 1; ; at, doubled = at+2, true {
		i := bytes.IndexByte(cell[at:], '"')
		if i < 0 {
			return len(cell), doubled
		}
		if at += i; at+1 == len(cell) || cell[at+1] != '"' {
			return at, doubled
		}
	}
}

// Cut splits the first cell, with its quotes, off a record.
func Cut(record []byte, separator byte) (cell, rest []byte, more bool) {
	from := 0
	if len(record) > 0 && record[0] == '"' {
		from, _ = closingQuote(record)
	}
	i := bytes.IndexByte(record[from:], separator)
	if i < 0 {
		return record, nil, false
	}
	return record[:from+i], record[from+i+1:], true
}

// Value returns a cell without its quoting. Text after the closing quote is
// kept, as spreadsheets keep it. It allocates only for that and for doubled quotes.
func Value(cell []byte) []byte {
	if len(cell) == 0 || cell[0] != '"' {
		return cell
	}
	end, doubled := closingQuote(cell)
	if !doubled && end >= len(cell)-1 {
		return cell[1:end]
	}
	return append(bytes.ReplaceAll(cell[1:end], []byte(`""`), []byte(`"`)), cell[min(end+1, len(cell)):]...)
}

// Values yields the values of a record's cells.
func Values(record []byte, separator byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest, more := record, true; more; {
			var cell []byte
			if cell, rest, more = Cut(rest, separator); !yield(Value(cell)) {
				return
			}
		}
	}
}

// Empty tells whether a record has only separators and white space, as a spreadsheet's empty row has.
func Empty(record []byte, separator byte) bool {
	for _, b := range record {
		if b != separator && b != ' ' && b != '\t' && b != '\r' && b != '\n' {
			return false
		}
	}
	return true
}

// Closed tells whether a quoted cell ends with its closing quote.
func Closed(cell []byte) bool {
	end, _ := closingQuote(cell)
	return end == len(cell)-1
}
