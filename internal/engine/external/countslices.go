package external

import (
	"bytes"
	"cmp"

	"gsort/internal/base/sys"
	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/engine/tally"
	"gsort/layout"
)

// Counts usually travel with the records through the sort, so that repeats take no memory. If few lines repeat, that only makes
// each record longer and slower to sort. The plain lines are then sorted, and each thread counts the slices of the last merge.
// A group may reach over several slices, so the first and the last group of each are joined with their neighbours afterwards.

const (
	// repeatSample is how much of the input shows whether lines repeat.
	repeatSample = 1 << 20
	// Counting early pays if the distinct lines have no more than a share of the bytes.
	earlyShare = 3
)

// countsSlices tells whether a count is better taken in the last merge. That needs the whole input to fit the memory, as the sample may mislead.
func (s *sorting) countsSlices(chunks *input.Chunker) (bool, error) {
	job := s.call.job
	text, isText := job.Order.Options()
	wholeLines := isText && len(text.Keys) == 0 && !text.CSV
	if !job.Count || !wholeLines || !groupingOf(job.Order).early || job.Top != 0 || s.call.resultCounted || s.call.endRun != nil ||
		!s.plan.Final || s.plan.Small() || s.plan.Size > s.plan.Capacity/2 {
		return false, nil
	}
	sample, err := chunks.Sample(repeatSample)
	sample = sample[:s.format.Whole(sample)]
	keep := func(dst []byte, _ int64, record []byte) []byte { return append(dst, record...) }
	distinct, manyRepeat := tally.New(s.format, repeatSample).Condense(sample, keep)
	return !manyRepeat || len(distinct) > len(sample)/earlyShare, err
}

// A countedSlice is the groups of identical lines in one slice.
type countedSlice struct {
	// first and last are lines, with their counts. last is nil if the slice is a single group.
	first, last           []byte
	firstCount, lastCount int64
	// between is the other groups, as the result shows them.
	between []byte
}

func (c *countedSlice) count(format layout.Format, sorted []byte) {
	*c = countedSlice{between: sys.Resized(c.between, len(sorted)+len(sorted)/2)[:0]}
	for record := range format.ManyRecords(sorted) {
		switch {
		case bytes.Equal(record, c.last):
			c.lastCount++
			continue
		case c.first == nil:
			c.first = c.last
			c.firstCount = c.lastCount
		default:
			c.between = appendShown(c.between, c.lastCount, c.last)
		}
		c.last = record
		c.lastCount = 1
	}
	if c.first == nil {
		c.first, c.last = c.last, nil
		c.firstCount = c.lastCount
	}
}

// A sliceJoiner writes counted slices, in order.
type sliceJoiner struct {
	emit emitter
	// open is the line of the last group so far, which the next slice may continue.
	open      []byte
	openCount int64
	shown     []byte
}

func (j *sliceJoiner) add(c *countedSlice) error {
	if !bytes.Equal(c.first, j.open) {
		if err := j.reopen(c.first); err != nil {
			return err
		}
	}
	j.openCount += c.firstCount
	if c.last == nil {
		return nil
	}
	if err := j.reopen(c.last); err != nil {
		return err
	}
	j.openCount = c.lastCount
	return j.emit(c.between)
}

// reopen writes the open group, and starts one of another line.
func (j *sliceJoiner) reopen(line []byte) error {
	j.shown = j.shown[:0]
	if j.openCount > 0 {
		j.shown = appendShown(j.shown, j.openCount, j.open)
	}
	j.open = append(j.open[:0], line...)
	j.openCount = 0
	return j.emit(j.shown)
}

// mergeAndCount merges runs of plain lines into the result of a count.
func (s *sorting) mergeAndCount(windows []*layout.Window) error {
	joiner := &sliceJoiner{emit: s.call.resultEmitter()}
	err := s.merger().Merge(windows, func() merge.Steps {
		var counted countedSlice
		return merge.Steps{
			Prepare: func(slice merge.Slice) { counted.count(s.format, slice.Data) },
			Emit:    func(slice merge.Slice) error { return cmp.Or(s.merged(slice), joiner.add(&counted)) },
		}
	})
	if err != nil {
		return err
	}
	return joiner.reopen(nil)
}
