package external

import (
	"errors"
	"strconv"

	"gsort/layout"
)

// An emitter takes whole records, in order. It must not keep them.
type emitter func(data []byte) error

// errEnough stops a merge that has given all that Top wants.
var errEnough = errors.New("enough records")

func unlessEnough(err error) error {
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// writeResult gives produce what takes the sorted records to the writer, as Count
// and Top want them. counted says that the records carry their counts already.
func (c call) writeResult(counted bool, produce func(emitter) error) error {
	format := c.job.Format
	emit := c.resultEmitter()
	if c.job.Count && !c.resultCounted || c.inputsCounted {
		emit = showCounts(format, emit)
	}
	if c.job.Top != 0 {
		emit = firstRecords(format, max(c.job.Top, 0), emit)
	}
	if counted || !c.job.Count {
		return unlessEnough(produce(emit))
	}
	neighbours := &neighbourCounter{format: format, same: groupingOf(c.job.Order).same, emit: emit}
	err := produce(neighbours.add)
	if err == nil {
		err = neighbours.flush()
	}
	return unlessEnough(err)
}

// resultEmitter returns what writes records to the sink as they are.
func (c call) resultEmitter() emitter {
	return func(data []byte) error {
		if len(data) == 0 {
			return nil
		}
		if !c.resultCounted { // or else a second sort writes the result
			c.noteResult(data)
		}
		_, err := c.dst.Write(data)
		return err
	}
}

// noteResult counts records of the result, if anyone wants the statistics. It may be called concurrently.
func (c call) noteResult(records []byte) {
	if c.meter.Counting() {
		c.meter.WroteRecords(int64(c.job.Format.Count(records)))
	}
}

// leading returns up to most records from the start of data, and their number.
func leading(format layout.Format, data []byte, most int64) ([]byte, int64) {
	if count := int64(format.Count(data)); count <= most {
		return data, count
	}
	size := 0
	for range most {
		size += format.First(data[size:])
	}
	return data[:size], most
}

// firstRecords passes on the first records, and then gives errEnough.
func firstRecords(format layout.Format, left int64, emit emitter) emitter {
	return func(data []byte) error {
		data, count := leading(format, data, left)
		if err := emit(data); err != nil {
			return err
		}
		left -= count
		if left == 0 {
			return errEnough
		}
		return nil
	}
}

// appendShown appends a line of uniq -c.
func appendShown(dst []byte, count int64, record []byte) []byte {
	const padding = "       " // uniq's width
	if count < 10 {
		dst = append(dst, ' ', ' ', ' ', ' ', ' ', ' ', byte('0'+count), ' ')
		return append(dst, record...)
	}
	var digits [20]byte
	number := strconv.AppendInt(digits[:0], count, 10)
	dst = append(dst, padding[min(len(number), len(padding)):]...)
	dst = append(dst, number...)
	dst = append(dst, ' ')
	return append(dst, record...)
}

// showCounts turns counted records into the lines of uniq -c.
func showCounts(format layout.Format, emit emitter) emitter {
	var out []byte
	return func(data []byte) error {
		out = out[:0]
		for record := range format.Records(data) {
			out = appendShown(out, countOf(record), record[countSize:])
		}
		return emit(out)
	}
}

// A neighbourCounter turns sorted plain records into counted ones, as uniq does.
type neighbourCounter struct {
	format layout.Format
	same   func(a, b []byte) bool
	emit   emitter
	// first is the first record of the group that is still open, which has count so far.
	first, out []byte
	count      int64
}

func (n *neighbourCounter) add(data []byte) error {
	n.out = n.out[:0]
	for record := range n.format.Records(data) {
		if n.count > 0 && !n.same(n.format.Trim(n.first), n.format.Trim(record)) {
			n.out = appendCounted(n.out, n.count, n.format, n.first)
			n.count = 0
		}
		if n.count == 0 {
			n.first = append(n.first[:0], record...)
		}
		n.count++
	}
	return n.emit(n.out)
}

func (n *neighbourCounter) flush() error {
	if n.count == 0 {
		return nil
	}
	return n.emit(appendCounted(nil, n.count, n.format, n.first))
}
