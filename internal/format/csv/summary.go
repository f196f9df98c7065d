package csv

import (
	"bytes"
	"slices"
	"strconv"

	"gsort/internal/format"
	"gsort/internal/format/textfile"
	"gsort/internal/keys/csvcell"
	"gsort/order"
)

// summary returns the table of the key columns and their counts. It has the file's separator and line end, and the quoting of RFC 4180.
func (f *File) summary(options order.Options) (format.Summary, error) {
	options.Keys = keyColumns(options.ResolvedKeys(), f.Columns)
	options.Flags = 0
	o, err := order.New(options)
	if err != nil {
		return format.Summary{}, err
	}
	fields := o.KeyFields()
	row := func(dst, record []byte, count int64) []byte {
		for _, field := range fields {
			dst = f.appendCell(dst, field(f.Format.Trim(record)))
		}
		return append(strconv.AppendInt(dst, count, 10), f.Newline...)
	}
	isEmpty := func(record []byte) bool { return csvcell.Empty(f.Format.Trim(record), f.Format.Separator) }
	return format.Summary{Row: row, Omits: isEmpty, IsTable: true, Head: f.summaryHead(options.Keys)}, nil
}

func (f *File) summaryHead(columns []order.Key) (head []byte) {
	if bytes.HasPrefix(f.Head, []byte(textfile.ByteOrderMark)) {
		head = append(head, textfile.ByteOrderMark...)
	}
	names := f.keyNames()
	if len(names) == 0 {
		return head
	}
	for _, column := range columns {
		index := column.Start.Field - 1
		if column.Start.Field < 0 {
			index = len(names) + column.Start.Field
		}
		name := ""
		if index >= 0 && index < len(names) {
			name = names[index]
		}
		head = f.appendCell(head, []byte(name))
	}
	return append(append(head, "count"...), f.Newline...)
}

// keyColumns returns a key for each column that the keys cover in rows of some width, and none twice.
// The last column of a key without an end takes any further cells too. A key that cuts within a cell stays as it is.
func keyColumns(keys []order.Key, width int) (columns []order.Key) {
	add := func(column order.Key) {
		column.Whole = column.Start.Field < 0 || column.End.Field < 0
		if !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
	}
	for _, key := range keys {
		first, last := max(key.Start.Field, 1), key.End.Field
		if key.Start.Field < 0 {
			first = key.Start.Field
		}
		if first < 0 && last > 0 {
			first = max(width+first+1, 1)
		}
		if key.Start.Char > 1 || key.End.Char > 0 {
			add(order.Key{Start: key.Start, End: key.End, Flags: key.Flags & (order.Blanks | order.EndBlanks)})
			continue
		}
		lastAlone := last
		if last == 0 || first > 0 && last < 0 {
			lastAlone = width + min(last+1, 0)
		}
		for ; first < lastAlone; first++ {
			add(order.Key{Start: order.Position{Field: first, Char: 1}, End: order.Position{Field: first}})
		}
		add(order.Key{Start: order.Position{Field: first, Char: 1}, End: order.Position{Field: last}})
	}
	return columns
}

// appendCell appends a value so that it stays in its cell, and then the separator.
func (f *File) appendCell(dst, value []byte) []byte {
	separator := f.Format.Separator
	isSpecial := func(b byte) bool {
		return b == separator || b == '"' || b == '\r' || b == '\n' || b == f.Format.Terminator
	}
	switch {
	case !f.Format.Quoted: // only a key over several cells has separators, and nothing can quote those
		dst = append(dst, bytes.ReplaceAll(value, []byte{separator}, []byte{' '})...)
	case slices.ContainsFunc(value, isSpecial) || bytes.HasPrefix(value, []byte{' '}):
		dst = append(dst, '"')
		dst = append(dst, bytes.ReplaceAll(value, []byte(`"`), []byte(`""`))...)
		dst = append(dst, '"')
	default:
		dst = append(dst, value...)
	}
	return append(dst, separator)
}
