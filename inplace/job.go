package inplace

import (
	"bytes"
	"encoding/json"
	"errors"

	"gsort/internal/engine/sorters"
	"gsort/layout"
	"gsort/order"
)

// longestStoredHead keeps the job within a page or two.
const longestStoredHead = 2 << 10

// A storedJob is what a journal says about its sort, as JSON. Every later release must read it.
type storedJob struct {
	// Label is the caller's. The command keeps its request there.
	Label       json.RawMessage `json:"Request,omitempty"`
	Description description
	NPYHeader   []byte
	// Head is the bytes between that header and the records, if they are few. It outlives a file that is replaced.
	Head []byte `json:",omitempty"`
}

// A description names a format and an order.
type description struct {
	Format layout.Format
	// One of these is set.
	Lines   *order.Options
	Records *order.BinaryOptions
	Unnamed bool `json:",omitempty"`
}

func describe(format layout.Format, o *order.Order) description {
	d := description{Format: format}
	if binary, ok := o.BinaryOptions(); ok {
		d.Records = &binary
	} else if text, ok := o.Options(); ok {
		d.Lines = &text
	} else {
		d.Unnamed = true
	}
	return d
}

// same compares as JSON, since one of the two has been through it.
func (d description) same(other description) bool {
	a, errA := json.Marshal(d)
	b, errB := json.Marshal(other)
	return errA == nil && errB == nil && bytes.Equal(a, b)
}

// order returns the order that is named, or else the caller's.
func (d description) order(callers *order.Order) (o *order.Order, err error) {
	switch {
	case d.Unnamed && (callers == nil || !describe(d.Format, callers).Unnamed):
		return nil, ErrNeedsOrder
	case d.Unnamed:
		o = callers
	case d.Records != nil:
		o, err = order.NewBinary(*d.Records)
	case d.Lines != nil:
		o, err = order.New(*d.Lines)
	default:
		err = errors.New("no order is described")
	}
	if err != nil {
		return nil, err
	}
	return o, sorters.Choice("").Check(d.Format, o)
}
