// Package csvfile reads CSV files as people save them. It finds a file's
// encoding, separator and header, and refuses what would be sorted on a guess.
package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"gsort/internal/csvcell"
	"gsort/layout"
)

// Options are what the user has stated.
type Options struct {
	Separator    byte
	HasSeparator bool
	// Header is the number of header records. Unless it is Stated, a title above them is refused.
	Header int
	Stated bool
	// Terminator is 0 for sort -z, or else a newline.
	Terminator byte
}

// A File is a CSV file, decoded to UTF-8 if it was UTF-16.
type File struct {
	Encoding Encoding
	Format   layout.Format
	// Newline is how its records end.
	Newline []byte
	// Head is all that stays on top: a byte-order mark, a sep= line, the header, and empty rows above that.
	Head []byte
	// Names are the columns of the last header record.
	Names []string
	// Columns is how many cells the first record has.
	Columns int

	body      io.Reader
	firstLine int // the number of the body's first line
}

const (
	sampleSize = 64 << 10
	sampleRows = 32
	maxHead    = 16 << 20
	mark       = "\ufeff"
)

// Open reads the start of a file.
func Open(r io.Reader, options Options) (*File, error) {
	encoding, r, err := decode(r)
	if err != nil {
		return nil, err
	}
	var sample []byte
	for size := sampleSize; ; size *= 2 {
		more, err := io.ReadAll(io.LimitReader(r, int64(size-len(sample))))
		if err != nil {
			return nil, err
		}
		sample = append(sample, more...)
		f, ended := &File{Encoding: encoding}, len(sample) < size
		complete, err := f.sniff(sample, ended, options)
		if err != nil {
			return nil, err
		}
		if complete {
			f.firstLine = 1 + bytes.Count(f.Head, []byte{f.Format.Terminator})
			if f.body = bytes.NewReader(sample[min(len(f.Head), len(sample)):]); !ended {
				f.body = io.MultiReader(f.body, r)
			}
			return f, nil
		}
		if size >= maxHead {
			return nil, errors.New("line 1: the header has no end; is a quote not closed?")
		}
	}
}

// sniff fills in the dialect and the head, and tells whether the sample holds all of that.
func (f *File) sniff(sample []byte, ended bool, options Options) (complete bool, err error) {
	text := bytes.TrimPrefix(sample, []byte(mark))
	f.Format = layout.Format{Terminated: true, Terminator: options.Terminator, Quoted: true, Separator: options.Separator}
	f.findNewline(text)
	if line := text[:bytes.IndexByte(text, f.Format.Terminator)+1]; isSeparatorLine(bytes.TrimRight(line, "\r\n")) {
		if text = text[len(line):]; !options.HasSeparator {
			f.Format.Separator, options.HasSeparator = line[bytes.IndexByte(line, '=')+1], true
		}
	}
	preamble := sample[:len(sample)-len(text)]
	if ended && len(text) > 0 && text[len(text)-1] != f.Format.Terminator {
		text = slices.Concat(text, f.Newline)
	}
	if !options.HasSeparator {
		f.Format.Separator = guessSeparator(f.Format, text, max(options.Header-1, 0))
	}
	rows := nonEmptyRows(f.Format, text, options.Header+sampleRows)
	if len(rows) > 0 {
		f.Columns = len(rows[min(max(options.Header-1, 0), len(rows)-1)].cells)
	}
	switch {
	case options.Header == 0:
		f.Head = preamble
	case len(rows) >= options.Header:
		header := rows[options.Header-1]
		f.Head, f.Names = slices.Concat(preamble, text[:header.end]), header.cells
		if !options.Stated && len(rows) > 1 && looksLikeTitle(rows) {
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

// findNewline goes by the first line end. A lone carriage return ends the lines of classic Mac files.
func (f *File) findNewline(text []byte) {
	f.Newline = []byte{f.Format.Terminator}
	if f.Format.Terminator != '\n' {
		return
	}
	inQuotes := false
	for i, b := range text {
		switch {
		case b == '"':
			inQuotes = !inQuotes
		case inQuotes:
		case b == '\r' && (i+1 == len(text) || text[i+1] != '\n') && bytes.Count(text, []byte{'\r'}) > bytes.Count(text, []byte{'\n'}):
			f.Newline, f.Format.Terminator = []byte{'\r'}, '\r'
			return
		case b == '\n':
			if i > 0 && text[i-1] == '\r' {
				f.Newline = []byte("\r\n")
			}
			return
		}
	}
}

func isSeparatorLine(line []byte) bool {
	line = bytes.TrimSuffix(bytes.TrimPrefix(line, []byte(`"`)), []byte(`"`))
	return len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep="))
}

type row struct {
	cells []string
	end   int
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
func content(format layout.Format, record []byte) []byte {
	return bytes.TrimSuffix(format.Trim(record), []byte{'\r'})
}

func nonEmptyRows(format layout.Format, text []byte, most int) (rows []row) {
	end := 0
	for record := range format.Records(text) {
		if end += len(record); len(rows) == most {
			break
		}
		if record = content(format, record); !csvcell.Empty(record, format.Separator) {
			r := row{end: end}
			for value := range csvcell.Values(record, format.Separator) {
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
			best, bestScore = format.Separator, score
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
