package external

import (
	"errors"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/engine/input"
	"gsort/internal/engine/reduce"
	"gsort/internal/files/output"
	"gsort/report"
)

// errUnwanted stops a first sort whose result the second no longer reads.
var errUnwanted = errors.New("the second sort has ended")

// sortInTurn is doFirst, unless the reducer has a Before. It then sorts what comes of the inputs under that one.
// The two sorts run at once, and share the budget.
func (c call) sortInTurn(doFirst func(call) error) error {
	if c.job.Before == nil {
		return doFirst(c)
	}
	between, toSecond := io.Pipe()
	half := c.job.Machine.Needs(c.limits(), 0, false).Reported() / 2

	first := c
	first.job.Reducer = *c.job.Before
	first.job.Sized = nil
	first.dst = &output.Stream{Writer: toSecond}
	if c.job.Shrinkage != reduce.Tiny { // else the second needs next to nothing
		first.job.Memory = half
	}
	firstDone := par.Go(func() error { return first.sortInTurn(doFirst) }, func(err error) { toSecond.CloseWithError(err) })

	var stats report.Stats
	second := c
	second.inputs = []*input.Input{input.OfRecords(input.Reader("the first sort's result", between), c.job.Input.Format)}
	second.meter = meter.New(nil, &stats)
	second.job.Memory = half
	second.job.Algorithm = ""
	second.job.OnlyLines = nil
	err := par.Guard(func() error { return sortInputs(second) })
	second.meter.Close()

	between.CloseWithError(errUnwanted)
	firstErr := <-firstDone
	c.meter.Add(stats)
	if firstErr != nil && !errors.Is(firstErr, errUnwanted) {
		return firstErr
	}
	return err
}
