package job

import (
	"bytes"

	"gsort/internal/locale"
)

// underlining shows each record with what its keys matched, for --debug.
func (j *job) underlining(emit func([]byte) error) (func([]byte) error, error) {
	l, err := locale.Open(locale.Names(j.Text.Locale))
	width := func(text []byte) int { return l.Width(text) + bytes.Count(text, []byte{'\t'}) }
	// GNU sort translates this line, and it is output, not a diagnostic.
	noMatch := locale.Translate("coreutils", "^ no match for key\n")
	var out []byte
	return func(data []byte) error {
		out = out[:0]
		for record := range j.Format.Records(data) {
			line := j.Format.Trim(record)
			out = append(append(out, bytes.ReplaceAll(line, []byte{'\t'}, []byte{'>'})...), '\n')
			for _, m := range j.order.Matches(line) {
				out = append(out, bytes.Repeat([]byte{' '}, width(line[:m.Start]))...)
				if columns := width(line[m.Start:m.End]); columns > 0 {
					out = append(append(out, bytes.Repeat([]byte{'_'}, columns)...), '\n')
				} else {
					out = append(out, noMatch...)
				}
			}
		}
		return emit(out)
	}, err
}
