package runs

import (
	"cmp"
	"errors"

	"gsort/internal/leaf"
	"gsort/internal/par"
	"gsort/layout"
	"gsort/order"
)

// A Merger merges any number of runs in one pass. It cuts them all at the same
// keys into slices that fit the cache, and each thread merges a slice at a time.
type Merger struct {
	Format layout.Format
	// If Order is unique, no run may hold equal records; those of different runs share a slice.
	Order *order.Order
	// NewSorter is called once for each thread.
	NewSorter func() Sorter
	Threads   int
	// SliceBytes is the most that a slice takes from the runs, unless it is one record and its equals.
	SliceBytes int
}

// A Slice is the next part of a merge's result. It is valid only until emit returns.
type Slice struct {
	Data []byte
	// Taken is how many bytes of each run it accounts for.
	Taken []int
}

// Size returns how many bytes of the runs the slice accounts for.
func (s Slice) Size() (size int) {
	for _, n := range s.Taken {
		size += n
	}
	return size
}

// Merge calls emit with each slice, in order. Ties go to the earlier run.
func (m Merger) Merge(runs []*layout.Window, emit func(Slice) error) error {
	if m.Order == nil || m.NewSorter == nil || m.SliceBytes < 0 {
		return errors.New("runs: a Merger needs an Order and NewSorter, and no negative size")
	}
	m.SliceBytes = cmp.Or(m.SliceBytes, leaf.DefaultBytes)
	c := newCutter(m, runs)
	cut, err := c.cutAhead()
	if err != nil {
		return err
	}
	return par.Pipeline(m.Threads, func() par.Worker {
		var (
			sorter Sorter
			slice  = Slice{Taken: make([]int, len(runs))}
			pieces [][]byte
			copies []byte
		)
		return par.Worker{
			Take: func() (bool, error) {
				size, err := cut(slice.Taken)
				if size == 0 || err != nil {
					return false, err
				}
				if sorter == nil {
					sorter = m.NewSorter()
				}
				pieces, copies = pieces[:0], copies[:0]
				for i, n := range slice.Taken {
					if n == 0 {
						continue
					}
					piece := c.take(i, n)
					if !runs[i].Ended() { // the window will move
						if cap(copies) < size {
							copies = make([]byte, 0, max(size, m.SliceBytes))
						}
						copies = append(copies, piece...)
						piece = copies[len(copies)-n:]
					}
					pieces = append(pieces, piece)
				}
				return true, nil
			},
			Work: func() error {
				slice.Data = sorter.Merge(pieces)
				return nil
			},
			Put: func() error { return emit(slice) },
		}
	})
}
