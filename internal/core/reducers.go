package core

import (
	"fmt"
	"math/rand/v2"

	"gsort/internal/engine/reduce"
	"gsort/internal/format"
)

func chooses(f *Feature) bool { return f.chooses }

// isOwnReducer picks the reducers that GNU sort lacks.
func isOwnReducer(f *Feature) bool { return f.Reducer != nil && f.Option != "-u" }

// completePlan adds to the format's Plan what the reducers need of it.
func (s *Sort) completePlan() (err error) {
	o, p := &s.options, s.Plan()
	if o.usesAny(chooses) {
		p.Order = format.WithDistinctUnreadable(p.Order)
	}
	if len(o.By.Per) > 0 && p.Per == nil {
		p.Per = format.OfKeys(p.Order, len(o.By.Per))
	}
	switch {
	case !o.CountKeys:
	case p.Summary == nil:
		s.summary = format.TextSummary(p.Layout, p.Order)
	default:
		s.summary, err = p.Summary()
	}
	if s.summary.IsTable {
		p.Head, p.Foot = s.summary.Head, nil
	}
	return err
}

func (s *Sort) reducer() reduce.Reducer {
	o, p := &s.options, s.Plan()
	all := reduce.All(p.Shape(), p.Order)
	if o.Mode != Sorting || o.Algorithm != "" || p.Keys.Passes == nil {
		return s.wrap(all)
	}
	return reduce.Carrying{Wrap: s.wrap, Passes: p.Keys.Passes, PerKeys: len(o.By.Per)}.Offer(all)
}

// wrap adds the reducers of the features in use.
func (s *Sort) wrap(r reduce.Reducer) reduce.Reducer {
	for _, f := range Features {
		if f.tags != nil && s.options.uses(f) {
			r = f.tags(r)
		}
	}
	for _, f := range Features {
		if f.Reducer != nil && s.options.uses(f) {
			r.Instead = nil // it would not know of this feature
			r = f.Reducer(r, s)
		}
	}
	return r
}

// The rest of this file gives each reducer what it needs of a sort, for the table of features.

func unique(r reduce.Reducer, _ *Sort) reduce.Reducer { return reduce.Unique(r) }

func count(r reduce.Reducer, s *Sort) reduce.Reducer {
	o := &s.options
	// Inputs that are merged have no chunks to count in, and a count in chunks loses track of which record came last.
	return reduce.Count(r, reduce.Counting{IsLate: o.Mode == Merging || o.KeepLast, ByEqualKeys: o.Repeated})
}

func summarise(r reduce.Reducer, s *Sort) reduce.Reducer {
	if s.summary.Row == nil { // the whole record is the key
		return r
	}
	return reduce.Summarise(r, s.summary)
}

func repeated(r reduce.Reducer, s *Sort) reduce.Reducer {
	return reduce.Repeated(r, s.options.Mode == Merging)
}

func keepLast(r reduce.Reducer, s *Sort) reduce.Reducer {
	return reduce.Last(r, s.options.Mode == Merging)
}

func byCount(r reduce.Reducer, s *Sort) reduce.Reducer { return reduce.ByCount(r, s.Plan().Per) }

func shuffle(r reduce.Reducer, s *Sort) reduce.Reducer {
	if seed := s.options.ShuffleSeed; seed != nil {
		return reduce.Shuffle(r, *seed)
	}
	return reduce.Shuffle(r, fmt.Sprint(rand.Uint64(), rand.Uint64()))
}

func top(r reduce.Reducer, s *Sort) reduce.Reducer {
	if s.Plan().Per != nil { // topPer takes its place
		return r
	}
	return reduce.Top(r, max(s.options.Top, 0))
}

func topPer(r reduce.Reducer, s *Sort) reduce.Reducer {
	return reduce.TopPer(r, s.Plan().Per, max(s.options.Top, 0))
}

func inputOrder(r reduce.Reducer, _ *Sort) reduce.Reducer { return reduce.InputOrder(r) }
