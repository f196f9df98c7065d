package reduce

import (
	"bytes"
	"slices"

	"gsort/internal/format"
	"gsort/internal/tag"
	"gsort/order"
)

// A grouping says which of the format's records make one group.
type grouping struct {
	// order is one in which just the records of a group tie. It is nil if the groups show only in the whole result.
	order *order.Order
	// isByKeys is set if the records of a group may differ. Otherwise a group is identical neighbours.
	isByKeys bool
}

// equalKeys groups records as -u does. Without any key, it groups those that are identical, whatever the locale makes of them.
func equalKeys(records Records) grouping {
	text, isText := records.Order.Options()
	switch {
	case records.Has(tag.Key): // the key is the format's own, such as the time of a log's entry, and different entries share that
		own := order.Level{Field: records.Own, Compare: bytes.Compare}
		return grouping{order: order.FromLevels(append(slices.Clip(records.Order.Levels()), own), false)}
	case isText && len(text.ResolvedKeys()) == 0:
		return identical(records.Order)
	}
	return grouping{order: format.OfKeys(records.Order, format.AllKeys), isByKeys: true}
}

// asByUniq groups records by the keys of -k. Without those, it groups them as uniq would after the sort.
func asByUniq(records Records) grouping {
	text, isText := records.Order.Options()
	switch {
	case records.Has(tag.Key):
		return grouping{}
	case !isText || len(text.Keys) > 0:
		return equalKeys(records)
	case text.Unique || text.Stable && len(text.ResolvedKeys()) > 0: // -u and -s decide which lines are neighbours
		return grouping{}
	}
	return identical(records.Order)
}

// identical refines an order of text that ends in a comparison of whole records.
func identical(o *order.Order) grouping {
	levels := o.Levels()
	if text, _ := o.Options(); !o.Total() && !text.CSV {
		levels = append(slices.Clip(levels), order.Level{Compare: bytes.Compare})
	}
	return grouping{order: order.FromLevels(levels, false)}
}

// groupBy returns what a Fold needs to find the groups among the tagged records.
func (r *Reducer) groupBy(g grouping) Records {
	if g.isByKeys {
		r.groups = g.order
	}
	return r.lift(r.Tagged.Shape, r.groups)
}
