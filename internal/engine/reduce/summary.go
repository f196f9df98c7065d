package reduce

import (
	"gsort/internal/format"
	"gsort/internal/tag"
)

// Summarise has a count show each group as a row of a summary, instead of by its record.
func Summarise(count Reducer, summary format.Summary) Reducer {
	counted, isEarly := count.Result, count.foldsEarly()
	count.Show = func(dst, record []byte) []byte {
		return summary.Row(dst, counted.Own(record), counted.Number(record, tag.Count))
	}
	if summary.Omits == nil {
		return count
	}
	fold := count.End.Folds[0]
	count.End.Folds = []*Fold{fold.endingOnly(func(g *Group) bool { return !summary.Omits(fold.Of.Own(g.Record)) })}
	if isEarly {
		count.Slice.Folds = count.End.Folds
	}
	return count
}
