package core

import (
	"errors"
	"slices"

	"gsort/internal/format"
	"gsort/order"
)

var (
	errOutOfOrder    = errors.New("it belongs before the record above it, so the input is not in order for -m; sort without -m")
	errTieOutOfOrder = errors.New("warning: it has the keys of the record above it, and a sort would put it first; " +
		"the result is in order by its keys, but to order such ties too, sort without -m")
	errEarlierEntry = errors.New("warning: its time is out of order, so the result is too; to order all entries, sort without -m")
)

// judgeOfDisorder returns what a merge makes of a record that is out of order.
// It is nil for GNU sort's own options, which must merge such inputs in silence, and for a caller's own order.
func (o *Options) judgeOfDisorder(by *order.Order) func(previous, record []byte) (warning, fault error) {
	kind, _ := o.kind() // Check has found it
	isOwnKey := func(key string) bool { return !format.IsSortKey(key) }
	switch {
	case o.Given != nil || kind.Name == order.Lines && !slices.ContainsFunc(o.By.Keys, isOwnKey):
		return nil
	case kind.Takes.Has(format.Times): // real logs have a few such entries, and are still worth merging
		return func(_, _ []byte) (warning, fault error) { return errEarlierEntry, nil }
	}
	byKeys := withoutLastResort(by)
	return func(previous, record []byte) (warning, fault error) {
		if byKeys.Compare(previous, record) == 0 {
			return errTieOutOfOrder, nil
		}
		return nil, errOutOfOrder
	}
}

// withoutLastResort returns the order of just the keys. Its options have been accepted once, so they give no error.
func withoutLastResort(o *order.Order) *order.Order {
	if options, ok := o.Options(); ok {
		options.Stable = true
		o, _ = order.New(options)
	} else if options, ok := o.BinaryOptions(); ok {
		options.Stable = true
		o, _ = order.NewBinary(options)
	}
	return o
}
