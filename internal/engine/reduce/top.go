package reduce

import (
	"bytes"

	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/layout"
	"gsort/order"
)

// fewRecords is the most records of a Tiny run.
const fewRecords = 10_000

// Top keeps only the first so many records of another reducer's result.
func Top(r Reducer, most int64) Reducer {
	result := r.Result.Format
	r.End.NewCut = func() Cut { return first(result, most) }
	if !r.foldsEarly() { // it shows only at the end which records make the first groups
		return r
	}
	t := &top{inner: r, most: most}
	r.NewSorter = func(options sorters.Options) merge.Sorter {
		return &topSorter{Sorter: t.inner.NewSorter(options), top: t}
	}
	r.Slice.NewCut = t.newCut
	r.Shrinkage = Bounded
	r.IsLimited = true
	if most <= fewRecords {
		r.Shrinkage = Tiny
	}
	return r
}

// first returns the Cut that keeps so many records.
func first(format layout.Format, left int64) Cut {
	return func(records []byte) ([]byte, bool) {
		if count := int64(format.Count(records)); count <= left {
			left -= count
			return records, left == 0
		}
		size := 0
		for range left {
			size += format.First(records[size:])
		}
		return records[:size], true
	}
}

// A top is what the threads of a sort know of the best records so far.
type top struct {
	inner Reducer
	most  int64
	// bound is the last record of a run that has enough, or nil. It changes only while no chunk is being sorted.
	bound *order.Keyed
}

// newCut cuts a run, and takes the bound from it.
func (t *top) newCut() Cut {
	input, runs := &t.inner.Tagged, &t.inner.Runs
	cut := first(runs.Format, t.most)
	return func(records []byte) ([]byte, bool) {
		kept, isEnough := cut(records)
		if isEnough && len(kept) > 0 {
			last := runs.As(&input.Shape, runs.Last(kept))
			t.bound = new(order.Keyed)
			input.Order.Load(t.bound, bytes.Clone(input.Trim(last)))
		}
		return kept, isEnough
	}
}

// A topSorter drops the records that cannot be among the first, before they are sorted.
type topSorter struct {
	merge.Sorter
	*top
	candidates []byte
}

func (s *topSorter) Sort(chunk []byte) []byte {
	if input := &s.inner.Tagged; s.bound != nil {
		// A tie comes later in the input, so it loses, unless it joins the bound's group, which it may then stand for.
		tiesMatter := len(s.inner.Slice.Folds) > 0 || input.Order.Unique()
		var key order.Keyed
		s.candidates = s.candidates[:0]
		for record := range input.ManyRecords(chunk) {
			input.Order.Load(&key, input.Trim(record))
			if c := input.Order.CompareKeyed(&key, s.bound); c < 0 || c == 0 && tiesMatter {
				s.candidates = append(s.candidates, record...)
			}
		}
		chunk = s.candidates
	}
	if len(chunk) == 0 || s.most == 0 {
		return nil
	}
	best, _ := first(s.inner.Runs.Format, s.most)(s.Sorter.Sort(chunk))
	return best
}
