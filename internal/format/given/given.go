// Package given is the format of records whose layout and order are known before any input is read, as when a Go program brings its own.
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

// New returns the Format of records with a valid layout, of which the first header stay on top.
func New(records layout.Format, o *order.Order, header int, env format.Env) format.Format {
	return &given{layout: records, order: o, headers: format.Headers{Count: header, Env: env}}
}

func (g *given) Open(source format.Source) (format.Body, error) {
	return g.headers.Take(source.Name, format.AsIs(format.Whole(source, g.layout, nil)), g.layout)
}

func (g *given) Resolve(format.Sampler) (format.Plan, error) {
	inspect, err := Inspector(g.layout, g.order)
	plan := format.Plan{Layout: g.layout, Order: g.order, Inspector: format.ForAll(inspect), Head: g.headers.Head, HeadRecords: int64(g.layout.Count(g.headers.Head))}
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
