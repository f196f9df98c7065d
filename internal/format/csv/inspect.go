package csv

import (
	"bytes"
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
	numeric                  []order.Key
	irregular                *atomic.Bool
}

// Inspector returns what checks the records of this file, and of those that follow it.
func (f *File) Inspector(rules Rules) diag.Inspector {
	in := &inspector{Rules: rules, format: f.Format, cells: Dialect(f.Format),
		width: f.Columns, hasHeader: len(f.Names) > 0, quotingStated: f.quotingStated, irregular: &f.irregular}
	for _, key := range rules.Keys {
		mayHaveComma := value.TypeOf(key.Reading.Type).MayHoldComma && key.Start.Field == key.End.Field
		if key.Flags&(order.Numeric|order.Human|order.General) != 0 || mayHaveComma && f.Format.Separator == ',' {
			in.numeric = append(in.numeric, key)
		}
	}
	return in.inspect
}

func (in *inspector) inspect(data []byte) (warning, fault diag.Finding) {
	hasQuotes := in.format.Quoted && bytes.IndexByte(data, '"') >= 0 && !in.plainlyQuoted(data)
	if hasQuotes {
		in.irregular.Store(true)
	}
	if !hasQuotes && len(in.numeric) == 0 {
		return warning, fault
	}
	format := in.format
	if !hasQuotes && bytes.HasSuffix(data, []byte{format.Terminator}) {
		format.Quoted = false // each line is a record, and those are found faster
	}
	at := 0
	for record := range format.ManyRecords(data) {
		row := content(record)
		if hasQuotes && bytes.IndexByte(row, '"') >= 0 {
			if err := in.checkQuotes(row); err != nil {
				return warning, diag.Finding{At: at, Err: err}
			}
		}
		for i := range in.numeric {
			doubt, err := in.checkNumber(&in.numeric[i], row, warning.Err == nil)
			if err != nil {
				return warning, diag.Finding{At: at, Err: err}
			}
			if doubt != nil {
				warning = diag.Finding{At: at, Err: doubt}
			}
		}
		at += len(record)
	}
	if at < len(data) {
		fault = diag.Finding{At: at, Err: in.unclosed(data[at:])}
	}
	return warning, fault
}
