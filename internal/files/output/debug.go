package output

import (
	"bytes"
	"io"

	"gsort/internal/keys/locale"
	"gsort/layout"
	"gsort/order"
)

// An underliner shows each record with what its keys matched.
type underliner struct {
	w       io.Writer
	format  layout.Format
	order   *order.Order
	locale  *locale.Locale
	noMatch string
	out     []byte
}

// Underline returns the writer of --debug, which takes whole records.
func Underline(w io.Writer, format layout.Format, o *order.Order, l *locale.Locale) io.Writer {
	// GNU sort translates this line, and it is output, not a diagnostic.
	return &underliner{w: w, format: format, order: o, locale: l, noMatch: locale.Translate("coreutils", "^ no match for key\n")}
}

// width counts a tab as the one column of the mark that stands for it.
func (u *underliner) width(text []byte) int {
	return u.locale.Width(text) + bytes.Count(text, []byte{'\t'})
}

func (u *underliner) Write(data []byte) (int, error) {
	u.out = u.out[:0]
	for record := range u.format.Records(data) {
		line := u.format.Trim(record)
		u.out = append(u.out, bytes.ReplaceAll(line, []byte{'\t'}, []byte{'>'})...)
		u.out = append(u.out, '\n')
		for _, m := range u.order.Matches(line) {
			u.underline(u.width(line[:m.Start]), u.width(line[m.Start:m.End]))
		}
	}
	_, err := u.w.Write(u.out)
	return len(data), err
}

func (u *underliner) underline(indent, columns int) {
	u.out = append(u.out, bytes.Repeat([]byte{' '}, indent)...)
	if columns == 0 {
		u.out = append(u.out, u.noMatch...)
		return
	}
	u.out = append(u.out, bytes.Repeat([]byte{'_'}, columns)...)
	u.out = append(u.out, '\n')
}
