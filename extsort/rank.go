package extsort

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/files/input"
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
		budget := c.machine.Needs(c.limits(), 0, false).Reported()

		counting := c
		counting.dst = toRanking
		counting.keepsCounts = true
		counting.options.Top = 0
		if c.options.Top == 0 || c.options.Top > fewRecords { // else the second needs next to nothing
			counting.options.Memory = budget / 2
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
func (c call) rank(groups io.Reader, budget int64, stats *report.Stats) (err error) {
	c.meter = meter.New(nil, stats)
	defer c.meter.Close()
	c.showsCounts = true
	c.options.Count = false
	c.options.Order = countOrder()
	c.options.Algorithm = ""
	c.options.Memory = budget
	if c.inputs, err = input.From([]io.Reader{groups}, c.options.Format); err != nil {
		return err
	}
	return par.Guard(func() error { return sortInputs(c) })
}
