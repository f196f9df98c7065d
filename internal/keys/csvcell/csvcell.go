// Package csvcell takes the records of CSV files apart.
package csvcell

import (
	"bytes"
	"iter"
	"math/bits"

	"gsort/internal/base/simd"
)

// A Dialect is RFC 4180, with a separator and perhaps some deviations.
type Dialect struct {
	Separator byte
	// Escape, unless it is 0, takes the meaning from the byte after it within a quoted cell.
	Escape byte
	// SkipSpaces drops the spaces that a cell starts with.
	SkipSpaces bool
	// Unquoted makes quotes ordinary characters.
	Unquoted bool
}

// ClosingQuote returns the index of the quote that closes a quoted cell, or len(cell),
// and whether doubled quotes or escapes come before it.
func ClosingQuote(cell []byte, escape byte) (at int, escaped bool) {
	for at = 1; at < len(cell); at += 2 {
		i := bytes.IndexByte(cell[at:], '"')
		if i < 0 {
			break
		}
		if escape != 0 {
			if e := bytes.IndexByte(cell[at:at+i], escape); e >= 0 {
				at += e
				escaped = true
				continue
			}
		}
		at += i
		if at+1 == len(cell) || cell[at+1] != '"' {
			return at, escaped
		}
		escaped = true
	}
	return len(cell), escaped
}

// IsQuoted tells whether a cell is quoted.
func (d Dialect) IsQuoted(cell []byte) bool { return len(cell) > 0 && cell[0] == '"' && !d.Unquoted }

// Cut splits the first cell, with its quotes, off a record.
func (d Dialect) Cut(record []byte) (cell, rest []byte, more bool) {
	for d.SkipSpaces && d.Separator != ' ' && len(record) > 0 && record[0] == ' ' {
		record = record[1:]
	}
	from := 0
	if d.IsQuoted(record) {
		from, _ = ClosingQuote(record, d.Escape)
	}
	i := bytes.IndexByte(record[from:], d.Separator)
	if i < 0 {
		return record, nil, false
	}
	return record[:from+i], record[from+i+1:], true
}

// Column returns the cell that so many others come before, with its quotes, and what follows it. A record without it gives nil.
func (d Dialect) Column(record []byte, before int) (cell, rest []byte, more bool) {
	start := 0
	if d.Escape == 0 && !d.SkipSpaces {
		var end int
		start, end, before = d.columnByMasks(record, before)
		if end >= 0 {
			return record[start:end], record[end+1:], true
		}
	}
	cell, rest, more = d.Cut(record[start:])
	for ; before > 0 && more; before-- {
		cell, rest, more = d.Cut(rest)
	}
	if before > 0 {
		return nil, nil, false
	}
	return cell, rest, more
}

// ValueAt is the Value of a Column. It takes one look at a cell that ends within the record's first group of bytes.
func (d *Dialect) ValueAt(record []byte, before int) []byte {
	ends, quotes := simd.Match(record, d.Separator, '"')
	if d.Unquoted {
		quotes = 0
	}
	var stray uint64
	if quotes != 0 {
		inside := simd.Parity(quotes)
		stray = quotes & inside &^ ((ends|quotes)<<1 | 1)
		ends &^= inside
	}
	ends |= 1 << uint(len(record))
	starts := ends<<1 | 1
	for range min(before, simd.Group) {
		starts &= starts - 1
		ends &= ends - 1
	}
	start, end := bits.TrailingZeros64(starts), bits.TrailingZeros64(ends)
	upToEnd := ends ^ (ends - 1)
	if ends != 0 && stray&upToEnd == 0 && d.Escape == 0 && !d.SkipSpaces {
		switch own := quotes & upToEnd >> (start & 63); {
		case own == 0:
			return record[start:end]
		case own == 1|1<<((end-start-1)&63) && own > 1:
			return record[start+1 : end-1]
		}
	}
	cell, _, _ := d.Column(record, before)
	return d.Value(cell)
}

// columnByMasks counts quotes to find the separators outside them. It gets as far as a cell that
// starts at start and has left cells after it to skip. end is -1 unless that is the one, and a separator ends it.
func (d Dialect) columnByMasks(record []byte, before int) (start, end, left int) {
	inside, mayOpen := uint64(0), uint64(1)
	for at := 0; at < len(record); at += simd.Group {
		separators, quotes := simd.Match(record[at:], d.Separator, '"')
		opensNext := (separators | quotes) >> 63
		if quotes|inside != 0 && !d.Unquoted {
			inside ^= simd.Parity(quotes)
			if quotes&inside&^((separators|quotes)<<1|mayOpen) != 0 { // a quote that is just a character
				break
			}
			separators &^= inside
			inside = -(inside >> 63)
		}
		mayOpen = opensNext
		for ; separators != 0; separators &= separators - 1 {
			end = at + bits.TrailingZeros64(separators)
			if before == 0 {
				return start, end, 0
			}
			start = end + 1
			before--
		}
	}
	return start, -1, before
}

// Value returns a cell without its quoting. Text after the closing quote is
// kept, as spreadsheets keep it. It allocates only for that and for escaped quotes.
func (d Dialect) Value(cell []byte) []byte {
	if !d.IsQuoted(cell) {
		return cell
	}
	if quotes, _ := simd.Match(cell, '"', '"'); d.Escape == 0 && len(cell) > 1 && quotes == 1|1<<uint(len(cell)-1) && len(cell) <= simd.Group {
		return cell[1 : len(cell)-1]
	}
	end, escaped := ClosingQuote(cell, d.Escape)
	after := cell[min(end+1, len(cell)):]
	if d.SkipSpaces {
		after = bytes.TrimRight(after, " ")
	}
	if !escaped && len(after) == 0 {
		return cell[1:end]
	}
	value := make([]byte, 0, len(cell))
	for at := 1; at < end; at++ {
		switch {
		case at+1 == end:
		case cell[at] == '"':
			at++
		case cell[at] == d.Escape && d.Escape != 0 && (cell[at+1] == '"' || cell[at+1] == d.Escape):
			at++
		}
		value = append(value, cell[at])
	}
	return append(value, after...)
}

// Cells yields a record's cells, with their quotes.
func (d Dialect) Cells(record []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest, more := record, true; more; {
			var cell []byte
			cell, rest, more = d.Cut(rest)
			if !yield(cell) {
				return
			}
		}
	}
}

// Count returns how many cells a record has.
func (d Dialect) Count(record []byte) (count int) {
	for range d.Cells(record) {
		count++
	}
	return count
}

// Values yields the values of a record's cells.
func (d Dialect) Values(record []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for cell := range d.Cells(record) {
			if !yield(d.Value(cell)) {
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
