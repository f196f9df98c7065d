// Package csv is the formats CSV and TSV, as people save them. It finds a file's
// encoding, separator and header, and refuses what would be sorted on a guess.
package csv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/columns"
	"gsort/internal/format/textfile"
	"gsort/internal/keys/csvcell"
	"gsort/layout"
	"gsort/order"
)

// A File is a CSV file, decoded to UTF-8 if it was UTF-16.
type File struct {
	Encoding textfile.Encoding
	Format   layout.Format
	// Newline is how its records end.
	Newline []byte
	// Head is all that stays on top: a byte-order mark, a sep= line, the header, and empty rows above that.
	Head []byte
	// Names are the columns of the last header record.
	Names []string
	// Columns is how many cells the first record has.
	Columns int
	// Blank is set if the file has no rows but empty ones.
	Blank bool
	// Body is all after the head, with the last record terminated too.
	Body io.Reader

	quotingStated bool
	// isHeaderDoubtful is set if no one has said that there is a header, and it looks like data.
	isHeaderDoubtful bool
	// lacksName is set if one column has no cell in the header, and hasRowNames if that is taken to be the first.
	lacksName, hasRowNames bool
	// irregular is set once the inspector has seen quotes that may hold a line end.
	irregular atomic.Bool
}

const (
	// sampleRows is how many rows after the header show the dialect.
	sampleRows = 32
	// maxHead is where the search for the header's end stops.
	maxHead = 16 << 20
)

// Open reads the start of a file. What the description leaves open is taken from that.
func Open(r io.Reader, spec order.Spec) (*File, error) {
	text, err := textfile.Open(r)
	for size := textfile.StartBytes; err == nil; size *= 2 {
		// An escape, also the quote itself, says that the user vouches for the quoting.
		f := &File{Encoding: text.Encoding, quotingStated: spec.CSVEscape != 0}
		complete, sniffErr := f.sniff(text.Start, text.Ended, spec)
		switch {
		case sniffErr != nil:
			return nil, sniffErr
		case complete:
			f.Blank = text.Ended && f.Columns == 0
			f.Body = layout.Terminate(text.From(len(f.Head)), f.Newline)
			return f, nil
		case size >= maxHead:
			return nil, errors.New("line 1: the header has no end; is a quote not closed?")
		}
		err = text.ReadUpTo(2 * size)
	}
	return nil, err
}

// sniff fills in the dialect and the head, and tells whether the sample holds all of that.
func (f *File) sniff(sample []byte, ended bool, spec order.Spec) (complete bool, err error) {
	text := bytes.TrimPrefix(sample, []byte(textfile.ByteOrderMark))
	headerCount, hasSeparator := headerRows(spec), spec.Separator != ""
	f.Format = format.LinesOf(spec)
	f.Format.Quoted = spec.Format != order.TSV
	f.Format.Separator = format.TextOptions(spec).Separator
	f.Format.SkipSpaces = spec.CSVSkipSpaces
	if spec.CSVEscape != '"' {
		f.Format.Escape = spec.CSVEscape
	}
	_, startsWithComment := columns.PrefixOf(text, spec.HeaderPrefixes)
	f.Newline = textfile.Newline(text, f.Format.Terminator, f.Format.Quoted && !startsWithComment)
	f.Format.Terminator = f.Newline[len(f.Newline)-1]
	if line := text[:bytes.IndexByte(text, f.Format.Terminator)+1]; isSeparatorLine(bytes.TrimRight(line, "\r\n")) {
		text = text[len(line):]
		if !hasSeparator {
			f.Format.Separator = line[bytes.IndexByte(line, '=')+1]
			hasSeparator = true
		}
	}
	preamble := sample[:len(sample)-len(text)]
	if ended && len(text) > 0 && text[len(text)-1] != f.Format.Terminator {
		text = slices.Concat(text, f.Newline)
	}
	prefixed := prefixedLines(text, f.Format.Terminator, spec.HeaderPrefixes)
	preamble = slices.Concat(preamble, prefixed)
	text = text[len(prefixed):]
	if len(spec.HeaderPrefixes) > 0 && !ended && bytes.IndexByte(text, f.Format.Terminator) < 0 {
		return false, nil
	}
	if !hasSeparator {
		f.Format.Separator = guessSeparator(f.Format, text, max(headerCount-1, 0))
	}
	if f.Format.Quoted && spec.CSVEscape != '"' && hasSpacesBeforeQuotes(f.Format, text) {
		f.Format.SkipSpaces = true
	}
	rows := nonEmptyRows(f.Format, text, headerCount+sampleRows)
	if len(rows) > 0 {
		f.Columns = len(rows[min(max(headerCount-1, 0), len(rows)-1)].cells)
	}
	switch {
	case headerCount == 0:
		f.Head = preamble
		f.nameColumns(columns.LastLine(prefixed, layout.Lines(f.Format.Terminator), spec.HeaderPrefixes))
	case len(rows) >= headerCount:
		header := rows[headerCount-1]
		f.Head = slices.Concat(preamble, text[:header.end])
		f.Names = header.cells
		f.isHeaderDoubtful = spec.Header == 0 && looksLikeData(rows)
		f.lacksName = lacksOneName(header, rows[headerCount:])
		// R's quotes must show too. Between commas, a number that is split in each row is the likelier cause.
		f.hasRowNames = f.lacksName && header.isQuoted && f.Format.Separator != ','
		if f.hasRowNames {
			f.Columns++
		}
		if err := checkHeaderCount(rows, headerCount, text, f.Format); err != nil {
			return false, err
		}
		if spec.Header == 0 && len(rows) > 1 && looksLikeTitle(rows) {
			line := 1 + bytes.Count(f.Head[:len(f.Head)-1], []byte{f.Format.Terminator})
			return false, fmt.Errorf("line %d looks like a title above the header; use --header=%d to keep both on top, or --header=1 if it is the header",
				line, 1+slices.IndexFunc(rows, func(r row) bool { return r.filled() > 1 }))
		}
	case ended:
		f.Head = slices.Concat(preamble, text[:f.Format.Whole(text)])
	default:
		return false, nil
	}
	return true, nil
}

// checkHeaderCount refuses a header count that seems to include the blank lines under a title,
// and so would keep a row of data on top.
func checkHeaderCount(rows []row, count int, text []byte, records layout.Format) error {
	names := slices.IndexFunc(rows, func(r row) bool { return r.filled() > 1 })
	if names < 0 || names+1 >= count || records.Count(text[:rows[names].end]) != count {
		return nil
	}
	alike := func(a, b string) bool { return a == "" || b == "" || hasDigit(a) == hasDigit(b) }
	if len(rows) > count && !slices.EqualFunc(rows[count-1].cells, rows[count].cells, alike) {
		return nil // a second header row, such as one of units
	}
	return fmt.Errorf("line %d looks like the header, but blank lines do not count, so a row of data would stay on top; use --header=%d", count, names+1)
}

// prefixedLines returns the leading lines of text that have a prefix. Quotes in them mean nothing.
func prefixedLines(text []byte, terminator byte, prefixes []string) []byte {
	size := 0
	for line := range layout.Lines(terminator).Records(text) {
		if _, found := columns.PrefixOf(line, prefixes); !found {
			break
		}
		size += len(line)
	}
	return text[:size]
}

// nameColumns takes the names from a line that may be a comment instead, as it is unless it has a cell for each column.
func (f *File) nameColumns(line []byte) {
	var names []string
	for name := range Dialect(f.Format).Values(bytes.TrimSuffix(line, []byte{'\r'})) {
		names = append(names, string(name))
	}
	if len(line) > 0 && (len(names) == f.Columns || len(names) > 1 && len(names) > f.Columns) {
		f.Names = names
		f.Columns = len(names)
	}
}

func isSeparatorLine(line []byte) bool {
	line = bytes.TrimSuffix(bytes.TrimPrefix(line, []byte(`"`)), []byte(`"`))
	return len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep="))
}

// Dialect returns how the records of a format are cut into cells.
func Dialect(format layout.Format) csvcell.Dialect {
	return csvcell.Dialect{Separator: format.Separator, Escape: format.Escape, SkipSpaces: format.SkipSpaces, Unquoted: !format.Quoted}
}

func hasSpacesBeforeQuotes(format layout.Format, text []byte) bool {
	if !bytes.Contains(text, []byte(` "`)) {
		return false
	}
	for record := range format.Records(text) {
		for cell := range Dialect(format).Cells(record) {
			if opensAfterSpaces(cell) {
				return true
			}
		}
	}
	return false
}

// Follows fails unless the file can be sorted together with the first, which has the given name.
func (f *File) Follows(first *File, name string) error {
	switch {
	case f.Blank:
		return nil
	case f.Format.Terminator != first.Format.Terminator || f.Columns > 1 && f.Format.Separator != first.Format.Separator:
		return diag.Errorf("its separator or line end differs from that of %s", diag.Name(name))
	case !columns.Same(f.Names, first.Names):
		return diag.Errorf("line %d: its header, %s, differs from that of %s, %s; give all inputs the same columns in the same order, or use --header=0 if none has a header",
			max(bytes.Count(f.Head, []byte{f.Format.Terminator}), 1), diag.List(f.Names), diag.Name(name), diag.List(first.Names))
	}
	return nil
}

type row struct {
	cells []string
	end   int
	// isQuoted is set if the row starts with a quote.
	isQuoted bool
}

func (r row) filled() (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// content returns a record without its line end.
func content(record []byte) []byte {
	if last := len(record) - 2; last >= 0 && record[last] == '\r' {
		return record[:last]
	}
	return record[:len(record)-1]
}

func nonEmptyRows(format layout.Format, text []byte, most int) (rows []row) {
	end := 0
	for record := range format.Records(text) {
		if len(rows) == most {
			break
		}
		end += len(record)
		record = content(record)
		if !csvcell.Empty(record, format.Separator) {
			r := row{end: end, isQuoted: record[0] == '"'}
			for value := range Dialect(format).Values(record) {
				r.cells = append(r.cells, string(value))
			}
			rows = append(rows, r)
		}
	}
	return rows
}

// guessSeparator takes the candidate that splits the header and most rows
// alike. Commas lose ties, since they also occur in numbers and in prose.
func guessSeparator(format layout.Format, text []byte, header int) byte {
	best, bestScore := byte(','), 0
	for _, format.Separator = range []byte("\t;,|") {
		rows := nonEmptyRows(format, text, header+sampleRows)
		rows = rows[min(header, len(rows)):]
		widest := slices.IndexFunc(rows, func(r row) bool { return len(r.cells) > 1 })
		if widest < 0 {
			continue
		}
		score := 0
		for _, r := range rows {
			if len(r.cells) == len(rows[widest].cells) {
				score++
			}
		}
		if widest == 0 {
			score += sampleRows
		} else if 2*score < len(rows) {
			continue
		}
		if score > bestScore {
			best = format.Separator
			bestScore = score
		}
	}
	return best
}

// looksLikeTitle tells whether the first row is a lone text above a table.
func looksLikeTitle(rows []row) bool {
	if rows[0].filled() != 1 || rows[0].cells[0] == "" {
		return false
	}
	wide := 0
	for _, r := range rows[1:] {
		if r.filled() > 1 {
			wide++
		}
	}
	return 2*wide > len(rows)-1
}
