package keycheck

import (
	"bytes"
	"slices"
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
	// inheritsLetters is set if the letters of the whole sort make the key a number or a month.
	inheritsLetters bool
	count           atomic.Int64
}

// readingLetters take all texts that they cannot read for equal.
const readingLetters = order.Numeric | order.General | order.Human | order.Month

// NewGaps returns the Gaps of an order's first keys, given their names. So many of those are keys of --per.
// It is nil if it has nothing to count, as the other keys of GNU sort on plain lines are left alone.
func NewGaps(format layout.Format, o *order.Order, names []string, perKeys int) *Gaps {
	options, _ := o.Options()
	g, fields := &Gaps{format: format, options: options}, o.KeyFields()
	inherited := options.Flags & readingLetters
	for i, key := range options.Keys[:min(len(options.Keys), len(names))] {
		switch {
		case fields[i] == nil:
		case i < perKeys && key.Flags == 0 && key.Reading.Type == "" && inherited != 0:
			g.keys = append(g.keys, &gapKey{name: names[i], isGap: unreadTest(inherited, options.Locale, fields[i]), inheritsLetters: true})
		case options.CSV || options.JSON || key.Whole:
			g.keys = append(g.keys, &gapKey{name: names[i], isGap: gapTest(i, key, fields[i])})
		}
	}
	if len(g.keys) == 0 {
		return nil
	}
	return g
}

// NewGapsOfFields returns the Gaps of keys that some functions cut out of a record.
func NewGapsOfFields(format layout.Format, fields []func(record []byte) []byte, names []string) *Gaps {
	g := &Gaps{format: format}
	for i, field := range fields {
		g.keys = append(g.keys, &gapKey{name: names[i], isGap: gapTest(i, order.Key{}, field)})
	}
	return g
}

// HasLetters tells whether any of the gaps are texts that ordering letters cannot read. A parser takes no note of those.
func (g *Gaps) HasLetters() bool {
	return slices.ContainsFunc(g.keys, func(key *gapKey) bool { return key.inheritsLetters })
}

// unreadTest finds the keys that tie with an empty one under some letters, and are not zero.
func unreadTest(letters order.Flags, locale order.Locale, field func(record []byte) []byte) func(record []byte) bool {
	byLetters, _ := order.New(order.Options{Flags: letters, Locale: locale, Stable: true}) // the sort's order has these too
	return func(record []byte) bool {
		text := bytes.TrimLeft(field(record), " \t\"")
		isZero := bytes.HasPrefix(bytes.TrimLeft(text, "+-.,"), []byte{'0'})
		return !isZero && byLetters.Compare(text, nil) == 0
	}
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
		switch count, name := key.count.Load(), diag.Quote(key.name); {
		case count < 2:
		case key.inheritsLetters:
			warnings = append(warnings, diag.Errorf("warning: -%[1]s applies to --per too, and cannot read the key %[2]s of %[3]d records, so they make one group; "+
				"give the letters only to the keys that need them, as in -k2,2%[1]s", g.options.Flags.String(), name, count))
		default:
			warnings = append(warnings, diag.Errorf("warning: %d records have no value for the key %s; %s", count, name, consequence))
		}
	}
	return warnings
}
