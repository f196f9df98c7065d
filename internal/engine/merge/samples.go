package merge

import (
	"runtime"
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/leaf"
)

const (
	// A slice is placed by a sample for each run, and by no fewer than leastSamples.
	leastSamples = 64
	// Samples may be an eighth of the records, and mostSampled bytes. Records that are longer are few, and cheap to cut in turn.
	sampledShare, mostSampled = 8, 16 << 20
)

// A sample is where a record lies in a run.
type sample struct{ run, start, end int }

// A sampler cuts portions by samples. It keeps its memory from one to the next.
type sampler struct {
	Merger
	samples []sample
	text    []byte // of the samples
	ranked  []int
	leaf    *leaf.Sorter
}

// newSampler returns a sampler for slices of about a size, which searches on so many threads.
func (m Merger) newSampler(sliceBytes, threads int) *sampler {
	m.SliceBytes = max(sliceBytes, 1)
	m.Threads = threads
	return &sampler{Merger: m, leaf: leaf.New(m.Order, false)}
}

// sample takes a record for about every stride bytes of each run, or none if they would be too much.
func (m *sampler) sample(p portion, stride int) {
	m.samples = m.samples[:0]
	m.text = m.text[:0]
	most := min(p.size()/sampledShare, mostSampled)
	for run, records := range p {
		// The runs start at different phases, or their errors would all lean one way.
		first := stride * (run * 7 % 16) / 16
		var touched byte
		for at := first; at < len(records); at += stride {
			touched ^= touch(records, at)
		}
		runtime.KeepAlive(touched)
		end := 0
		for at := first; at < len(records); at += stride {
			if at < end {
				continue
			}
			start := end + m.Format.Whole(records[end:at])
			end = start + m.Format.First(records[start:])
			if len(m.text)+end-start > most {
				m.samples = m.samples[:0]
				return
			}
			m.samples = append(m.samples, sample{run, start, end})
			m.text = append(m.text, records[start:end]...)
		}
	}
}

// cut cuts a portion into slices of about SliceBytes, evenly. It leaves it whole if its records are too long for that.
func (m *sampler) cut(p portion) ([]cut, error) {
	ends := make(cut, len(p))
	for run := range p {
		ends[run] = len(p[run])
	}
	count := (p.size() + m.SliceBytes - 1) / m.SliceBytes
	if count <= 1 {
		return []cut{ends}, nil
	}
	m.sample(p, max(m.SliceBytes/max(len(p), leastSamples), 1))
	count = min(count, len(m.samples))
	if count <= 1 {
		return []cut{ends}, nil
	}
	m.ranked = m.leaf.Rank(m.Format, m.ranked[:0], m.text)
	searches := bracket(m.samples, m.ranked, ends, count)
	err := par.EachWith(len(searches), m.Threads, func() func(int) error {
		c := m.cutterOver(p)
		return func(i int) error {
			c.find(&searches[i])
			return nil
		}
	})
	cuts := make([]cut, 0, count)
	for _, s := range searches {
		cuts = append(cuts, s.low)
	}
	cuts = append(cuts, ends)
	for i := len(cuts) - 1; i > 0; i-- { // from offsets to sizes
		for run := range p {
			cuts[i][run] -= cuts[i-1][run]
		}
	}
	return cuts, err
}

// A search is for the place in each run that a sample, the bound, would take. It lies between low and high.
type search struct {
	bound     sample
	low, high cut
}

// bracket takes evenly spaced samples as the bounds of count slices. Each run's place lies between its samples next to the bound.
func bracket(samples []sample, ranked []int, ends cut, count int) []search {
	searches := make([]search, 0, count-1)
	low, high := make(cut, len(ends)), slices.Clone(ends)
	for i := len(samples) - 1; i >= 0; i-- {
		high[samples[i].run] = samples[i].end
	}
	for rank, i := range ranked {
		s := samples[i]
		low[s.run] = s.end
		high[s.run] = ends[s.run]
		if i+1 < len(samples) && samples[i+1].run == s.run {
			high[s.run] = samples[i+1].end
		}
		if len(searches) < count-1 && (rank+1)*count >= (len(searches)+1)*len(ranked) {
			searches = append(searches, search{s, slices.Clone(low), slices.Clone(high)})
		}
	}
	return searches
}

// find narrows a search until low is the place.
func (c *cutter) find(s *search) {
	bound := &c.runs[s.bound.run]
	c.Order.Load(&bound.proposal, c.Format.Trim(bound.window.Records()[s.bound.start:s.bound.end]))
	c.active = c.active[:0]
	for i := range c.runs {
		f := &c.runs[i]
		f.low = s.low[i]
		f.high = s.high[i]
		f.takesTies = i < s.bound.run || c.Order.Unique()
		if i != s.bound.run {
			c.active = append(c.active, f)
		}
	}
	c.search(s.bound.run)
	for i := range c.runs {
		s.low[i] = c.runs[i].low
	}
}
