package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode"

	"gsort/internal/csvcell"
	"gsort/internal/diag"
	"gsort/layout"
	"gsort/order"
)

// Rules are what the body's records are checked against.
type Rules struct {
	Keys      []order.Key // with their inherited flags
	Decimal   byte
	Thousands int // a byte, or -1
	// Longest is the longest record that memory allows.
	Longest int
	// Warn, if set, is told of the first numeric key that is read only in part.
	Warn func(error)
}

// Body returns the records after the head, the last one terminated too. Reading
// fails, with the line, at a quote that is not closed or a number that would be misread.
func (f *File) Body(rules Rules) io.Reader {
	b := &body{file: f, rules: rules, line: f.firstLine,
		window: layout.NewWindow(layout.Terminate(f.body, f.Newline), f.Format, 256<<10)}
	b.window.Limit = rules.Longest
	for _, key := range rules.Keys {
		if key.Flags&(order.Numeric|order.Human|order.General) != 0 {
			b.numeric = append(b.numeric, key)
		}
	}
	return b
}

type body struct {
	file    *File
	rules   Rules
	numeric []order.Key
	window  *layout.Window
	line    int
}

func (b *body) Read(p []byte) (int, error) {
	if len(b.window.Records()) == 0 {
		fillErr := b.window.Fill()
		if err := b.check(b.window.Records()); err != nil {
			return 0, err
		}
		switch {
		case errors.Is(fillErr, layout.ErrPartialRecord):
			return 0, fmt.Errorf("line %d: a quote is not closed", b.line)
		case errors.Is(fillErr, layout.ErrRecordTooLong):
			return 0, fmt.Errorf("line %d: %w; is a quote not closed?", b.line, fillErr)
		case fillErr != nil:
			return 0, fillErr
		case len(b.window.Records()) == 0:
			return 0, io.EOF
		}
	}
	n := copy(p, b.window.Records())
	b.window.Discard(n)
	return n, nil
}

func (b *body) check(records []byte) error {
	format := b.file.Format
	terminator := []byte{format.Terminator}
	if len(b.numeric) == 0 && bytes.IndexByte(records, '"') < 0 {
		b.line += bytes.Count(records, terminator)
		return nil
	}
	for record := range format.Records(records) {
		lines := bytes.Count(record, terminator)
		record = content(format, record)
		if lines > 1 && swallowsRows(record, format) {
			return fmt.Errorf("line %d: a quote is not closed", b.line)
		}
		for i := range b.numeric {
			if err := b.checkNumber(&b.numeric[i], record); err != nil {
				return fmt.Errorf("line %d: %w", b.line, err)
			}
		}
		b.line += lines
	}
	return nil
}

// swallowsRows tells whether a cell of several lines has text after its closing
// quote. That quote then really opens a cell of a later row.
func swallowsRows(record []byte, format layout.Format) bool {
	for more := true; more; {
		var cell []byte
		cell, record, more = csvcell.Cut(record, format.Separator)
		if bytes.IndexByte(cell, format.Terminator) >= 0 && !csvcell.Closed(bytes.TrimRight(cell, " ")) {
			return true
		}
	}
	return false
}

func isDigit(b byte) bool { return b-'0' < 10 }

func leadingDigits(text []byte) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

func (b *body) checkNumber(key *order.Key, record []byte) error {
	separator := b.file.Format.Separator
	cell, rest, more := csvcell.Cut(record, separator)
	for column := 1; column < key.Start.Field; column++ {
		if !more {
			return nil
		}
		cell, rest, more = csvcell.Cut(rest, separator)
	}
	value := csvcell.Value(cell)
	at := min(max(key.Start.Char-1, 0), len(value))
	start := at
	for at < len(value) && (value[at] == ' ' || value[at] == '-' || value[at] == '+') {
		at++
	}
	for at += leadingDigits(value[at:]); at < len(value) && (value[at] == ',' || value[at] == '.'); {
		mark, digits := value[at], leadingDigits(value[at+1:])
		grouping := int(mark) == b.rules.Thousands && digits == 3 && key.Flags&order.General == 0
		if digits > 0 && mark != b.rules.Decimal && !grouping {
			return misread(value, mark)
		}
		at += 1 + digits
	}
	if b.rules.Warn != nil && key.End.Char == 0 && readInPart(value[start:at], value[at:], key.Flags) {
		b.rules.Warn(diag.Errorf("line %d: warning: the numeric key %s is not read in full; only plain decimals are, or with g also 1e3 and +1", b.line, diag.Quote(string(value))))
		b.rules.Warn = nil
	}
	// Without quotes, a decimal comma splits a number into two cells.
	if separator == ',' && at == len(value) && at > 0 && len(b.file.Names) > 0 && leadingDigits(rest) > 0 {
		cells, last := 0, []byte(nil)
		for last = range csvcell.Values(record, separator) {
			cells++
		}
		if cells > len(b.file.Names) && len(last) > 0 {
			return diag.Errorf("the row has more cells than the header; is %s a number with a decimal comma? Then quote it",
				diag.Quote(string(value)+","+string(rest[:leadingDigits(rest)])))
		}
	}
	return nil
}

// readInPart tells whether a number's sign or digits lie outside what its key reads, as in $5, 5- or 1e3.
func readInPart(number, rest []byte, flags order.Flags) bool {
	if flags&order.General != 0 && bytes.ContainsFunc(number, unicode.IsDigit) {
		return string(rest) == "-"
	}
	return string(rest) == "-" || bytes.ContainsFunc(rest, unicode.IsDigit) || flags&order.General == 0 && bytes.IndexByte(number, '+') >= 0
}

func misread(value []byte, mark byte) error {
	name, example := "comma", "de_DE.UTF-8"
	if mark == '.' {
		name, example = "point", "C"
	}
	return diag.Errorf("the numeric key %s has a decimal %s, or groups of digits, which this locale would misread; set a locale that writes numbers so, such as LC_NUMERIC=%s for decimal %[2]ss",
		diag.Quote(string(value)), name, example)
}
