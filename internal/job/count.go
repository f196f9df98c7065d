package job

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"

	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
	"gsort/runs"
	"gsort/varlen"
)

// In the runs of --count, each record stands for its group and starts with the
// count: eight bytes of seven bits, with the top bits set so that none is a
// terminator or a quote, and then the separator, after which a quote may open a field.
const countSize = 9

func appendCounted(dst []byte, count int64, format layout.Format, record []byte) []byte {
	var spread uint64
	for i := 0; count > 0; i, count = i+8, count>>7 {
		spread |= uint64(count&0x7f) << i
	}
	dst = binary.LittleEndian.AppendUint64(dst, spread|0x8080808080808080)
	if !format.Quoted {
		return append(append(dst, ' '), record...)
	}
	return append(append(dst, format.Separator), record...)
}

func countOf(record []byte) (count int64) {
	spread := binary.LittleEndian.Uint64(record) & 0x7f7f7f7f7f7f7f7f
	for i := 0; spread > 0; i, spread = i+7, spread>>8 {
		count |= int64(spread&0x7f) << i
	}
	return count
}

// countsInRuns tells whether groups can be counted early. Without keys, -s and
// -u make the groups of uniq depend on the whole sorted sequence.
func (j *job) countsInRuns() bool {
	return j.Count && (len(j.Lines.Keys) > 0 || !j.Text.Unique && (!j.Text.Stable || len(j.Lines.ResolvedKeys()) == 0))
}

// groupOrder returns the order in which a group's records tie: by the keys, or else by being identical.
func (j *job) groupOrder() (*order.Order, error) {
	if len(j.Lines.Keys) > 0 {
		options := *j.Lines
		options.Stable, options.Unique = true, false
		return order.New(options)
	}
	levels := j.order.Levels()
	if !j.order.Total() && !j.Format.Quoted {
		levels = append(slices.Clip(levels), order.Level{Compare: bytes.Compare})
	}
	return order.FromLevels(levels, false), nil
}

func countedOrder(groups *order.Order, unique bool) *order.Order {
	levels := slices.Clone(groups.Levels())
	for i, level := range groups.Levels() {
		levels[i].Field = func(record []byte) []byte { return level.Of(record[countSize:]) }
	}
	return order.FromLevels(levels, unique)
}

// A counter sorts plain records into counted ones, and merges those.
type counter struct {
	format          layout.Format
	groups, counted *order.Order
	chunks          *chunkSorter
	slices          runs.Sorter
	out             []byte
}

func (j *job) newCounter(groups *order.Order) runs.Sorter {
	counted := countedOrder(groups, false)
	return &counter{format: j.Format, groups: groups, counted: counted, chunks: j.newSorter(groups),
		slices: varlen.NewSorter(j.Format, counted, varlen.Options{LeafBytes: j.plan.leafBytes})}
}

func (c *counter) Sort(chunk []byte) []byte {
	add := func(dst []byte, count int64, record []byte) []byte {
		return appendCounted(dst, count, c.format, record)
	}
	if counted, ok := c.chunks.condense(chunk, add); ok {
		c.chunks.meter.ran(string(varlen.VKnuthsort))
		return c.addUp(c.slices.Sort(counted))
	}
	c.out = c.out[:0]
	for first, all := range leaf.Groups(c.format, c.groups, c.chunks.Sort(chunk)) {
		count := 1
		if len(all) > len(first) {
			count = c.format.Count(all)
		}
		c.out = appendCounted(c.out, int64(count), c.format, first)
	}
	return c.out
}

func (c *counter) Merge(pieces [][]byte) []byte {
	if len(pieces) == 1 {
		return pieces[0]
	}
	return c.addUp(c.slices.Merge(pieces))
}

// addUp makes one record of each group in sorted, counted records.
func (c *counter) addUp(sorted []byte) []byte {
	c.out = c.out[:0]
	for first, all := range leaf.Groups(c.format, c.counted, sorted) {
		count := int64(0)
		for record := range c.format.Records(all) {
			count += countOf(record)
		}
		c.out = appendCounted(c.out, count, c.format, first[countSize:])
	}
	return c.out
}

// appendUniq writes a record as uniq -c does.
func appendUniq(dst []byte, count int64, record []byte) []byte {
	var digits [20]byte
	number := strconv.AppendInt(digits[:0], count, 10)
	dst = append(dst, "       "[min(len(number), 7):]...)
	return append(append(append(dst, number...), ' '), record...)
}

// showCounts turns counted records into the lines of uniq -c.
func showCounts(format layout.Format, emit func([]byte) error) func([]byte) error {
	var out []byte
	return func(data []byte) error {
		out = out[:0]
		for record := range format.Records(data) {
			out = appendUniq(out, countOf(record), record[countSize:])
		}
		return emit(out)
	}
}

// countNeighbours turns sorted plain records into counted ones, as uniq does. flush emits the last group.
func countNeighbours(format layout.Format, same func(a, b []byte) bool, emit func([]byte) error) (_ func([]byte) error, flush func() error) {
	var out, leader []byte
	var count int64
	return func(data []byte) error {
			out = out[:0]
			for record := range format.Records(data) {
				if count > 0 && !same(format.Trim(leader), format.Trim(record)) {
					out, count = appendCounted(out, count, format, leader), 0
				}
				if count++; count == 1 {
					leader = append(leader[:0], record...)
				}
			}
			return emit(out)
		}, func() error {
			if count == 0 {
				return nil
			}
			return emit(appendCounted(nil, count, format, leader))
		}
}
