// Package reduce decides which of the sorted records are written, and how they are shown.
//
// A sort has one Reducer, and gives it the records at three points:
//
//	chunk ──Tagger──► chunk ──Sorter──► run ──Slice──► larger run ──End──► result
//	Input             Tagged            Runs           Runs                Result
//
// Only End must be exact. The steps before it may drop or join any records that End would, which saves memory and time.
// Each reducer starts from [All], and changes the steps that it needs.
package reduce

import (
	"slices"

	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/internal/tag"
	"gsort/order"
)

// Records says how the records at one point of a sort are delimited, tagged and ordered.
type Records struct {
	tag.Shape
	Order *order.Order
}

// A Reducer serves one sort.
type Reducer struct {
	Input, Tagged, Runs Records
	Result              tag.Shape
	// origin is the records as their format gives them, with the order that knows their keys. A later sort keeps that of the first.
	origin Records
	// groups, if set, is an order of origin's records. Records that tie in it may be folded together by End, so one merge must get them all.
	// If it is nil, the order of Runs serves.
	groups *order.Order
	// fromSlots is set if records carry their keys. It is given origin's order, or that of its first keys, and returns one that reads those.
	fromSlots func(*order.Order) *order.Order

	// NewTagger, if set, returns what one thread does to each chunk before it sorts that. Growth is about the factor by which the chunk grows.
	NewTagger func() Tagger
	Growth    float64
	// NewSorter returns one thread's step for a chunk, which also merges the pieces of a slice. The options describe Tagged.
	NewSorter func(sorters.Options) merge.Sorter
	// Slice is applied to each merge that makes a run, and End to the last merge.
	Slice, End Step
	// Show appends a record of Result as the user is to see it. If it is nil, the records only lose their tags.
	Show      func(dst, record []byte) []byte
	Shrinkage Shrinkage
	// IsLimited is set if the user has limited the result, and so expects no temporary files while that fits in memory.
	IsLimited bool

	// Before, if set, is the reducer of an earlier sort, whose result is this sort's input.
	Before *Reducer
	// Instead, if set, is shown the start of an input that is not small, and may return a faster reducer with the same result.
	// isRoomy says that the whole input fits the memory easily. Instead must be cleared before the reducer is wrapped.
	Instead func(sample []byte, isRoomy bool) *Reducer
}

// A Shrinkage says how much smaller than their input the runs get. A sort plans its memory by it.
type Shrinkage int

// Each Shrinkage promises more than the one before.
const (
	None Shrinkage = iota
	// Possible makes the runs worth merging early if the chunks have shrunk, and Likely in any case.
	Possible
	Likely
	// Bounded runs never exceed some number of records. That of Tiny runs is so small that the threads' buffers would be all the memory.
	Bounded
	Tiny
)

// A Step is what a merge does to its records, across all of its slices. The zero value keeps all records.
type Step struct {
	// Each of the Folds gets what those before it have left. Only the first runs on all threads.
	Folds []*Fold
	// NewCut, if set, is called once for each merge. The Cut gets what the Folds have left.
	NewCut func() Cut
}

// then returns the step with a further Fold.
func (s Step) then(fold *Fold) Step {
	s.Folds = append(slices.Clip(s.Folds), fold)
	return s
}

// A Cut is given the records of a merge in order. It returns those to keep, and whether no more are wanted.
type Cut func(records []byte) (kept []byte, isEnough bool)

// All returns the reducer that writes every record that the order keeps, without its tag.
func All(shape tag.Shape, o *order.Order) Reducer {
	records := Records{shape, o}
	r := Reducer{Input: records, Tagged: records, Runs: records, origin: records, Result: shape, Growth: 1}
	r.NewSorter = func(options sorters.Options) merge.Sorter { return sorters.New(options) }
	if o.Unique() {
		return Unique(r)
	}
	return r
}

// andThen returns a second sort, which puts the result of r in another order. The records keep their tags in between.
func (r Reducer) andThen(o *order.Order) Reducer {
	second := All(r.Result, o)
	second.origin = r.origin
	second.Show = r.Show
	r.Show = nil
	r.Result = tag.Plain(r.Result.Format)
	second.Before = &r
	return second
}

// First returns the reducer of the sort that reads the inputs.
func (r *Reducer) First() *Reducer {
	if r.Before == nil {
		return r
	}
	return r.Before.First()
}

// lift returns the Records of a shape, in an order that is for the records as their format gives them. The order may be nil.
func (r *Reducer) lift(shape tag.Shape, o *order.Order) Records {
	switch {
	case o == nil:
		return Records{Shape: shape}
	case shape.Has(tag.Slot):
		return Records{shape, r.fromSlots(o)}
	}
	return Records{shape, shape.Lift(&r.origin.Shape, o)}
}

// sortBy replaces the order of the sort by one that is for the records as their format gives them.
func (r *Reducer) sortBy(o *order.Order) {
	r.Input = r.lift(r.Input.Shape, o)
	r.Tagged = r.lift(r.Tagged.Shape, o)
	r.Runs = r.lift(r.Runs.Shape, o)
}

// foldsEarly tells whether the runs are folded as the result is, so that a record which leads no run leads no result either.
func (r *Reducer) foldsEarly() bool { return slices.Equal(r.Slice.Folds, r.End.Folds) }

// NewShow returns a Render that applies Show.
func (r *Reducer) NewShow() Render {
	if r.Show == nil {
		return r.Result.NewUntagger()
	}
	var shown []byte
	return func(records []byte) []byte {
		shown = slices.Grow(shown[:0], len(records))
		for record := range r.Result.ManyRecords(records) {
			shown = r.Show(shown, record)
		}
		return shown
	}
}

// EndsPlainly tells whether the merged runs are the result, byte for byte.
func (r *Reducer) EndsPlainly() bool {
	return r.EndsWithAll() && r.Show == nil && r.Result.IsPlain()
}

// EndsWithAll tells whether the last merge leaves all records that its order keeps.
func (r *Reducer) EndsWithAll() bool { return len(r.End.Folds) == 0 && !r.MayStop() }

// MayStop tells whether the result may end before the records do, so that only one merge can make it.
func (r *Reducer) MayStop() bool { return r.End.NewCut != nil }

// Ranges returns an order by which the runs can be divided among several last merges,
// and whether records that tie in it must go to the same merge.
func (r *Reducer) Ranges() (_ *order.Order, keepsTiesTogether bool) {
	if r.groups != nil {
		return r.lift(r.Runs.Shape, r.groups).Order, true
	}
	return r.Runs.Order, len(r.End.Folds) > 0 || r.Runs.Order.Unique()
}
