package cluster

import (
	"cmp"
	"os"
	"sort"

	"gsort/internal/base/par"
	"gsort/internal/engine/external"
	"gsort/order"
)

// A cutter finds the cuts: the offset in each run of the first record that is not before a splitter.
//
// The submitter reads each run's index once for all splitters, and narrows each cut down to a bracket, the span between
// two entries. A task of the merge then needs one read for each cut, whatever the size of the run.
type cutter struct {
	runs  []openRun
	order *order.Order
	// keepsEqualsTogether is set if equal records make one record of the result, so that they must go to the same task.
	keepsEqualsTogether bool
}

func newCutter(job external.Job, runs []openRun) cutter {
	c := cutter{runs: runs}
	c.order, c.keepsEqualsTogether = job.Ranges()
	return c
}

// isBefore reports whether a record, which starts at an offset of a run, comes before a splitter.
func (c cutter) isBefore(record []byte, run int, offset int64, at sample) bool {
	comparison := c.order.Compare(record, at.record)
	if !c.keepsEqualsTogether {
		comparison = cmp.Or(comparison, cmp.Compare(run, at.Run), cmp.Compare(offset, at.From))
	}
	return comparison < 0
}

// bracketTable returns a row of spans for each of the splitters, which are in order.
func (c cutter) bracketTable(splitters []sample) ([]byte, error) {
	table := make([]byte, len(splitters)*len(c.runs)*spanSize)
	return table, par.Each(len(c.runs), searchers, func(run int) error {
		brackets, err := c.brackets(run, splitters)
		for row, bracket := range brackets {
			copy(table[(row*len(c.runs)+run)*spanSize:], bracket.appendTo(nil))
		}
		return err
	})
}

// brackets returns for each splitter a span of one run. All records before the span are before the splitter, and none after it.
func (c cutter) brackets(run int, splitters []sample) ([]span, error) {
	r := c.runs[run]
	entries, err := r.readIndex()
	if err != nil {
		return nil, err
	}
	brackets := make([]span, len(splitters))
	// divide finds the brackets of splitters[first:end], which lie in the given span, among that span's entries.
	// It looks at each entry at most once, since a long record costs a read.
	var divide func(first, end int, entries []entry, within span) error
	divide = func(first, end int, entries []entry, within span) error {
		if first == end || len(entries) == 0 {
			for i := first; i < end; i++ {
				brackets[i] = within
			}
			return nil
		}
		middle := len(entries) / 2
		pivot := entries[middle]
		record, err := r.load(pivot)
		if err != nil {
			return err
		}
		after := first + sort.Search(end-first, func(i int) bool { return c.isBefore(record, run, pivot.From, splitters[first+i]) })
		if err := divide(first, after, entries[:middle], span{within.From, pivot.From}); err != nil {
			return err
		}
		return divide(after, end, entries[middle+1:], span{pivot.To, within.To})
	}
	return brackets, divide(0, len(splitters), entries, span{0, r.Size})
}

// cuts returns the cut in each run for a splitter, whose brackets are in the given row of the plan's table.
func (c cutter) cuts(planFile *os.File, row int, at splitter) ([]int64, error) {
	rowSize := int64(len(c.runs) * spanSize)
	brackets, err := readExactly(planFile, int64(row)*rowSize, rowSize)
	if err != nil {
		return nil, err
	}
	key, err := c.runs[at.Run].load(entry{span: at.span})
	if err != nil {
		return nil, err
	}
	cuts := make([]int64, len(c.runs))
	return cuts, par.Each(len(c.runs), searchers, func(run int) error {
		r, bracket := c.runs[run], spanAt(brackets[run*spanSize:])
		data, err := r.read(bracket)
		cuts[run] = bracket.From
		for record := range r.format.Records(data) {
			if !c.isBefore(r.format.Trim(record), run, cuts[run], sample{at, key}) {
				break
			}
			cuts[run] += int64(len(record))
		}
		return err
	})
}
