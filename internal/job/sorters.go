package job

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync/atomic"

	"gsort/internal/diag"
	"gsort/internal/tally"
	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
	"gsort/runs"
	"gsort/varlen"
)

// Algorithms returns the values of --algorithm.
func Algorithms() []string {
	names := []string{"auto", string(varlen.VFrogsort1), string(varlen.VKnuthsort)}
	for _, a := range mmapsort.Algorithms() {
		names = append(names, string(a))
	}
	return names
}

// forced returns the algorithm that the user chose for the chunks, if any. In
// place, Jumpsort is the sort of the whole file, and leaves the chunks to the plan.
func (j *job) forced() (lines varlen.Algorithm, records mmapsort.Algorithm) {
	switch {
	case j.Algorithm == "" || j.Algorithm == string(mmapsort.Jumpsort) && (j.Mode == InPlace || j.Mode == Recover):
		return "", ""
	case slices.Contains(mmapsort.Algorithms(), mmapsort.Algorithm(j.Algorithm)):
		return "", mmapsort.Algorithm(j.Algorithm)
	}
	return varlen.Algorithm(j.Algorithm), ""
}

func (j *job) cannot(why string) error {
	return diag.Errorf("algorithm %s cannot do this job: %s", diag.Quote(j.Algorithm), why)
}

func (j *job) checkAlgorithm() error {
	switch lines, records := j.forced(); {
	case lines != "" && !j.Format.Terminated:
		return j.cannot("it sorts terminated records, and these have a fixed size")
	case j.Format.Quoted && (lines == varlen.VFrogsort1 || records != ""):
		return j.cannot("CSV records vary in size and can only be read forwards")
	case records != "" && !records.Stable() && (!j.order.Total() || j.Count && len(j.Text.Keys) > 0):
		return j.cannot(strings.TrimPrefix(mmapsort.ErrUnstable.Error(), "the algorithm "))
	}
	return nil
}

// lengthCheck returns what refuses a chunk of lines that the chosen algorithm cannot take.
func (j *job) lengthCheck() func(chunk []byte) error {
	var length atomic.Int64
	_, records := j.forced()
	return func(chunk []byte) error {
		if records == "" || !j.Format.Terminated {
			return nil
		}
		size := int64(j.Format.Uniform(chunk).Size)
		if length.CompareAndSwap(0, size); size == 0 || size != length.Load() || size > mmapsort.MaxRecordSize {
			return j.cannot("it sorts records of one size, and these lines differ in length")
		}
		return nil
	}
}

// A chunkSorter takes the fixed-size path for binary records and for lines of one length.
type chunkSorter struct {
	*job
	order   *order.Order
	repeats *tally.Table
	lines   *varlen.Sorter
	records *mmapsort.Sorter
	size    int // of the records that records takes
}

func (j *job) newSorter(o *order.Order) *chunkSorter {
	return &chunkSorter{job: j, order: o}
}

func (s *chunkSorter) Sort(chunk []byte) []byte {
	lines, records := s.forced()
	if s.order.Unique() {
		if distinct, ok := s.condense(chunk, func(dst []byte, _ int64, record []byte) []byte { return append(dst, record...) }); ok {
			chunk = distinct
		}
	}
	format := s.Format.Uniform(chunk)
	if !format.Terminated || records != "" || lines == "" && format.Size > 0 && format.Size < min(len(chunk), mmapsort.MaxRecordSize) {
		s.meter.ran(string(cmp.Or(records, mmapsort.DefaultForRecords)))
		return s.fixed(format).Sort(chunk)
	}
	s.meter.ran(string(s.linesAlgorithm()))
	return s.varying().Sort(chunk)
}

// condense is tally.Table.Condense for lines, unless the user chose the algorithm that is to see them.
func (s *chunkSorter) condense(chunk []byte, add func(dst []byte, count int64, record []byte) []byte) ([]byte, bool) {
	if !s.Format.Terminated || s.Algorithm != "" {
		return nil, false
	}
	if s.repeats == nil {
		s.repeats = tally.New(s.Format, s.plan.leafBytes)
	}
	return s.repeats.Condense(chunk, add)
}

func (s *chunkSorter) Merge(pieces [][]byte) []byte {
	if s.Format.Terminated {
		return s.varying().Merge(pieces)
	}
	return s.fixed(s.Format).Merge(pieces)
}

func (j *job) linesAlgorithm() varlen.Algorithm {
	if j.Format.Quoted {
		return varlen.VKnuthsort
	}
	lines, _ := j.forced()
	return cmp.Or(lines, j.plan.lines)
}

func (s *chunkSorter) varying() *varlen.Sorter {
	if s.lines == nil {
		s.lines = varlen.NewSorter(s.Format, s.order, varlen.Options{Algorithm: s.linesAlgorithm(), LeafBytes: s.plan.leafBytes})
	}
	return s.lines
}

func (s *chunkSorter) fixed(format layout.Format) *mmapsort.Sorter {
	if s.size != format.Size {
		_, algorithm := s.forced()
		sorter, err := mmapsort.NewSorter(format, s.order, mmapsort.Options{Algorithm: algorithm, LeafBytes: s.plan.leafBytes})
		if err != nil {
			panic(errors.Join(errors.New("checkAlgorithm let this through"), err))
		}
		s.records, s.size = sorter, format.Size
	}
	return s.records
}

// A sorterPool keeps the sorters' memory from one pipeline to the next.
type sorterPool struct {
	newSorter func() runs.Sorter
	sorters   []runs.Sorter
}

// lender returns a function that gives a different sorter on each call, one call at a time.
func (p *sorterPool) lender() func() runs.Sorter {
	lent := 0
	return func() runs.Sorter {
		if lent++; lent > len(p.sorters) {
			p.sorters = append(p.sorters, p.newSorter())
		}
		return p.sorters[lent-1]
	}
}
