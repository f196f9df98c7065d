package job

import (
	"gsort/internal/columns"
	"gsort/internal/csvfile"
	"gsort/internal/input"
	"gsort/internal/locale"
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
	options := input.Options{Format: r.format(), Header: r.Header, NPY: r.NPY, Decompress: j.spec.Decompress,
		AllAtOnce: j.spec.Mode == Merge, Stdin: j.spec.Stdin, Machine: j.machine, Warn: j.warn}
	if text := r.Text; text.CSV {
		options.CSV = &csvfile.Options{Separator: text.Separator, HasSeparator: text.HasSeparator,
			Header: r.Header, Stated: r.HeaderStated, Terminator: r.format().Terminator,
			Escape: text.CSVEscape, SkipSpaces: text.CSVSkipSpaces, Unquoted: text.CSVUnquoted}
	}
	return options
}

// settle opens the inputs up to their header, which may have a say in the shape, and gives them their inspector.
func settle(r Request, inputs *input.Set) (s shape, err error) {
	if !r.Text.CSV && !r.NPY { // faults of the order come before those of the files
		if s, err = r.plainShape(); err != nil {
			return s, err
		}
	}
	switch err := inputs.Start(); {
	case err != nil:
		return s, err
	case r.Text.CSV:
		return r.csvShape(inputs)
	case r.NPY:
		fields, err := inputs.NPY.Fields(r.Keys)
		if err != nil {
			return s, err
		}
		return r.binaryShape(inputs.Format.Size, fields)
	}
	return s, nil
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

func (r *Request) csvShape(inputs *input.Set) (shape, error) {
	text, file := r.Text, inputs.CSV
	text.Separator = file.Format.Separator
	text.HasSeparator = true
	text.CSVEscape = file.Format.Escape
	text.CSVSkipSpaces = file.Format.SkipSpaces
	for _, spec := range r.Keys {
		if file.Blank {
			break // there is nothing to sort, and no name to find
		}
		key, err := columns.Header(file.Names).Key(spec)
		if err != nil {
			return shape{}, err
		}
		text.Keys = append(text.Keys, key)
	}
	l, err := locale.Open(locale.Names(text.Locale))
	if err != nil {
		return shape{}, err
	}
	inputs.Inspect = file.Inspector(csvfile.Rules{Keys: text.ResolvedKeys(), Decimal: l.Decimal, Thousands: l.Thousands})
	o, err := order.New(text)
	return shape{file.Format, o}, err
}
