package job

import (
	"fmt"

	"gsort/internal/par"
	"gsort/order"
)

// scan reads the inputs in chunks, on all threads. Each worker's functions see
// the same chunk: work in parallel, and then put in order.
func (j *job) scan(newWorker func() (work func(data []byte) error, put func() error)) error {
	chunks, size := &chunker{job: j}, int64(unknown)
	if j.first.source.offset != unknown && !j.Decompress {
		size = j.first.source.info.Size()
	}
	j.makePlan(size, size != unknown)
	j.meter.begin("checking", size)
	defer chunks.abandon()
	step := 16 << 10 // disorder is usually near the start
	return par.Pipeline(j.plan.threads, func() par.Worker {
		var c chunk
		work, put := newWorker()
		return par.Worker{
			Take: func() (bool, error) {
				step = min(2*step, j.plan.leafBytes)
				return chunks.next(&c, step)
			},
			Work: func() error { return c.use(work) },
			Put:  put,
		}
	})
}

// check calls disorder with the number and the bytes of the first record that is out of order, if any.
func (j *job) check(disorder func(number int64, record []byte) error) error {
	follows := func(a, b *order.Keyed) bool {
		c := j.order.CompareKeyed(a, b)
		return c < 0 || c == 0 && !j.order.Unique()
	}
	var previous []byte
	return j.scan(func() (func([]byte) error, func() error) {
		var (
			a, b         = new(order.Keyed), new(order.Keyed)
			first, last  []byte
			good, length int
			sorted       bool
		)
		work := func(data []byte) error {
			var record []byte
			good, length, sorted = 0, len(data), true
			for record = range j.Format.Records(data) {
				if j.order.Load(b, j.Format.Trim(record)); good > 0 && !follows(a, b) {
					sorted = false
					break
				}
				a, b, good = b, a, good+1
			}
			first, last = append(first[:0], data[:j.Format.First(data)]...), append(last[:0], record...)
			return nil
		}
		put := func() error {
			if previous != nil {
				j.order.Load(a, j.Format.Trim(previous))
				if j.order.Load(b, j.Format.Trim(first)); !follows(a, b) {
					return disorder(j.meter.records+1, first)
				}
			}
			if j.meter.records, j.meter.bytes = j.meter.records+int64(good), j.meter.bytes+int64(length); !sorted {
				return disorder(j.meter.records+1, last)
			}
			previous, last = last, previous
			return nil
		}
		return work, put
	})
}

func (j *job) reportDisorder(number int64, record []byte) error {
	if j.Quiet {
		return ErrDisorder
	}
	if !j.Format.Terminated {
		record = fmt.Appendf(nil, "%.64x\n", record)
	}
	j.meter.aside(func() {
		_, _ = fmt.Fprintf(j.Stderr, "%s: %s:%d: disorder: %s", j.Program, j.Inputs[0], number+int64(j.Header), record)
	})
	return ErrDisorder
}
