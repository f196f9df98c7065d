package cluster

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gsort/extsort"
	"gsort/internal/base/par"
	"gsort/order"
)

// A mergePlan gives task i of the merge the records from splitter i-1 up to splitter i.
type mergePlan struct {
	// Runs are in the order of the inputs.
	Runs      []run
	Splitters []splitter
}

func (p mergePlan) size() (size int64) {
	for _, r := range p.Runs {
		size += r.Size
	}
	return size
}

// A splitter is a record of a run. Its place among its equals counts too, so that a frequent key can be divided.
type splitter struct {
	Run    int
	Offset int64
}

type sample struct {
	splitter
	record []byte
}

const (
	// With so many samples for each part and each root of the number of runs, a part's size varies by about 5%.
	samplesPerPart = 8
	// mostSampleBytes is kept by taking fewer samples where records are huge.
	mostSampleBytes = 256 << 20
	// searchers is how many runs are searched at a time, as each read may have to wait for the network.
	searchers = 16
)

// planMerge returns the plan of an earlier run, or else makes one. It samples the sorted runs and not the
// inputs, since that sees into compressed inputs too, and is not misled by repeats that have been dropped.
func (s *submission) planMerge(sorted []result) (plan mergePlan, err error) {
	p := s.manifest.paths(s.dir.path)
	if exists(p.mergePlan()) {
		err = readJSON(p.mergePlan(), &plan)
		return plan, err
	}
	for _, r := range sorted {
		plan.Runs = append(plan.Runs, r.Runs...)
	}
	if s.sort.Options.Top == 0 && len(plan.Runs) > 0 { // only one task can know which records are the first
		if plan.Splitters, err = s.chooseSplitters(p, plan); err != nil {
			return plan, err
		}
	}
	return plan, writeJSON(p.mergePlan(), &plan, nameOnce)
}

func (s *submission) chooseSplitters(p paths, plan mergePlan) (splitters []splitter, err error) {
	runOrder, _, err := extsort.RunOrder(s.sort.Options)
	if err != nil {
		return nil, err
	}
	runs, closeAll, err := openRuns(p, plan.Runs, s.sort.Options.Format)
	if err != nil {
		return nil, err
	}
	defer closeAll()
	parts := s.manifest.Shards
	spacing := float64(plan.size()) / (samplesPerPart * float64(parts) * math.Sqrt(float64(len(runs))))
	samples, err := sampleRuns(runs, spacing)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return runOrder.Compare(a.record, b.record) })
	for i := 1; i < parts && len(samples) > 0; i++ {
		splitters = append(splitters, samples[i*len(samples)/parts].splitter)
	}
	return splitters, nil
}

// sampleRuns takes the record at every so many bytes of each run, from a random start.
func sampleRuns(runs []openRun, spacing float64) ([]sample, error) {
	samples := make([][]sample, len(runs))
	err := par.Each(len(runs), searchers, func(i int) error {
		r, room := runs[i], mostSampleBytes/len(runs)
		start := spacing * rand.New(rand.NewPCG(uint64(i), 0)).Float64()
		for at := start; at < float64(r.Size); at += spacing {
			offset, err := r.entry(int(int64(at) / r.step))
			if err != nil {
				return err
			}
			record, err := r.recordAt(offset)
			if err != nil {
				return err
			}
			// A huge record stands for the next samples too, so that the weights stay right.
			copies := 1 + int(float64(len(record))*float64(r.Size)/spacing)/room
			for range min(copies, 1+int((float64(r.Size)-at)/spacing)) {
				samples[i] = append(samples[i], sample{splitter{i, offset}, record})
			}
			at += float64(copies-1) * spacing
		}
		return nil
	})
	return slices.Concat(samples...), err
}

// cutsAt returns for each run where the records from a splitter on start. If whole is set, that includes all its equals.
func cutsAt(runs []openRun, at splitter, o *order.Order, whole bool) ([]int64, error) {
	key, err := runs[at.Run].recordAt(at.Offset)
	if err != nil {
		return nil, err
	}
	cuts := make([]int64, len(runs))
	return cuts, par.Each(len(runs), searchers, func(i int) (err error) {
		if i == at.Run && !whole {
			cuts[i] = at.Offset
			return nil
		}
		tie := cmp.Compare(i, at.Run)
		if whole {
			tie = 0
		}
		cuts[i], err = runs[i].cut(func(record []byte) bool { return cmp.Or(o.Compare(record, key), tie) < 0 })
		return err
	})
}
