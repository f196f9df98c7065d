package sorters

import (
	"errors"

	"gsort/layout"
	"gsort/order"
)

// Defaults fills in a nil order with byte order, and a zero format with the records
// that the order is for: binary records of its size, CSV rows of its dialect, or else lines.
func Defaults(format layout.Format, o *order.Order) (layout.Format, *order.Order) {
	if o == nil || len(o.Levels()) == 0 {
		o = order.Bytes()
	}
	if format != (layout.Format{}) {
		return format, o
	}
	if options, isBinary := o.BinaryOptions(); isBinary {
		return layout.Fixed(options.Size), o
	}
	if dialect, isCSV := o.CSVOptions(); isCSV {
		return rowsOf(dialect, '\n'), o
	}
	return layout.Lines('\n'), o
}

// rowsOf returns the format of the rows of a CSV dialect.
func rowsOf(dialect order.Options, terminator byte) layout.Format {
	format := layout.Lines(terminator)
	if !dialect.CSVUnquoted {
		format.Quoted = true
		format.Separator = dialect.Separator
		format.Escape = dialect.CSVEscape
		format.SkipSpaces = dialect.CSVSkipSpaces
	}
	return format
}

// CheckDialect fails if an order of CSV would read other rows than the format delimits.
// It is only for new sorts: a journal's sort must be finished as it was begun.
func CheckDialect(format layout.Format, o *order.Order) error {
	dialect, isCSV := o.CSVOptions()
	switch {
	case !isCSV:
		return nil
	case !dialect.HasSeparator:
		return errors.New("an order of CSV needs a Separator")
	case !format.Terminated: // no row can be torn if all have one size
		return nil
	case dialect.CSVUnquoted && !format.Quoted:
		return nil
	case format != rowsOf(dialect, format.Terminator):
		return errors.New("the Format quotes or separates cells otherwise than the order of CSV: leave the Format zero")
	}
	return nil
}
