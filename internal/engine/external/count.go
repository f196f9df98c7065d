package external

import (
	"bytes"
	"encoding/binary"
	"slices"

	"gsort/internal/base/sys"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/sorters"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
)

// In the runs of a count, each record stands for its group and starts with the
// count: eight bytes of seven bits, with the top bits set so that none is a
// terminator or a quote, and then the separator, after which a quote may open a field.
const (
	countSize = 9
	topBits   = 0x8080808080808080
)

func appendCounted(dst []byte, count int64, format layout.Format, record []byte) []byte {
	var spread uint64
	for shift := 0; count > 0; shift += 8 {
		spread |= uint64(count&0x7f) << shift
		count >>= 7
	}
	separator := byte(' ')
	if format.Quoted {
		separator = format.Separator
	}
	dst = binary.LittleEndian.AppendUint64(dst, spread|topBits)
	dst = append(dst, separator)
	return append(dst, record...)
}

func countOf(record []byte) (count int64) {
	spread := binary.LittleEndian.Uint64(record) &^ topBits
	for shift := 0; spread > 0; shift += 7 {
		count |= int64(spread&0x7f) << shift
		spread >>= 8
	}
	return count
}

// A grouping says which records are counted together.
type grouping struct {
	// order is one in which just the records of a group tie.
	order *order.Order
	// early tells whether groups can be counted within runs. Without keys, -s and
	// -u make the groups of uniq depend on the whole sorted sequence.
	early bool
	// same tells whether two neighbours in that sequence are of one group.
	same func(a, b []byte) bool
}

func groupingOf(o *order.Order) grouping {
	levels := o.Levels()
	text, isText := o.Options()
	if isText && len(text.Keys) == 0 {
		if !o.Total() && !text.CSV {
			levels = append(slices.Clip(levels), order.Level{Compare: bytes.Compare})
		}
		early := !text.Unique && (!text.Stable || len(text.ResolvedKeys()) == 0)
		return grouping{order.FromLevels(levels, false), early, bytes.Equal}
	}
	if isText && !text.Stable && !text.Unique {
		levels = levels[:len(levels)-1] // the last resort
	}
	groups := order.FromLevels(levels, false)
	return grouping{groups, true, func(a, b []byte) bool { return groups.Compare(a, b) == 0 }}
}

// countedOrder returns the order of groups for records that carry their counts.
func countedOrder(groups *order.Order, unique bool) *order.Order {
	levels := slices.Clone(groups.Levels())
	for i, level := range groups.Levels() {
		levels[i].Field = func(record []byte) []byte { return level.Of(record[countSize:]) }
	}
	return order.FromLevels(levels, unique)
}

// A counter is a merge.Sorter that sorts plain records into counted ones, and merges those.
type counter struct {
	options sorters.Options // with the order of the groups
	counted *order.Order
	chunks  *sorters.Sorter
	slices  merge.Sorter
	out     []byte
}

func newCounter(options sorters.Options) *counter {
	counted := countedOrder(options.Order, false)
	forCounted := options
	forCounted.Order = counted
	forCounted.Choice = ""
	return &counter{options: options, counted: counted, chunks: sorters.New(options), slices: sorters.New(forCounted)}
}

func (c *counter) Sort(chunk []byte) []byte {
	format := c.options.Format
	add := func(dst []byte, count int64, record []byte) []byte { return appendCounted(dst, count, format, record) }
	if counted, ok := c.chunks.DropRepeats(chunk, add); ok {
		return c.addUp(c.slices.Sort(counted))
	}
	c.out = c.out[:0]
	for first, all := range leaf.Groups(format, c.options.Order, c.chunks.Sort(chunk)) {
		count := 1
		if len(all) > len(first) {
			count = format.Count(all)
		}
		c.out = appendCounted(c.out, int64(count), format, first)
	}
	return c.out
}

func (c *counter) Merge(pieces [][]byte) []byte {
	if len(pieces) == 1 {
		return pieces[0]
	}
	if format := c.options.Format; leaf.AreLongTies(format, c.counted, pieces) {
		var count int64
		for _, piece := range pieces {
			count += countOf(piece)
		}
		c.out = appendCounted(c.out[:0], count, format, pieces[0][countSize:])
		return c.out
	}
	return c.addUp(c.slices.Merge(pieces))
}

// addUp makes one record of each group in sorted, counted records.
func (c *counter) addUp(sorted []byte) []byte {
	format := c.options.Format
	c.out = sys.Resized(c.out, len(sorted))[:0]
	if c.options.Order.Total() {
		return c.addUpIdentical(sorted)
	}
	for first, all := range leaf.Groups(format, c.counted, sorted) {
		count := int64(0)
		for record := range format.Records(all) {
			count += countOf(record)
		}
		c.out = appendCounted(c.out, count, format, first[countSize:])
	}
	return c.out
}

// addUpIdentical is addUp for an order in which only identical records tie, so that it needs no keys.
func (c *counter) addUpIdentical(sorted []byte) []byte {
	format := c.options.Format
	var previous []byte // as it lies at the end of out
	for record := range format.ManyRecords(sorted) {
		if len(record) == len(previous) && bytes.Equal(record[countSize:], previous[countSize:]) {
			appendCounted(previous[:0], countOf(previous)+countOf(record), format, nil)
			continue
		}
		c.out = append(c.out, record...)
		previous = c.out[len(c.out)-len(record):]
	}
	return c.out
}
