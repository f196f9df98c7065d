package runs

import (
	"slices"

	"gsort/internal/par"
	"gsort/layout"
)

// cutAhead returns what stands in for cut. Cutting is serial, so runs that are
// wholly in view are cut into a few parts, and the parts are cut up in parallel.
func (c *cutter) cutAhead() (func(taken []int) (int, error), error) {
	data, total := make([][]byte, len(c.runs)), 0
	for i := range c.runs {
		if window := c.runs[i].window; window.Ended() {
			data[i] = window.Records()
			total += len(data[i])
		} else {
			return c.cut, nil
		}
	}
	coarse := c.Merger
	if c.Threads < 2 || len(data) < 2 || total/(4*c.Threads) < 4*c.SliceBytes {
		return c.cut, nil
	}
	coarse.SliceBytes = total / (4 * c.Threads)
	var parts [][][]byte
	for _, taken := range coarse.allCuts(data) {
		part := make([][]byte, len(data))
		for i, n := range taken {
			part[i], data[i] = data[i][:n], data[i][n:]
		}
		parts = append(parts, part)
	}
	cutsOf := make([][][]int, len(parts))
	err := par.Each(len(parts), c.Threads, func(i int) error {
		cutsOf[i] = c.allCuts(parts[i])
		return nil
	})
	cuts := slices.Concat(cutsOf...)
	return func(taken []int) (size int, _ error) {
		if len(cuts) > 0 {
			for i, n := range cuts[0] {
				taken[i], size = n, size+n
			}
			cuts = cuts[1:]
		}
		return size, nil
	}, err
}

// allCuts returns, for each slice, how much each run gives to it.
func (m Merger) allCuts(data [][]byte) (cuts [][]int) {
	windows := make([]*layout.Window, len(data))
	for i := range data {
		windows[i] = layout.WindowOver(data[i], m.Format)
	}
	for c := newCutter(m, windows); ; {
		taken := make([]int, len(data))
		if size, _ := c.cut(taken); size == 0 { // only reading fails, and these windows have read all
			return cuts
		}
		for i, n := range taken {
			if n > 0 {
				c.take(i, n)
			}
		}
		cuts = append(cuts, taken)
	}
}
