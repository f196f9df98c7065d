package npy

import (
	"errors"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/layout"
	"gsort/order"
)

// Kind is the format's row in the table.
var Kind = format.Kind{
	Name:      order.NPY,
	Option:    "npy",
	Help:      "Sort NumPy arrays in .npy files.",
	Takes:     format.Header | format.OneSize,
	Magic:     Magic,
	Noun:      "a .npy file",
	New:       newArrays,
	MayBeFile: format.IsOwnKey,
}

// arrays reads .npy files that all have the dtype of the first.
type arrays struct {
	spec      order.Spec
	first     *Header
	firstName string
	// headers takes the leading elements that are to stay on top.
	headers format.Headers
}

func newArrays(spec order.Spec, env format.Env) (format.Format, error) {
	return &arrays{spec: spec, headers: format.NewHeaders(spec, env)}, nil
}

func (a *arrays) Open(source format.Source) (format.Body, error) {
	h, err := Read(source)
	switch {
	case err != nil:
		return format.Body{}, err
	case a.first == nil:
		a.first = h
		a.firstName = source.Name
	case !h.SameType(a.first):
		return format.Body{}, diag.Errorf("its dtype differs from that of %s", diag.Name(a.firstName))
	}
	if source.Size != format.Unknown {
		if err := h.CheckSize(source.Size - int64(len(h.Raw))); err != nil {
			return format.Body{}, err
		}
	}
	body, err := a.headers.Take(source.Name, format.AsIs(format.CheckedAtEnd(source, h.CheckSize)), layout.Fixed(h.RecordSize))
	body.Skipped = slices.Concat(h.Raw, body.Skipped)
	body.Preamble = h.preamble()
	return body, err
}

func (h *Header) preamble() *format.Preamble {
	return &format.Preamble{Bytes: h.Raw, ForSize: func(size int64) []byte { return h.WithCount(size / int64(h.RecordSize)) }}
}

func (a *arrays) Resolve(format.Sampler) (plan format.Plan, err error) {
	if a.first == nil {
		return plan, errors.New("there is no array to take the dtype from")
	}
	fields, err := a.first.Fields(a.spec.Keys)
	if err != nil {
		return plan, err
	}
	records := layout.Fixed(a.first.RecordSize)
	plan = format.Plan{Layout: records, Preamble: a.first.preamble(), Head: a.headers.Head, HeadRecords: int64(records.Count(a.headers.Head))}
	plan.Order, err = format.BinaryOrder(a.spec, records.Size, fields)
	if err != nil || len(a.spec.Per) == 0 {
		return plan, err
	}
	per, err := a.first.Fields(a.spec.Per) // one key may take several fields
	plan.Per = format.OfKeys(plan.Order, len(per))
	return plan, err
}
