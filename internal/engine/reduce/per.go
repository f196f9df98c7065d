package reduce

import "gsort/order"

// TopPer keeps the first so many records of each group in another reducer's result.
// The records of a group tie in the order per, which must be the start of the result's order.
func TopPer(r Reducer, per *order.Order, most int64) Reducer {
	fold := &Fold{Of: r.lift(r.Result, per), Enough: most, Each: func(dst []byte, g *Group, record []byte) []byte {
		if g.Members > most {
			return dst
		}
		return append(dst, record...)
	}}
	if r.foldsEarly() {
		r.addEarlyFold(fold)
		r.Shrinkage = max(r.Shrinkage, Possible)
		r.IsLimited = true
	}
	r.End = r.End.then(fold)
	r.groups = per
	return r
}
