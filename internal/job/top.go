package job

import (
	"errors"

	"gsort/layout"
	"gsort/order"
	"gsort/runs"
)

const fewRecords = 10_000

// errEnough stops a merge that has given all that --top wants.
var errEnough = errors.New("enough records")

func unlessEnough(err error) error {
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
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
func firstRecords(format layout.Format, left int64, emit func([]byte) error) func([]byte) error {
	return func(data []byte) error {
		data, count := leading(format, data, left)
		if err := emit(data); err != nil {
			return err
		}
		if left -= count; left == 0 {
			return errEnough
		}
		return nil
	}
}

// A topFilter drops records that cannot be among the first few, before they are sorted.
type topFilter struct {
	format  layout.Format
	order   *order.Order
	counted bool
	most    int64
	// bound is the last of the best records of the earlier chunks; nil while there are too few.
	bound *order.Keyed
}

// tighten takes the bound from the best records so far, which must not change while it is in use.
func (t *topFilter) tighten(best []byte) {
	if len(best) == 0 || int64(t.format.Count(best)) < t.most {
		return
	}
	last := t.format.Last(best)
	if t.bound = new(order.Keyed); t.counted {
		last = last[countSize:]
	}
	t.order.Load(t.bound, t.format.Trim(last))
}

// sortBest sorts those records of a chunk that may still win.
func (t *topFilter) sortBest(sorter runs.Sorter, chunk []byte, scratch *[]byte) []byte {
	if t.bound != nil {
		var key order.Keyed
		kept := (*scratch)[:0]
		for record := range t.format.Records(chunk) {
			t.order.Load(&key, t.format.Trim(record))
			// A tie comes later in the input, so it loses, unless it adds to a count.
			if c := t.order.CompareKeyed(&key, t.bound); c < 0 || c == 0 && t.counted {
				kept = append(kept, record...)
			}
		}
		chunk, *scratch = kept, kept
	}
	if len(chunk) == 0 || t.most == 0 {
		return nil
	}
	best, _ := leading(t.format, sorter.Sort(chunk), t.most)
	return best
}
