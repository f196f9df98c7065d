// Package sorters gives each chunk and each slice to the recursion that suits it.
package sorters

import (
	"cmp"
	"errors"

	"gsort/internal/base/meter"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/tally"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
	"gsort/varlen"
)

// Options describe a Sorter. They must have passed [Choice.Check].
type Options struct {
	Format layout.Format
	Order  *order.Order
	Choice Choice
	// Lines is the plan's recursion for records of varying size.
	Lines     varlen.Algorithm
	LeafBytes int
	Meter     *meter.Meter
	// OnlyLines, if set, tells whether the quoted records at hand are one line each, which are found faster.
	OnlyLines func() bool
	// Condensed, if set, is told the size of each chunk that DropRepeats has seen, and the size of what is left to sort.
	Condensed func(before, after int)
}

// chosenLeaf is the most records in a leaf of an algorithm that the user has chosen, so that it is that which does the sorting.
const chosenLeaf = 64

// A Sorter is a merge.Sorter that takes the fixed-size path for binary records and for lines of one length.
type Sorter struct {
	options Options
	repeats *tally.Table
	lines   *varlen.Sorter
	records *mmapsort.Sorter
	size    int // of the records that records takes
	// slices merges them if an algorithm is chosen, as that is only for the chunks.
	slices *Sorter
	merged bool
	// ofLines takes quoted records while they are only lines.
	ofLines *Sorter
}

// New returns a Sorter for one goroutine.
func New(options Options) *Sorter {
	s := new(Sorter)
	if options.OnlyLines != nil {
		plain := options
		plain.Format = layout.Lines(options.Format.Terminator)
		plain.OnlyLines = nil
		s.ofLines = New(plain)
	}
	if !options.Format.SplitsAnywhere() || options.Lines == "" {
		options.Lines = varlen.VKnuthsort
	}
	if options.Choice != "" {
		planned := options
		planned.Choice = ""
		s.slices = New(planned)
	}
	lines, _ := options.Choice.split()
	options.Lines = cmp.Or(lines, options.Lines)
	s.options = options
	return s
}

// Sort returns the records of chunk in order.
func (s *Sorter) Sort(chunk []byte) []byte {
	if s.hasOnlyLines() {
		return s.ofLines.Sort(chunk)
	}
	if s.options.Order.Unique() {
		if distinct, ok := s.DropRepeats(chunk, tally.Once); ok {
			chunk = distinct
		}
	}
	if format, ok := s.oneSize(chunk); ok {
		return s.fixed(format).Sort(chunk)
	}
	return s.varying().Sort(chunk)
}

// SortTo is Sort into dst, for an order that keeps all records.
func (s *Sorter) SortTo(dst, chunk []byte) {
	if s.hasOnlyLines() {
		s.ofLines.SortTo(dst, chunk)
	} else if format, ok := s.oneSize(chunk); ok {
		copy(dst, s.fixed(format).Sort(chunk))
	} else {
		s.varying().SortTo(dst, chunk)
	}
}

// oneSize returns the format of a chunk, and whether it is to be sorted as records of one size.
func (s *Sorter) oneSize(chunk []byte) (layout.Format, bool) {
	lines, records := s.options.Choice.split()
	format := s.options.Format.Uniform(chunk)
	// Lines with keys gain nothing by having one length, and only VKnuthsort merges them without parsing those again.
	oneLength := format.Size > 0 && format.Size < min(len(chunk), mmapsort.MaxRecordSize) && !leaf.HoldsKeys(s.options.Order)
	return format, !format.Terminated || records != "" || lines == "" && oneLength
}

// DropRepeats is tally.Table.Condense for lines, unless the user chose the algorithm that is to see them.
func (s *Sorter) DropRepeats(chunk []byte, add func(dst []byte, count int64, record []byte) []byte) ([]byte, bool) {
	if !s.options.Format.Terminated || s.options.Choice != "" {
		return nil, false
	}
	if s.repeats == nil {
		s.repeats = tally.New(s.options.Format, s.options.LeafBytes)
	}
	distinct, ok := s.repeats.Condense(chunk, add)
	left := len(chunk)
	if ok {
		s.options.Meter.Ran(meter.Hashing)
		left = len(distinct)
	}
	if s.options.Condensed != nil {
		s.options.Condensed(len(chunk), left)
	}
	return distinct, ok
}

// Merge is Sort for the concatenation of sorted pieces.
func (s *Sorter) Merge(pieces [][]byte) []byte {
	if s.hasOnlyLines() {
		return s.ofLines.Merge(pieces)
	}
	if s.slices != nil {
		return s.slices.Merge(pieces)
	}
	if len(pieces) > 1 && !s.merged {
		s.merged = true
		s.options.Meter.Ran(meter.SliceMerge)
	}
	if o := s.options; o.Order.Unique() && leaf.AreLongTies(o.Format, o.Order, pieces) {
		return pieces[0]
	}
	if s.options.Format.Terminated {
		return s.varying().Merge(pieces)
	}
	return s.fixed(s.options.Format).Merge(pieces)
}

func (s *Sorter) hasOnlyLines() bool {
	if s.ofLines != nil && !s.options.OnlyLines() {
		s.ofLines = nil // for good, and with its memory
	}
	return s.ofLines != nil
}

func (s *Sorter) leafRecords() int {
	if s.options.Choice != "" {
		return chosenLeaf
	}
	return 0
}

func (s *Sorter) varying() *varlen.Sorter {
	if o := s.options; s.lines == nil {
		s.lines = checked(varlen.New(o.Format, o.Order,
			varlen.Options{Algorithm: o.Lines, LeafBytes: o.LeafBytes, LeafRecords: s.leafRecords(), Work: o.Meter.Work(string(o.Lines))}))
	}
	return s.lines
}

// checked returns a sorter whose options have been checked before.
func checked[S merge.Sorter](sorter S, err error) S {
	if err != nil {
		panic(errors.Join(errors.New("Choice.Check let this through"), err))
	}
	return sorter
}

func (s *Sorter) fixed(format layout.Format) *mmapsort.Sorter {
	if o := s.options; s.size != format.Size {
		_, algorithm := o.Choice.split()
		work := o.Meter.Work(string(cmp.Or(algorithm, mmapsort.DefaultForRecords)))
		s.records = checked(mmapsort.NewSorter(format, o.Order,
			mmapsort.Options{Algorithm: algorithm, LeafBytes: o.LeafBytes, LeafRecords: s.leafRecords(), Work: work}))
		s.size = format.Size
	}
	return s.records
}

// A Pool keeps the sorters' memory from one pipeline to the next.
type Pool struct {
	New     func() merge.Sorter
	sorters []merge.Sorter
}

// Dispenser returns a function that gives a different sorter on each call, one call at a time.
func (p *Pool) Dispenser() func() merge.Sorter {
	used := 0
	return func() merge.Sorter {
		if used == len(p.sorters) {
			p.sorters = append(p.sorters, p.New())
		}
		used++
		return p.sorters[used-1]
	}
}
