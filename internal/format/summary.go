package format

import (
	"bytes"
	"strconv"

	"gsort/layout"
	"gsort/order"
)

// A Summary is the result of --count=keys: a row for each group, with its keys and its size.
type Summary struct {
	Row SummaryRow
	// Omits, if set, picks the records that hold no data, and so get no row. The order must put them after all others.
	Omits func(record []byte) bool
	// IsTable is set if the rows have other columns than the input. Head then replaces the input's header, and there is no footer.
	IsTable bool
	Head    []byte
}

// A SummaryRow appends the row of a group, given one of its records. It is safe for concurrent use.
type SummaryRow func(dst, record []byte, count int64) []byte

// AppendCount appends a count as uniq -c does.
func AppendCount(dst []byte, count int64) []byte {
	const padding = "       " // uniq's width
	if count < 10 {
		return append(dst, ' ', ' ', ' ', ' ', ' ', ' ', byte('0'+count), ' ')
	}
	var digits [20]byte
	number := strconv.AppendInt(digits[:0], count, 10)
	dst = append(dst, padding[min(len(number), len(padding)):]...)
	return append(append(dst, number...), ' ')
}

// TextSummary returns the summary that looks like the output of uniq -c. Its Row is nil if the order has no keys of text.
func TextSummary(records layout.Format, o *order.Order) Summary {
	options, _ := o.Options()
	if len(options.Keys) == 0 {
		return Summary{}
	}
	keys, fields, between := options.ResolvedKeys(), o.KeyFields(), byte(' ')
	if options.HasSeparator {
		between = options.Separator
	}
	return Summary{Row: func(dst, record []byte, count int64) []byte {
		dst = AppendCount(dst, count)
		for i, field := range fields {
			text := records.Trim(record)
			if field != nil {
				text = field(text)
			}
			if !options.HasSeparator {
				text = withoutSeparator(text, &keys[i])
			}
			dst = append(append(dst, text...), between)
		}
		dst[len(dst)-1] = records.Terminator
		return dst
	}}
}

// withoutSeparator takes off the blank before a field, which GNU sort's keys include.
// Further blanks stay if they tell groups apart, or two rows would look alike.
func withoutSeparator(text []byte, key *order.Key) []byte {
	const blanks, ignoresBlanks = " \t", order.Numeric | order.General | order.Human | order.Month
	switch {
	case key.Flags&ignoresBlanks != 0:
		return bytes.TrimLeft(text, blanks)
	case key.Start.Field > 1 && key.Start.Char <= 1 && !key.Whole && len(text) > 0 && (text[0] == ' ' || text[0] == '\t'):
		return text[1:]
	}
	return text
}
