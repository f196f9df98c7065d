package output

import (
	"bytes"
	"strings"

	"gsort/internal/keys/locale"
	"gsort/layout"
	"gsort/order"
)

// Underline returns how --debug shows a record: with a line for what each key matched.
func Underline(format layout.Format, o *order.Order, l *locale.Locale) func(dst, record []byte) []byte {
	// GNU sort translates this line, and it is output, not a diagnostic.
	noMatch := locale.Translate("coreutils", "^ no match for key\n")
	// A tab takes the one column of the mark that stands for it.
	width := func(text []byte) int { return l.Width(text) + bytes.Count(text, []byte{'\t'}) }
	return func(dst, record []byte) []byte {
		line := format.Trim(record)
		dst = append(dst, bytes.ReplaceAll(line, []byte{'\t'}, []byte{'>'})...)
		dst = append(dst, '\n')
		for _, m := range o.Matches(line) {
			underline := noMatch
			if columns := width(line[m.Start:m.End]); columns > 0 {
				underline = strings.Repeat("_", columns) + "\n"
			}
			dst = append(dst, strings.Repeat(" ", width(line[:m.Start]))...)
			dst = append(dst, underline...)
		}
		return dst
	}
}
