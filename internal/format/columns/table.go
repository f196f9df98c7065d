package columns

import (
	"bytes"
	"cmp"
	"strings"

	"gsort/internal/base/diag"
	"gsort/layout"
	"gsort/order"
)

// A Table is plain text whose last header line, if it has one, names its fields.
type Table struct {
	Header
	// tabs is set if they separate the names, though no separator is stated.
	tabs bool
	// spans has the places of the names, if they are lined up with blanks.
	spans []span
	// used has the columns that keys have named.
	used []use
	// separator is that of -t, or empty.
	separator string
}

// A use is a column that a key has named.
type use struct {
	column int
	// how is the end of the key, from the colon after the name. Advice must repeat it.
	how string
	// fitted, unless it is zero, has the fields that stand under the name.
	fitted fieldRange
}

// A span counts in characters.
type span struct{ start, end int }

// NewTable takes the names from a line.
func NewTable(line []byte, options order.Options) *Table {
	text := strings.TrimSuffix(string(line), "\r")
	t := new(Table)
	switch {
	case text == "":
	case options.HasSeparator:
		t.separator = string([]byte{options.Separator})
		t.Header = strings.Split(text, t.separator)
	case strings.Contains(text, "\t") && !strings.Contains(text, "\t\t"): // several tabs line columns up
		t.Header = strings.Split(text, "\t")
		t.tabs = true
	default:
		t.Header = strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\t' })
		if strings.Contains(text, "  ") {
			t.spans = appendSpans(nil, line)
		}
	}
	return t
}

func appendSpans(spans []span, line []byte) []span {
	column, inField := 0, false
	for _, b := range line {
		const continuation, topBits = 0x80, 0xc0
		blank := b == ' ' || b == '\t' || b == '\r'
		if !blank && !inField {
			spans = append(spans, span{start: column})
		}
		if b&topBits != continuation {
			column++
		}
		if !blank {
			spans[len(spans)-1].end = column
		}
		inField = !blank
	}
	return spans
}

// Key resolves a value of -k that is not in sort's form: NAME or WHERE:HOW. A number is a position, unless it is beyond the header and a name in it.
func (t *Table) Key(spec string) (order.Key, error) {
	where, key, err := t.split(spec)
	if err != nil {
		return key, err
	}
	first, last, isRange := parseRange(where)
	forced := strings.HasSuffix(spec, ":") || last > len(t.Header)
	if !isRange || forced && len(t.named(where)) > 0 {
		if first, err = t.column(where); err != nil {
			return key, t.advise(err)
		}
		last = first
		key.Tabs = t.tabs
		t.used = append(t.used, use{column: first, how: cmp.Or(spec[len(where):], ":")})
	}
	key.Start = order.Position{Field: first, Char: 1}
	key.End = order.Position{Field: last}
	key.Whole = true
	return key, nil
}

func (t *Table) advise(err error) error {
	if t.IsQuoted() && t.separator == "" && !t.tabs {
		return diag.Append(err, diag.Textf("for quoted cells with a space between them, use --csv -t ' '"))
	}
	if len(t.Header) > 0 && strings.ContainsAny(strings.Join(t.Header, ""), `,;"`) {
		return diag.Append(err, diag.Textf("for CSV, use --csv"))
	}
	return err
}

// UsesNames tells whether a key has named a column.
func (t *Table) UsesNames() bool { return len(t.used) > 0 }

// Inspector returns what finds the rows in which counting fields does not lead to what stands under a name, or nil.
// Those are rows of a lined-up table with blanks within a name or a cell, or with an empty cell.
func (t *Table) Inspector(format layout.Format) diag.Inspector {
	if len(t.spans) == 0 || len(t.used) == 0 {
		return nil
	}
	return func(data []byte) (warning, fault diag.Finding) {
		var fields []span
		at := 0
		for record := range format.Records(data) {
			fields = appendSpans(fields[:0], format.Trim(record))
			if err := t.checkRow(fields); err != nil {
				return warning, diag.Finding{At: at, Err: err}
			}
			at += len(record)
		}
		return warning, fault
	}
}

func (t *Table) checkRow(fields []span) error {
	for _, u := range t.used {
		column, name := u.column, t.spans[u.column-1]
		if u.fitted != (fieldRange{}) {
			if len(fields) > 0 && !t.fits(u, fields) {
				return diag.Errorf("other fields stand under %s than in the first rows; give the separator with -t", diag.Quote(t.Header[column-1]))
			}
			continue
		}
		// The second word of a cell may end with the name by chance.
		isSecondWord := column > 1 && len(fields) > len(t.spans) && fields[column-2].start == name.start
		if column <= len(fields) && !isSecondWord && (len(fields) == len(t.spans) && fields[column-1].overlaps(name) || fields[column-1].linesUp(name)) {
			continue
		}
		for i, field := range fields {
			// A wide cell pushes those after it to the right, so that one may line up with the wrong name by chance.
			mayBePushed := len(fields) == len(t.spans) || i+1 < column && len(fields) > len(t.spans)
			if field.linesUp(name) && (!mayBePushed || linedUp(fields[i:], t.spans[column-1:])) {
				return diag.Errorf("field %d stands under %s, which is name %d of the header, as blanks within names or cells shift the count; "+
					"count from the end, as in -k %d%s, or give the separator with -t", i+1, diag.Quote(t.Header[column-1]), column, i-len(fields), u.how)
			}
		}
	}
	return nil
}

// linedUp tells whether the second of some fields also stands under the second of some names, or both lack one.
func linedUp(fields, names []span) bool {
	if len(fields) < 2 || len(names) < 2 {
		return len(fields) == len(names)
	}
	return fields[1].linesUp(names[1])
}

func (s span) linesUp(name span) bool { return s.start == name.start || s.end == name.end }

func (s span) overlaps(name span) bool { return s.start < name.end && name.start < s.end }

// LastLine returns the last line of a header, less its terminator, a byte-order mark and the longest of the prefixes.
// A rule of dashes under that line and a caption before its names do not count.
func LastLine(head []byte, format layout.Format, prefixes []string) []byte {
	if len(head) == 0 {
		return nil
	}
	if last := format.Last(head); IsRule(last) && len(last) < len(head) {
		head = head[:len(head)-len(last)]
	}
	line := bytes.TrimPrefix(format.Trim(format.Last(head)), []byte(byteOrderMark))
	size, hasPrefix := PrefixOf(line, prefixes)
	line = line[size:]
	if end := bytes.IndexAny(line, " \t"); hasPrefix && end > 0 && isCaption(line[:end]) {
		return line[end+1:]
	}
	return line
}

// isCaption tells whether a word introduces the names, as in "#Fields: date time", and is not a name itself.
func isCaption(word []byte) bool {
	return bytes.HasSuffix(word, []byte(":")) || string(word) == "fields"
}

// IsRule tells whether a line only underlines a header, as in Markdown.
func IsRule(line []byte) bool {
	isLong := bytes.Contains(line, []byte("---")) || bytes.Contains(line, []byte("==="))
	return isLong && len(bytes.Trim(line, "-=+|: \t\r\n\x00")) == 0
}

const byteOrderMark = "\ufeff"

// PrefixOf returns the length of the longest prefix that a line has, with any byte-order mark before it.
func PrefixOf(line []byte, prefixes []string) (size int, found bool) {
	text := bytes.TrimPrefix(line, []byte(byteOrderMark))
	for _, prefix := range prefixes {
		if bytes.HasPrefix(text, []byte(prefix)) {
			size = max(size, len(line)-len(text)+len(prefix))
			found = true
		}
	}
	return size, found
}
