package keycheck

import (
	"bytes"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/internal/keys/csvcell"
	"gsort/internal/keys/jsonline"
	"gsort/layout"
	"gsort/order"
)

// Gaps counts the records that have no value for a key. A sort that goes by equal keys takes all those for one group, which is seldom meant.
// It is safe for concurrent use.
type Gaps struct {
	format  layout.Format
	options order.Options
	keys    []*gapKey
}

type gapKey struct {
	name  string
	isGap func(record []byte) bool
	count atomic.Int64
}

// NewGaps returns the Gaps of an order's first keys, given their names. It is nil if those are all keys of GNU sort on plain lines.
func NewGaps(format layout.Format, o *order.Order, names []string) *Gaps {
	options, _ := o.Options()
	g, fields := &Gaps{format: format, options: options}, o.KeyFields()
	for i, key := range options.Keys[:min(len(options.Keys), len(names))] {
		if fields[i] != nil && (options.CSV || options.JSON || key.Whole) {
			g.keys = append(g.keys, &gapKey{name: names[i], isGap: gapTest(i, key, fields[i])})
		}
	}
	if len(g.keys) == 0 {
		return nil
	}
	return g
}

func gapTest(index int, key order.Key, field func(record []byte) []byte) func(record []byte) bool {
	switch {
	case key.Reading.Type != "":
		typed := newTypedKey(index, key, field).reader
		return func(record []byte) bool {
			_, reader := typed.Open(field(record))
			return reader == nil
		}
	case key.Path != "":
		path, _, _ := jsonline.CutPath(key.Path) // the order has checked it
		return func(record []byte) bool {
			raw := path.Find(record)
			return len(raw) == 0 || string(raw) == "null"
		}
	}
	return func(record []byte) bool { return len(field(record)) == 0 }
}

// Inspect counts the gaps in some records. It is a diag.Inspector that finds nothing, as the number shows only at the end.
func (g *Gaps) Inspect(data []byte) (warning, fault diag.Finding) {
	for _, key := range g.keys {
		var count int64
		for record := range g.format.ManyRecords(data) {
			if record = g.format.Trim(record); key.isGap(record) && g.holdsData(record) {
				count++
			}
		}
		key.count.Add(count)
	}
	return warning, fault
}

// holdsData leaves out empty rows, whose loss is none, and lines that are not JSON, which are told apart by their text.
func (g *Gaps) holdsData(record []byte) bool {
	switch {
	case g.options.JSON:
		return jsonline.Check(record) == nil
	case g.options.CSV:
		return !csvcell.Empty(record, g.options.Separator)
	}
	return len(bytes.TrimSpace(record)) > 0
}

// Counts returns the gaps of each key so far.
func (g *Gaps) Counts() (counts []int64) {
	for _, key := range g.keys {
		counts = append(counts, key.count.Load())
	}
	return counts
}

// Add takes in the Counts of another part of the same sort.
func (g *Gaps) Add(counts []int64) {
	for i, count := range counts[:min(len(counts), len(g.keys))] {
		g.keys[i].count.Add(count)
	}
}

// Warnings returns one for each key that has several gaps. The consequence completes each message.
func (g *Gaps) Warnings(consequence string) (warnings []error) {
	for _, key := range g.keys {
		if count := key.count.Load(); count > 1 {
			warnings = append(warnings, diag.Errorf("warning: %d records have no value for the key %s, and are equal in it; %s", count, diag.Quote(key.name), consequence))
		}
	}
	return warnings
}
