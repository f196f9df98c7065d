package csv

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/internal/keys/csvcell"
	"gsort/internal/keys/value"
	"gsort/layout"
	"gsort/order"
)

// Rules are what the body's records are checked against.
type Rules struct {
	Keys      []order.Key // with their inherited flags
	Decimal   byte
	Thousands int // a byte, or -1
}

// An inspector finds the rows that would be sorted by other values than their author meant.
type inspector struct {
	Rules
	format layout.Format
	cells  csvcell.Dialect
	// width is how many cells a row should have. hasHeader tells whether a header says so, or only the first row.
	width                    int
	hasHeader, quotingStated bool
	// numeric has the keys of -n, -h and -g, and splittable those that an unquoted comma may have split.
	numeric, splittable []order.Key
	irregular           *atomic.Bool
}

// Inspectors returns what checks the records of this file, and of those that follow it.
// numbers reads the keys of -n, -h and -g, and is nil if there are none. It must come after rows.
func (f *File) Inspectors(rules Rules) (rows, numbers diag.Inspector) {
	in := &inspector{Rules: rules, format: f.Format, cells: Dialect(f.Format),
		width: f.Columns, hasHeader: len(f.Names) > 0, quotingStated: f.quotingStated, irregular: &f.irregular}
	for _, key := range rules.Keys {
		hasLetter := key.Flags&(order.Numeric|order.Human|order.General) != 0
		if hasLetter {
			in.numeric = append(in.numeric, key)
			numbers = in.inspectNumbers
		}
		mayHaveComma := value.TypeOf(key.Reading.Type).MayHoldComma && key.Start.Field == key.End.Field
		if (hasLetter || mayHaveComma) && f.Format.Separator == ',' && in.hasHeader {
			in.splittable = append(in.splittable, key)
		}
	}
	return in.inspectRows, numbers
}

// inspectRows checks the quotes, and the keys of those rows that have too many cells.
func (in *inspector) inspectRows(data []byte) (warning, fault diag.Finding) {
	if !in.format.Quoted {
		warning = in.findQuotedCell(data)
	}
	hasQuotes := in.format.Quoted && bytes.IndexByte(data, '"') >= 0 && !in.plainlyQuoted(data)
	if hasQuotes {
		in.irregular.Store(true)
	}
	if !hasQuotes && len(in.splittable) == 0 {
		return warning, fault
	}
	at := 0
	for record := range in.simplestFormat(data).ManyRecords(data) {
		row := content(record)
		var err error
		if hasQuotes && bytes.IndexByte(row, '"') >= 0 {
			err = in.checkQuotes(row)
		}
		if err == nil && len(in.splittable) > 0 && in.overflows(row) {
			_, err = in.checkNumbers(in.splittable, row, false)
		}
		if err != nil {
			return warning, diag.Finding{At: at, Err: err}
		}
		at += len(record)
	}
	if at < len(data) {
		fault = diag.Finding{At: at, Err: in.unclosed(data[at:])}
	}
	return warning, fault
}

var errQuotedTSV = errors.New("warning: a quoted cell seems to hold a tab or a line end, which --tsv takes for the end of that cell; " +
	"if the quotes are quoting, use --csv instead, which reads tabs too")

// findQuotedCell finds a row of TSV that has the wrong number of cells, and a quote that its cell does not close.
func (in *inspector) findQuotedCell(data []byte) diag.Finding {
	if bytes.IndexByte(data, '"') < 0 {
		return diag.Finding{}
	}
	isOpen := func(cell []byte) bool {
		return bytes.HasPrefix(cell, []byte{'"'}) && bytes.Count(cell, []byte{'"'})%2 == 1
	}
	at := 0
	for record := range in.format.ManyRecords(data) {
		if bytes.Count(record, []byte{in.format.Separator}) != in.width-1 && slices.ContainsFunc(slices.Collect(in.cells.Cells(record)), isOpen) {
			return diag.Finding{At: at, Err: errQuotedTSV}
		}
		at += len(record)
	}
	return diag.Finding{}
}

// simplestFormat returns that of lines, which are found faster, if each line of data is a record.
func (in *inspector) simplestFormat(data []byte) layout.Format {
	if !in.irregular.Load() && bytes.HasSuffix(data, []byte{in.format.Terminator}) {
		return in.format.FromMiddle()
	}
	return in.format
}

func (in *inspector) inspectNumbers(data []byte) (warning, fault diag.Finding) {
	at := 0
	for record := range in.simplestFormat(data).ManyRecords(data) {
		doubt, err := in.checkNumbers(in.numeric, content(record), warning.Err == nil)
		if doubt != nil {
			warning = diag.Finding{At: at, Err: doubt}
		}
		if err != nil {
			return warning, diag.Finding{At: at, Err: err}
		}
		at += len(record)
	}
	return warning, fault
}

// checkNumbers is checkNumber for several keys. It returns the first doubt.
func (in *inspector) checkNumbers(keys []order.Key, row []byte, mayDoubt bool) (doubt, err error) {
	for i := 0; i < len(keys) && err == nil; i++ {
		var another error
		another, err = in.checkNumber(&keys[i], row, mayDoubt && doubt == nil)
		doubt = cmp.Or(doubt, another)
	}
	return doubt, err
}
