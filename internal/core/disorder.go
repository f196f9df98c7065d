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
// It is nil for GNU sort's own options, which must merge such inputs in silence, and for a caller's own order, unless a feature chooses.
func (o *Options) judgeOfDisorder(by *order.Order) func(previous, record []byte) (warning, fault error) {
	kind, _ := o.kind() // Check has found it
	isLikeGNU := kind.Name == order.Lines && !slices.ContainsFunc(o.By.Keys, format.IsOwnKey)
	switch {
	case (o.Given != nil || isLikeGNU) && !o.usesAny(chooses):
		return nil
	case kind.Takes.Has(format.Times): // real logs have a few such entries, and are still worth merging
		return func(_, _ []byte) (warning, fault error) { return errEarlierEntry, nil }
	}
	byKeys := format.OfKeys(by, format.AllKeys)
	return func(previous, record []byte) (warning, fault error) {
		if byKeys.Compare(previous, record) == 0 {
			return errTieOutOfOrder, nil
		}
		return nil, errOutOfOrder
	}
}
