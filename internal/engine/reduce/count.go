package reduce

import (
	"slices"

	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/internal/engine/tally"
	"gsort/internal/format"
	"gsort/internal/tag"
	"gsort/order"
)

// Counting says how a count is taken.
type Counting struct {
	// IsLate leaves all counting to the last merge. The records then reach it in the order of a plain sort.
	IsLate bool
	// ByEqualKeys groups records as -u does, even without -k. Otherwise, the groups are those of sort | uniq -c.
	ByEqualKeys bool
}

// Count writes the first record of each group after the group's size, as uniq -c does.
// Where it can, it counts within each chunk, so that repeats take no memory.
func Count(r Reducer, how Counting) Reducer {
	c := &counting{plain: r.Tagged.Shape, counted: r.Tagged.With(tag.Count)}
	groups := asByUniq(r.origin)
	if how.ByEqualKeys {
		groups = equalKeys(r.origin)
	}
	r.Result = c.counted
	r.Show = c.show
	r.End = r.End.then(c.fold(r.groupBy(groups)))
	if groups.order != nil && (!how.IsLate || r.Runs.Order.Unique()) { // the records that -u would drop count too
		r.sortBy(groups.order)
	}
	if groups.order == nil || how.IsLate {
		return r
	}
	return c.early(r)
}

// A counting has the shapes of records before and after they are counted.
type counting struct{ plain, counted tag.Shape }

func (c *counting) put(dst []byte, count int64, record []byte) []byte {
	return append(c.counted.AppendNumber(dst, count), record...)
}

// fold returns the Fold that makes a counted record of each group.
func (c *counting) fold(of Records) *Fold {
	isCounted := of.Has(tag.Count)
	end := func(dst []byte, g *Group) []byte {
		if isCounted && g.Size == 1 {
			return append(dst, g.Record...)
		}
		return c.put(dst, g.Size, of.As(&c.plain, g.Record))
	}
	return &Fold{Of: of, End: end}
}

func (c *counting) show(dst, record []byte) []byte {
	return c.counted.TakeOff(format.AppendCount(dst, c.counted.Number(record, tag.Count)), record)
}

// early turns a reducer that counts at the end into one whose runs are counted.
func (c *counting) early(late Reducer) Reducer {
	r, groups := late, late.Tagged.Order
	r.Runs = Records{c.counted, c.counted.Lift(&c.plain, groups)}
	ofPlain, ofCounted := c.fold(late.Tagged), c.fold(r.Runs)
	if groups.Total() { // only identical records tie, and those are found without keys
		ofPlain.Of.Order = nil
		ofCounted.Of.Order = nil
	}
	r.Slice.Folds = []*Fold{ofCounted}
	r.End.Folds = r.Slice.Folds
	r.Shrinkage = Likely
	r.NewSorter = func(options sorters.Options) merge.Sorter {
		forCounted := options
		forCounted.Order = r.Runs.Order
		forCounted.Choice = ""
		return &counter{sorters.New(forCounted), c, sorters.New(options), folder{Fold: ofPlain}, folder{Fold: ofCounted}}
	}
	if groups.Total() && c.plain.IsPlain() && c.plain.SplitsAnywhere() {
		r.Instead = func(sample []byte, isRoomy bool) *Reducer {
			if !isRoomy { // the sample may mislead, and repeats that are not counted take memory
				return nil
			}
			return c.unlessManyRepeat(sample, late)
		}
	}
	return r
}

// unlessManyRepeat returns a reducer that counts only at the end, if the distinct lines have over a third of a sample's bytes.
// Counts would then only make each line longer and slower to sort.
func (c *counting) unlessManyRepeat(sample []byte, late Reducer) *Reducer {
	if distinct, ok := tally.New(c.plain.Format, len(sample)).Condense(sample, tally.Once); ok && len(distinct) <= len(sample)/3 {
		return nil
	}
	// A line is still a line with its count shown, so one pass does both.
	shown := func(dst []byte, g *Group) []byte { return append(format.AppendCount(dst, g.Size), g.Record...) }
	late.End.Folds = []*Fold{{Of: Records{Shape: c.plain}, End: shown}}
	late.Result = c.plain
	late.Show = nil
	return &late
}

// A counter sorts plain records into counted ones. The embedded Sorter is for counted records.
type counter struct {
	merge.Sorter
	*counting
	chunks             *sorters.Sorter
	ofPlain, ofCounted folder
}

func (c *counter) Sort(chunk []byte) []byte {
	if counted, ok := c.chunks.DropRepeats(chunk, c.put); ok {
		return c.ofCounted.all(c.Sorter.Sort(counted))
	}
	return c.ofPlain.all(c.chunks.Sort(chunk))
}

// ByCount follows a count with a second sort, which puts the largest groups first.
// If per is set, it does so among those that tie in that order of the format's records.
func ByCount(count Reducer, per *order.Order) Reducer {
	const largestFirst, unique = true, false
	levels := count.Result.OrderBy(tag.Count, largestFirst, unique).Levels()
	if per != nil {
		levels = slices.Concat(count.lift(count.Result, per).Order.Levels(), levels)
	}
	return count.andThen(order.FromLevels(levels, unique))
}
