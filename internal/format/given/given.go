// Package given is the format of a Go program that brings its own layout and order, instead of a description.
// It has no row in the table of formats, as no description can name it.
package given

import (
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/format"
	"gsort/internal/format/keycheck"
	"gsort/layout"
	"gsort/order"
)

type given struct {
	layout  layout.Format
	order   *order.Order
	headers format.Headers
}

// Kind returns the format of records with a valid layout, of which the first header stay on top.
func Kind(records layout.Format, o *order.Order, header int) *format.Kind {
	kind := &format.Kind{Name: order.Binary, Takes: format.OneSize | format.FreeSize}
	if records.Terminated {
		kind = &format.Kind{Name: order.Lines, Takes: format.Text | format.FreeSize}
	}
	kind.New = func(_ order.Spec, env format.Env) (format.Format, error) {
		return &given{layout: records, order: o, headers: format.Headers{Count: header, Env: env}}, nil
	}
	return kind
}

func (g *given) Open(source format.Source) (format.Body, error) {
	return g.headers.Take(source.Name, format.AsIs(format.Whole(source, g.layout, nil)), g.layout)
}

func (g *given) Resolve(format.Sampler) (format.Plan, error) {
	inspect, err := Inspector(g.layout, g.order)
	plan := format.Plan{Layout: g.layout, Order: g.order, Inspector: format.ForAll(inspect), Head: g.headers.Head, HeadRecords: g.headers.Records(g.layout)}
	return plan, err
}

// Inspector returns what refuses the values that an order's typed keys can read in two ways, such as 01/02/2024, or nil if it has no such key.
// An order puts values that it cannot read at all last, as package order promises.
func Inspector(records layout.Format, o *order.Order) (diag.Inspector, error) {
	options, _ := o.Options()
	if !slices.ContainsFunc(options.Keys, func(key order.Key) bool { return key.Reading.Type != "" }) {
		return nil, nil
	}
	const badKeysLast = true
	checker, err := keycheck.New(records, options, badKeysLast)
	if checker == nil {
		return nil, err
	}
	return checker.Inspect, nil
}
