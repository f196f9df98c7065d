package external

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"gsort/internal/base/meter"
	"gsort/internal/engine/input"
	"gsort/internal/engine/reduce"
	"gsort/internal/files/output"
	"gsort/internal/leaf"
	"gsort/report"
)

// A Disorder is the error of a Check that finds a record out of order.
type Disorder struct {
	// Number counts the records from 1.
	Number int64
	// Offset is the length of the records before it.
	Offset int64
	// Record has its terminator.
	Record []byte
}

func (d *Disorder) Error() string { return fmt.Sprintf("record %d is out of order", d.Number) }

// Check returns nil if the records of the input are in order, and otherwise a *Disorder for the first that is not.
// In a unique order, a tie is out of order too.
func Check(ctx context.Context, in *input.Input, job Job) error {
	return run(ctx, &output.Stream{Writer: io.Discard}, []*input.Input{in}, job, checkInputs)
}

func checkInputs(c call) error {
	size := input.Size(c.inputs)
	p := c.plan(size, size != input.Unknown)
	c.meter.Passes = 1
	c.meter.Begin(report.Checking, size)
	check := &checking{Records: c.job.Input, meter: c.meter}
	return c.chunker().Scan(p.Threads, p.LeafBytes, check.newScanner)
}

// A checking checks each chunk by itself, and then its seam with the one before.
type checking struct {
	reduce.Records
	meter    *meter.Meter
	previous []byte // the last record of the chunks so far
}

// A checkedChunk is what is left of a chunk once it has been checked.
type checkedChunk struct {
	// ordered is how many records at its start are in order, and size their length. sorted tells whether that is all.
	ordered, size int
	sorted        bool
	// last is the record after those, if there is one.
	first, last []byte
}

func (c *checking) newScanner() input.Scanner {
	var chunk checkedChunk
	return input.Scanner{
		Work: func(data []byte) error {
			var last []byte
			chunk.ordered, last, chunk.sorted = leaf.InOrder(c.Format, c.Order, data)
			chunk.size = len(data)
			if !chunk.sorted {
				chunk.size = cap(data) - cap(last)
			}
			if c.meter.Counting() {
				chunk.size = c.OwnSize(data[:chunk.size])
			}
			chunk.first = append(chunk.first[:0], data[:c.First(data)]...)
			chunk.last = append(chunk.last[:0], last...)
			return nil
		},
		Put: func() error { return c.join(&chunk) },
	}
}

func (c *checking) join(chunk *checkedChunk) error {
	if c.previous != nil && !c.inOrder(c.Order.Compare(c.Trim(c.previous), c.Trim(chunk.first))) {
		return &Disorder{Number: c.meter.Records + 1, Offset: c.meter.Bytes, Record: bytes.Clone(chunk.first)}
	}
	c.meter.Records += int64(chunk.ordered)
	c.meter.Bytes += int64(chunk.size)
	if !chunk.sorted {
		return &Disorder{Number: c.meter.Records + 1, Offset: c.meter.Bytes, Record: bytes.Clone(chunk.last)}
	}
	c.previous, chunk.last = chunk.last, c.previous
	c.meter.Advance(int64(chunk.size))
	return nil
}

func (c *checking) inOrder(comparison int) bool {
	return comparison < 0 || comparison == 0 && !c.Order.Unique()
}
