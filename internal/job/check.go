package job

import (
	"fmt"

	"gsort/internal/leaf"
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
	var previous []byte
	return j.scan(func() (func([]byte) error, func() error) {
		var (
			first, last  []byte
			good, length int
			sorted       bool
		)
		work := func(data []byte) error {
			var record []byte
			good, record, sorted = j.orderedRecords(data)
			length, first, last = len(data), append(first[:0], data[:j.Format.First(data)]...), append(last[:0], record...)
			return nil
		}
		put := func() error {
			if previous != nil && !j.inOrder(j.order.Compare(j.Format.Trim(previous), j.Format.Trim(first))) {
				return disorder(j.meter.records+1, first)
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

func (j *job) inOrder(comparison int) bool {
	return comparison < 0 || comparison == 0 && !j.order.Unique()
}

// orderedRecords returns how many records at the start of data are in order.
// If that is not all, it returns the one after them, and otherwise the last.
func (j *job) orderedRecords(data []byte) (count int, record []byte, all bool) {
	if leaf.Bytewise(j.order) {
		if count, all = leaf.Ascending(j.Format, data); all {
			return count, j.Format.Last(data), true
		}
	}
	a, b := new(order.Keyed), new(order.Keyed)
	for record = range j.Format.Records(data) {
		if j.order.Load(b, j.Format.Trim(record)); count > 0 && !j.inOrder(j.order.CompareKeyed(a, b)) {
			return count, record, false
		}
		a, b, count = b, a, count+1
	}
	return count, record, true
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
