package job

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gsort/internal/columns"
	"gsort/internal/csvfile"
	"gsort/internal/diag"
	"gsort/internal/npy"
	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
)

// A description is a request as resolved against the first input's header. A
// journal keeps it, so its JSON form must stay readable.
type description struct {
	Format layout.Format
	// One of these is set.
	Lines   *order.Options
	Records *order.BinaryOptions
}

func (d description) newOrder() (*order.Order, error) {
	switch {
	case d.Records != nil && d.Records.Size > mmapsort.MaxRecordSize:
		return nil, fmt.Errorf("a record size of %d bytes is too large; the limit is %d", d.Records.Size, mmapsort.MaxRecordSize)
	case d.Records != nil && d.Format == layout.Fixed(d.Records.Size):
		return order.NewBinary(*d.Records)
	case d.Lines != nil && d.Format.Terminated && d.Format.Size == 0:
		return order.New(*d.Lines)
	}
	return nil, errors.New("no valid format is described")
}

// A shape is what a job knows about its records.
type shape struct {
	description
	order *order.Order
	csv   *csvfile.File // of the first input
	npy   *npy.Header
}

// prepare settles the shape. It opens the first input, whose header may have a say.
func (j *job) prepare() (err error) {
	if j.Format = layout.Lines(j.terminator()); j.RecordSize > 0 {
		j.Format = layout.Fixed(j.RecordSize)
	}
	if !j.Text.CSV && !j.NPY {
		if err := j.describe(); err != nil {
			return err
		}
	}
	if err := j.checkRecordSizes(); err != nil {
		return err
	}
	if j.first, err = j.open(j.Inputs[0]); err != nil {
		return err
	}
	return j.checkAlgorithm()
}

func (r *Request) terminator() byte {
	if r.ZeroTerminated {
		return 0
	}
	return '\n'
}

func (j *job) describe() (err error) {
	text, fields := j.Text, j.Fields
	switch {
	case j.csv != nil:
		j.Format, text.Separator, text.HasSeparator = j.csv.Format, j.csv.Format.Separator, true
		for _, spec := range j.Keys {
			key, err := columns.Header(j.csv.Names).Key(spec)
			if err != nil {
				return err
			}
			text.Keys = append(text.Keys, key)
		}
	case j.npy != nil:
		j.Format = layout.Fixed(j.npy.RecordSize)
		if fields, err = npyFields(j.npy, j.Keys); err != nil {
			return err
		}
	}
	if j.Format.Terminated {
		j.Lines = &text
	} else {
		j.Records = &order.BinaryOptions{Size: j.Format.Size, Fields: fields,
			Reverse: text.Flags&order.Reverse != 0, Stable: text.Stable, Unique: text.Unique}
	}
	j.order, err = j.newOrder()
	return err
}

// npyFields resolves NAME, NAME:r and OFFSET:TYPE. Without keys, all columns count in turn.
func npyFields(h *npy.Header, specs []string) (fields []order.Field, err error) {
	var names []string
	for _, column := range h.Columns {
		if names = append(names, column.Name); len(specs) == 0 {
			fields = append(fields, column.Keys...)
		}
	}
	for _, spec := range specs {
		name, reverse := strings.CutSuffix(spec, ":r")
		if i := slices.IndexFunc(h.Columns, func(c npy.Column) bool { return c.Name == name }); i >= 0 {
			for _, field := range h.Columns[i].Keys {
				field.Reverse = reverse
				fields = append(fields, field)
			}
		} else if field, err := order.ParseField(spec); err == nil {
			fields = append(fields, field)
		} else if len(h.Columns) == 1 && h.Columns[0].Name == "" {
			return nil, diag.Errorf("unknown field %s: the array has no fields", diag.Quote(name))
		} else {
			return nil, diag.Errorf("unknown field %s; the fields are %s", diag.Quote(name), diag.List(names))
		}
	}
	return fields, nil
}

func checkRecordSize(size int64, recordSize int) error {
	if size%int64(recordSize) != 0 {
		return fmt.Errorf("its size of %d bytes is not a multiple of the record size, %d", size, recordSize)
	}
	return nil
}

func (j *job) checkRecordSizes() error {
	for i := 0; i < len(j.sizes) && j.RecordSize > 0; i++ {
		if err := checkRecordSize(max(j.sizes[i], 0), j.RecordSize); err != nil {
			return about(j.Inputs[i], err)
		}
	}
	return nil
}
