package reduce

// Unique keeps the first of the records that tie. It needs no step of its own,
// as the leaves and the merges of a unique order drop the others at no cost.
func Unique(r Reducer) Reducer {
	if !r.Input.Order.Unique() {
		r.Input.Order = r.Input.Order.WithUnique()
	}
	r.Runs.Order = r.Input.Order
	r.Shrinkage = Possible
	return r
}
