package external

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/engine/input"
	"gsort/internal/files/output"
	"gsort/order"
	"gsort/report"
)

// countOrder puts counted records with larger counts first.
func countOrder() *order.Order {
	encode := func(dst, record []byte, _ int) []byte {
		return binary.BigEndian.AppendUint64(dst, uint64(countOf(record)))
	}
	compare := func(a, b []byte) int { return cmp.Compare(countOf(a), countOf(b)) }
	return order.FromLevels([]order.Level{{Compare: compare, Encode: encode, Reverse: true}}, false)
}

// ranked returns what follows a count with a second sort, by the counts. The two run at once, and share the budget.
func ranked(count func(call) error) func(call) error {
	return func(c call) error {
		groups, toRanking := io.Pipe()
		budget := c.job.Machine.Needs(c.limits(), 0, false).Reported()

		counting := c
		counting.dst = output.Stream{Writer: toRanking}
		counting.resultCounted = true
		counting.job.Top = 0
		if c.job.Top == 0 || c.job.Top > fewRecords { // else the second needs next to nothing
			counting.job.Memory = budget / 2
		}
		counted := make(chan error, 1)
		go func() {
			err := par.ErrExited // stays if Guard never returns
			defer func() {
				toRanking.CloseWithError(err)
				counted <- err
			}()
			err = par.Guard(func() error { return count(counting) })
		}()

		var stats report.Stats
		err := c.rank(groups, budget/2, &stats)
		groups.CloseWithError(errEnough)
		countErr := <-counted
		c.meter.Add(stats)
		if countErr != nil && !errors.Is(countErr, errEnough) {
			return countErr
		}
		return err
	}
}

// rank sorts counted records by their counts, into the result.
func (c call) rank(groups io.Reader, budget int64, stats *report.Stats) error {
	c.meter = meter.New(nil, stats)
	defer c.meter.Close()
	c.inputsCounted = true
	c.job.Count = false
	c.job.Order = countOrder()
	c.job.Algorithm = ""
	c.job.Memory = budget
	c.job.OnlyLines = nil
	c.inputs = []*input.Input{input.OfRecords(input.Reader("the counts", groups), c.job.Format)}
	return par.Guard(func() error { return sortInputs(c) })
}
