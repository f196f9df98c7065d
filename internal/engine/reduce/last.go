package reduce

import (
	"slices"

	"gsort/internal/base/sys"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/internal/format"
	"gsort/layout"
)

// Last makes the last record of each group stand for it, instead of the first.
// The reducer must drop duplicates: by a unique order, or by its first fold, as a count does. That count must be a late one.
func Last(r Reducer, isMerge bool) Reducer {
	switch {
	case !r.Runs.Order.Unique():
		fold := *r.End.Folds[0]
		fold.Each = takeOver
		r.End.Folds = append([]*Fold{&fold}, r.End.Folds[1:]...)
	case isMerge: // an input may have duplicates of its own, and no sorter sees it
		r.sortBy(format.OfKeys(r.origin.Order, format.AllKeys))
		r.End.Folds = append([]*Fold{{Of: r.Runs, Each: takeOver, End: appendRecord}}, r.End.Folds...)
	default:
		newSorter := r.NewSorter
		r.NewSorter = func(options sorters.Options) merge.Sorter {
			return &backwardSorter{forward: newSorter(options), format: options.Format}
		}
	}
	return r
}

func takeOver(dst []byte, g *Group, record []byte) []byte {
	g.Record = record
	return dst
}

func appendRecord(dst []byte, g *Group) []byte { return append(dst, g.Record...) }

// A backwardSorter shows a sorter of a unique order its records from the last to the first, so the one that it keeps is the last.
// No run has duplicates, and a slice has all that the runs share, so turning the order of a slice's pieces around is enough for a merge.
type backwardSorter struct {
	forward merge.Sorter
	format  layout.Format
	chunk   []byte
	pieces  [][]byte
}

func (s *backwardSorter) Sort(chunk []byte) []byte {
	if s.format.First(chunk) == len(chunk) { // one long record is not worth a copy
		return s.forward.Sort(chunk)
	}
	s.chunk = sys.Resized(s.chunk, len(chunk))
	end := len(chunk)
	for record := range s.format.ManyRecords(chunk) {
		end -= len(record)
		copy(s.chunk[end:], record)
	}
	return s.forward.Sort(s.chunk)
}

func (s *backwardSorter) Merge(pieces [][]byte) []byte {
	s.pieces = append(s.pieces[:0], pieces...)
	slices.Reverse(s.pieces)
	return s.forward.Merge(s.pieces)
}
