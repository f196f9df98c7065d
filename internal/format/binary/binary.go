// Package binary is the format of records that all have one size, and no terminator.
package binary

import (
	"errors"

	"gsort/internal/format"
	"gsort/layout"
	"gsort/order"
)

// Kind is the format's row in the table.
var Kind = format.Kind{
	Name:      order.Binary,
	Takes:     format.RecordSize | format.OneSize | format.FreeSize,
	New:       newBinary,
	CheckKey:  checkKey,
	Claims:    claims,
	MayBeFile: func(value string) bool { return checkKey(value, false) != nil },
}

func checkKey(key string, _ bool) error {
	_, err := order.ParseField(key)
	return err
}

func claims(key string) error {
	if _, err := order.ParseField(key); err == nil {
		return errors.New("a binary key needs --record-size")
	}
	return nil
}

type binary struct {
	layout  layout.Format
	order   *order.Order
	headers format.Headers
}

func newBinary(spec order.Spec, env format.Env) (_ format.Format, err error) {
	fields := make([]order.Field, len(spec.Keys))
	for i, key := range spec.Keys {
		if fields[i], err = order.ParseField(key); err != nil {
			return nil, err
		}
	}
	b := &binary{layout: layout.Fixed(spec.RecordSize), headers: format.NewHeaders(spec, env)}
	b.order, err = format.BinaryOrder(spec, spec.RecordSize, fields)
	return b, err
}

func (b *binary) checkSize(size int64) error { return format.CheckRecordSize(size, b.layout.Size) }

func (b *binary) Open(source format.Source) (format.Body, error) {
	return b.headers.Take(source.Name, format.AsIs(format.CheckedAtEnd(source, b.checkSize)), b.layout)
}

func (b *binary) Resolve(format.Sampler) (format.Plan, error) {
	return format.Plan{Layout: b.layout, Order: b.order, CheckSize: b.checkSize, Head: b.headers.Head, HeadRecords: b.headers.Records(b.layout)}, nil
}
