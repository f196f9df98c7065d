// Package binary is the format of records that all have one size, and no terminator.
package binary

import (
	"errors"

	"gsort/internal/format"
	"gsort/internal/format/given"
	"gsort/layout"
	"gsort/order"
)

// Kind is the format's row in the table.
var Kind = format.Kind{
	Name:      order.Binary,
	Takes:     format.Header | format.RecordSize | format.OneSize | format.FreeSize,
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

func newBinary(spec order.Spec, env format.Env) (_ format.Format, err error) {
	fields := make([]order.Field, len(spec.Keys))
	for i, key := range spec.Keys {
		if fields[i], err = order.ParseField(key); err != nil {
			return nil, err
		}
	}
	o, err := format.BinaryOrder(spec, spec.RecordSize, fields)
	return given.New(layout.Fixed(spec.RecordSize), o, max(spec.Header, 0), env), err
}
