package cluster

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"gsort/internal/base/par"
)

// A mergePlan gives task i of the merge the records from splitter i-1 up to splitter i.
// In its file it is the trailer, after a table that has for each splitter a row with a bracket for each run (see cutter).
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
	Run int
	span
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
	path := s.paths.mergePlan()
	names, err := list(s.dir.path)
	if err != nil {
		return plan, err
	}
	if names.has(path) {
		f, err := openPublished(path, os.O_RDONLY)
		if err != nil {
			return plan, err
		}
		defer f.Close()
		err = readTrailer(f, &plan)
		return plan, err
	}
	for _, r := range sorted {
		plan.Runs = append(plan.Runs, r.Runs...)
	}
	var table []byte
	if !s.sort.Job.MayStop() && len(plan.Runs) > 0 && s.manifest.Shards > 1 { // with --top, only one task can know which records are the first
		if plan.Splitters, table, err = s.split(plan); err != nil {
			return plan, err
		}
	}
	return plan, writeFile(s.dir.path, path, nameOnce, func(f *os.File) error {
		if _, err := f.Write(table); err != nil {
			return err
		}
		return appendTrailer(f, &plan)
	})
}

// split chooses the splitters, and returns them with the table of their brackets.
func (s *submission) split(plan mergePlan) (splitters []splitter, table []byte, err error) {
	runs, closeAll, err := openRuns(s.paths, plan.Runs, s.sort.Job.Runs.Format)
	if err != nil {
		return nil, nil, err
	}
	defer closeAll()
	c := newCutter(s.sort.Job, runs)
	parts := s.manifest.Shards
	spacing := float64(plan.size()) / (samplesPerPart * float64(parts) * math.Sqrt(float64(len(runs))))
	samples, err := sampleRuns(runs, spacing)
	if err != nil {
		return nil, nil, err
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return c.order.Compare(a.record, b.record) })
	var chosen []sample
	for i := 1; i < parts && len(samples) > 0; i++ {
		next := samples[i*len(samples)/parts]
		chosen = append(chosen, next)
		splitters = append(splitters, next.splitter)
	}
	table, err = c.bracketTable(chosen)
	return splitters, table, err
}

// sampleRuns takes the indexed record at every so many bytes of each run, from a random start.
func sampleRuns(runs []openRun, spacing float64) ([]sample, error) {
	samples := make([][]sample, len(runs))
	err := par.Each(len(runs), searchers, func(i int) error {
		r, room := runs[i], mostSampleBytes/len(runs)
		entries, err := r.readIndex()
		if err != nil {
			return err
		}
		start := spacing * rand.New(rand.NewPCG(uint64(i), 0)).Float64()
		for at := start; at < float64(r.Size); at += spacing {
			for len(entries) > 1 && entries[1].From <= int64(at) {
				entries = entries[1:]
			}
			record, err := r.load(entries[0])
			if err != nil {
				return err
			}
			taken := sample{splitter{i, entries[0].span}, bytes.Clone(record)} // a copy, so that the index can be freed
			// A huge record stands for the next samples too, so that the weights stay right.
			copies := 1 + int(float64(len(record))*float64(r.Size)/spacing)/room
			for range min(copies, 1+int((float64(r.Size)-at)/spacing)) {
				samples[i] = append(samples[i], taken)
			}
			at += float64(copies-1) * spacing
		}
		return nil
	})
	return slices.Concat(samples...), err
}
