package external

import (
	"bytes"

	"gsort/internal/engine/merge"
	"gsort/layout"
	"gsort/order"
)

// For no more than fewRecords, little is left to sort, and the threads' buffers would be all the memory.
// So it takes no more than topThreads, with leaves of no more than topLeaf.
const (
	fewRecords = 10_000
	topThreads = 4
	topLeaf    = 512 << 10
)

// A topFilter drops records that cannot be among the first few, before they are sorted.
type topFilter struct {
	format  layout.Format
	order   *order.Order
	counted bool
	most    int64
	// bound is the last of the best records of the earlier chunks; nil while there are too few.
	bound *order.Keyed
}

// tighten takes the bound from the best records so far.
func (t *topFilter) tighten(best []byte) {
	if len(best) == 0 || int64(t.format.Count(best)) < t.most {
		return
	}
	last := t.format.Last(best)
	if t.counted {
		last = last[countSize:]
	}
	t.bound = new(order.Keyed)
	t.order.Load(t.bound, bytes.Clone(t.format.Trim(last)))
}

// sortBest sorts those records of a chunk that may still win.
func (t *topFilter) sortBest(sorter merge.Sorter, chunk []byte, scratch *[]byte) []byte {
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
		*scratch = kept
		chunk = kept
	}
	if len(chunk) == 0 || t.most == 0 {
		return nil
	}
	best, _ := leading(t.format, sorter.Sort(chunk), t.most)
	return best
}
