package reduce

import (
	"bytes"
	"slices"
	"strconv"

	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/internal/engine/tally"
	"gsort/internal/tag"
	"gsort/order"
)

// Count writes the first record of each group after the group's size, as uniq -c does. Where it can, it counts within
// each chunk, so that repeats take no memory. Inputs that are merged have no chunks, and are counted at the end.
func Count(r Reducer, isMerge bool) Reducer {
	c := &counting{plain: r.Tagged.Shape, counted: r.Tagged.With(tag.Count)}
	groups, isByKeys := groupsOf(r.origin)
	r.Result = c.counted
	r.Show = c.show
	if isByKeys {
		r.groups = groups
	}
	r.End = r.End.then(c.fold(r.lift(c.plain, r.groups)))
	if groups != nil && (!isMerge || r.origin.Order.Unique()) { // the records that -u would drop count too
		r.sortBy(groups)
	}
	if groups == nil || isMerge {
		return r
	}
	return c.early(r)
}

// groupsOf returns an order in which just the records of a group tie, and whether that is by keys and not by being identical.
// The order is nil if the groups show only in the whole result: without keys, -s and -u decide which lines are neighbours.
func groupsOf(records Records) (groups *order.Order, isByKeys bool) {
	levels := records.Order.Levels()
	text, isText := records.Order.Options()
	switch {
	case records.Has(tag.Key): // the key is the format's own, such as the time of a log's entry
		return nil, false
	case !isText || len(text.Keys) > 0 && (text.Stable || text.Unique):
		return order.FromLevels(levels, false), true
	case len(text.Keys) > 0:
		return order.FromLevels(levels[:len(levels)-1], false), true // without the last resort
	case text.Unique || text.Stable && len(text.ResolvedKeys()) > 0:
		return nil, false
	case !records.Order.Total() && !text.CSV:
		levels = append(slices.Clip(levels), order.Level{Compare: bytes.Compare})
	}
	return order.FromLevels(levels, false), false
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
	return c.counted.TakeOff(appendShown(dst, c.counted.Number(record, tag.Count)), record)
}

// appendShown appends a count as uniq -c does.
func appendShown(dst []byte, count int64) []byte {
	const padding = "       " // uniq's width
	if count < 10 {
		return append(dst, ' ', ' ', ' ', ' ', ' ', ' ', byte('0'+count), ' ')
	}
	var digits [20]byte
	number := strconv.AppendInt(digits[:0], count, 10)
	dst = append(dst, padding[min(len(number), len(padding)):]...)
	return append(append(dst, number...), ' ')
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
	shown := func(dst []byte, g *Group) []byte { return append(appendShown(dst, g.Size), g.Record...) }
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
func ByCount(count Reducer) Reducer {
	const largestFirst, unique = true, false
	return count.andThen(count.Result.OrderBy(tag.Count, largestFirst, unique))
}
