package job

import (
	"gsort/internal/base/diag"
	"gsort/internal/files/input"
	"gsort/internal/format/csv"
	"gsort/internal/keys/columns"
	"gsort/internal/keys/locale"
	"gsort/layout"
	"gsort/order"
)

// A shape is a request as resolved against the inputs' header.
type shape struct {
	format layout.Format
	order  *order.Order
}

// format is that of the records, as far as the request tells.
func (r *Request) format() layout.Format {
	switch {
	case r.RecordSize > 0:
		return layout.Fixed(r.RecordSize)
	case r.ZeroTerminated:
		return layout.Lines(0)
	}
	return layout.Lines('\n')
}

func (j *job) inputOptions(r Request) input.Options {
	options := input.Options{Format: r.format(), Prefixes: r.HeaderPrefixes, Header: r.Header, NPY: r.NPY, Decompress: j.spec.Decompress,
		AllAtOnce: j.spec.Mode == Merge, Stdin: j.spec.Stdin, Machine: j.machine, Warn: j.warn}
	if text := r.Text; text.CSV {
		options.CSV = &csv.Options{Separator: text.Separator, HasSeparator: text.HasSeparator,
			Prefixes: r.HeaderPrefixes, Header: r.Header, Stated: r.HeaderStated, Terminator: r.format().Terminator,
			Escape: text.CSVEscape, SkipSpaces: text.CSVSkipSpaces, Unquoted: text.CSVUnquoted}
	}
	if r.Text.JSON { // it comes in the encodings of CSV, and with its line ends
		options.CSV = &csv.Options{Separator: '\t', HasSeparator: true, Unquoted: true,
			Prefixes: r.HeaderPrefixes, Header: r.Header, Stated: true, Terminator: r.format().Terminator}
	}
	return options
}

// settle opens the inputs up to their header, which may have a say in the shape, and gives them their inspector.
func (j *job) settle(r Request, inputs *input.Set) (s shape, err error) {
	if r.isPlain() { // faults of the order come before those of the files
		if s, err = r.plainShape(); err != nil {
			return s, err
		}
	}
	switch err := inputs.Start(); {
	case err != nil:
		return s, err
	case r.isPlain():
		return s, nil
	case r.NPY:
		fields, err := inputs.NPY.Fields(r.Keys)
		if err != nil {
			return s, err
		}
		return r.binaryShape(inputs.Format.Size, fields)
	}
	text, err := r.textOptions(inputs)
	if err != nil {
		return s, err
	}
	return j.checkedShape(&r, text, inputs)
}

// isPlain tells whether the shape follows from the request alone.
func (r *Request) isPlain() bool { return !r.Text.CSV && !r.Text.JSON && !r.NPY && len(r.Keys) == 0 }

// textOptions resolves the keys, and gives the inputs the inspector of their format.
func (r *Request) textOptions(inputs *input.Set) (order.Options, error) {
	switch {
	case r.Text.CSV:
		return r.csvOptions(inputs)
	case r.Text.JSON:
		return r.resolveKeys(columns.PathKey)
	}
	return r.tableKeys(inputs)
}

func (r *Request) plainShape() (shape, error) {
	if r.RecordSize > 0 {
		return r.binaryShape(r.RecordSize, r.Fields)
	}
	o, err := order.New(r.Text)
	return shape{r.format(), o}, err
}

func (r *Request) binaryShape(size int, fields []order.Field) (shape, error) {
	o, err := order.NewBinary(order.BinaryOptions{Size: size, Fields: fields,
		Reverse: r.Text.Flags&order.Reverse != 0, Stable: r.Text.Stable, Unique: r.Text.Unique})
	return shape{layout.Fixed(size), o}, err
}

func (r *Request) csvOptions(inputs *input.Set) (order.Options, error) {
	file := inputs.CSV
	resolve := columns.Header(file.Names).Key
	if file.Blank {
		resolve = withoutNames
	}
	text, err := r.resolveKeys(resolve)
	if err != nil && len(r.HeaderPrefixes) > 0 && !r.HeaderStated {
		err = diag.Append(err, diag.Textf("if a header follows the lines with the prefix, add --header"))
	}
	if err != nil {
		return text, err
	}
	text.Separator = file.Format.Separator
	text.HasSeparator = true
	text.CSVEscape = file.Format.Escape
	text.CSVSkipSpaces = file.Format.SkipSpaces
	l, err := locale.Open(locale.Names(text.Locale))
	if err != nil {
		return text, err
	}
	inputs.Inspect = file.Inspector(csv.Rules{Keys: text.ResolvedKeys(), Decimal: l.Decimal, Thousands: l.Thousands})
	for _, in := range inputs.Inputs() {
		in.OnlyLines = file.OnlyLines
	}
	return text, nil
}
