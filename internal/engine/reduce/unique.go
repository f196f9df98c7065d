package reduce

// Unique keeps the first of the records that tie. It needs no step of its own,
// as the leaves and the merges of a unique order drop the others at no cost.
func Unique(r Reducer) Reducer {
	if !r.origin.Order.Unique() {
		r.origin.Order = r.origin.Order.WithUnique()
		r.sortBy(r.origin.Order)
	}
	r.Shrinkage = Possible
	return r
}
