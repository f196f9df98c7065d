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
	c := &counting{plain: r.Input.Shape, counted: r.Input.With(tag.Count)}
	groups, isByKeys := groupsOf(r.Input)
	r.Result = c.counted
	r.Show = c.show
	r.End.Fold = c.fold(c.plain, nil)
	if isByKeys {
		r.End.Fold.Of.Order = groups
	}
	if groups != nil && (!isMerge || r.Input.Order.Unique()) { // the records that -u would drop count too
		r.Input.Order = groups
		r.Runs.Order = groups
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

// fold returns the Fold that makes a counted record of each group of records of a shape.
func (c *counting) fold(shape tag.Shape, groups *order.Order) *Fold {
	end := func(dst []byte, g *Group) []byte { return c.put(dst, g.Size, shape.As(&c.plain, g.Record)) }
	return &Fold{Of: Records{shape, groups}, End: end}
}

func (c *counting) show(dst, record []byte) []byte {
	const padding = "       " // uniq's width
	if count := c.counted.Number(record, tag.Count); count < 10 {
		dst = append(dst, ' ', ' ', ' ', ' ', ' ', ' ', byte('0'+count), ' ')
	} else {
		var digits [20]byte
		number := strconv.AppendInt(digits[:0], count, 10)
		dst = append(dst, padding[min(len(number), len(padding)):]...)
		dst = append(append(dst, number...), ' ')
	}
	return c.counted.TakeOff(dst, record)
}

// early turns a reducer that counts at the end into one whose runs are counted.
func (c *counting) early(late Reducer) Reducer {
	r, groups := late, late.Input.Order
	r.Runs = Records{c.counted, c.counted.Lift(&c.plain, groups)}
	ofPlain, ofCounted := c.fold(c.plain, groups), c.fold(c.counted, r.Runs.Order)
	if groups.Total() { // only identical records tie, and those are found without keys
		ofPlain.Of.Order = nil
		ofCounted.Of.Order = nil
	}
	r.Slice.Fold = ofCounted
	r.End.Fold = ofCounted
	r.Shrinkage = Likely
	r.NewSorter = func(options sorters.Options) merge.Sorter {
		forCounted := options
		forCounted.Order = r.Runs.Order
		forCounted.Choice = ""
		return &counter{sorters.New(forCounted), c, sorters.New(options), folder{Fold: ofPlain}, folder{Fold: ofCounted}}
	}
	if groups.Total() {
		r.Instead = func(sample []byte) *Reducer {
			if c.manyRepeat(sample) {
				return nil
			}
			return &late // counts would only make each record longer and slower to sort
		}
	}
	return r
}

// manyRepeat tells whether counting early pays, which is if the distinct records have no more than a third of the bytes.
func (c *counting) manyRepeat(sample []byte) bool {
	keep := func(dst []byte, _ int64, record []byte) []byte { return append(dst, record...) }
	distinct, ok := tally.New(c.plain.Format, len(sample)).Condense(sample, keep)
	return ok && len(distinct) <= len(sample)/3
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
	r := All(count.Result, count.Result.OrderBy(tag.Count, largestFirst, unique))
	r.Show = count.Show
	count.Show = nil
	count.Instead = nil
	r.Before = &count
	return r
}
