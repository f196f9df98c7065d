package merge

import (
	"slices"

	"gsort/internal/base/par"
	"gsort/layout"
)

const (
	// Each thread gets partsPerThread to cut up, so that all finish at about the same time.
	partsPerThread = 4
	// A part has at least leastSlices, so that few of them are remainders, and at most mostSlices, so that its samples are few.
	leastSlices, mostSlices = 8, 32
)

// A portion is a stretch of each run. Together they are a stretch of the result.
type portion [][]byte

func (p portion) size() (size int) {
	for _, piece := range p {
		size += len(piece)
	}
	return size
}

// take splits off what a cut takes.
func (p portion) take(c cut) portion {
	taken := make(portion, len(p))
	for run, n := range c {
		taken[run] = p[run][:n]
	}
	p.skip(c)
	return taken
}

func (p portion) skip(c cut) {
	for run, n := range c {
		p[run] = p[run][n:]
	}
}

// A cut is how many bytes each run gives to a slice.
type cut []int

func (c cut) size() (size int) {
	for _, n := range c {
		size += n
	}
	return size
}

// inMemory returns the runs if they are wholly in view, or else nil.
func inMemory(runs []*layout.Window) (all portion) {
	for _, window := range runs {
		if !window.Ended() {
			return nil
		}
		all = append(all, window.Records())
	}
	return all
}

// cutAhead cuts runs that are in memory on all threads: first into parts, and then each part into slices.
func (m Merger) cutAhead(all portion) ([]cut, error) {
	partSlices := min(max(all.size()/m.SliceBytes/(partsPerThread*max(m.Threads, 1)), leastSlices), mostSlices)
	cuts, err := m.newSampler(partSlices*m.SliceBytes, m.Threads).cut(all)
	if err != nil {
		return nil, err
	}
	parts := make([]portion, len(cuts))
	for i, c := range cuts {
		parts[i] = all.take(c)
	}
	cutsOf := make([][]cut, len(parts))
	err = par.EachWith(len(parts), m.Threads, func() func(int) error {
		s := m.newSampler(m.SliceBytes/10*9, 1) // samples miss the size by a few hundredths
		return func(i int) error {
			sampled, err := s.cut(parts[i])
			cutsOf[i] = m.mend(parts[i], sampled)
			return err
		}
	})
	return slices.Concat(cutsOf...), err
}

// mend drops the empty cuts of a part, and cuts those again that have come out too large.
func (m Merger) mend(part portion, cuts []cut) (mended []cut) {
	for _, c := range cuts {
		if size := c.size(); size > m.SliceBytes {
			mended = append(mended, m.cutInTurn(part.take(c))...)
		} else if size > 0 {
			mended = append(mended, c)
			part.skip(c)
		}
	}
	return mended
}

func (m Merger) cutterOver(p portion) *cutter {
	windows := make([]*layout.Window, len(p))
	for i := range p {
		windows[i] = layout.WindowOver(p[i], m.Format)
	}
	return newCutter(m, windows)
}

func (m Merger) cutInTurn(p portion) (cuts []cut) {
	for c := m.cutterOver(p); ; {
		taken := make(cut, len(p))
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
