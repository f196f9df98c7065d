package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"gsort/internal/base/sys"
	"gsort/internal/testing/pattern"
)

// A contender is one configuration of one sort. Its name is its key in the results, so it is measured only once.
type contender struct {
	name     string
	patterns []pattern.Pattern
	// prepare does what is not to be timed, such as copying the input.
	prepare func(*input) job
}

// A job is one run of a contender.
type job struct {
	run     func()
	correct func() bool
	// dataBytes is the size of the data, and givenBytes that of any buffer that prepare has allocated for the sort.
	dataBytes, givenBytes int
}

// A trial is a contender on a pattern.
type trial struct {
	name    string
	pattern pattern.Pattern
}

// total stands for the paper's TOTAL, the mean over its first five patterns.
const total pattern.Pattern = "TOTAL"

// results are all that has been measured. Their settings have the rounds that were in fact made.
type results struct {
	settings
	milliseconds, joules map[trial]series
	// ram is the paper's %RAM of each contender, (data + buffer) ÷ data, in the run that took the most.
	ram map[string]float64
}

// measure runs every contender once a round. Each round has new inputs and a new order of the contenders,
// so that a slow spell of the machine widens the spread instead of shifting one contender's median.
func measure(s settings, contenders []contender) (*results, error) {
	r := &results{settings: s, milliseconds: map[trial]series{}, joules: map[trial]series{}, ram: map[string]float64{}}
	random, start := rand.New(rand.NewPCG(1, 2)), time.Now()
	for r.rounds = 1; ; r.rounds++ {
		for _, p := range pattern.All {
			in := newInput(p, random, s.elements)
			for _, i := range random.Perm(len(contenders)) {
				if c := contenders[i]; slices.Contains(c.patterns, p) {
					if err := r.add(trial{c.name, p}, c.prepare(in)); err != nil {
						return nil, err
					}
				}
			}
		}
		spent := time.Since(start)
		log.Printf("round %d of %d ended after %.0f s", r.rounds, s.rounds, spent.Seconds())
		nextEnd := spent + spent/time.Duration(r.rounds)
		if r.rounds == s.rounds || r.rounds >= leastRounds && nextEnd > s.limit {
			return r, nil
		}
	}
}

// add runs a job, checks its result, and notes its time, energy and memory.
func (r *results) add(t trial, j job) error {
	var before, after runtime.MemStats
	runtime.GC()
	energy := sys.EnergyMeter()
	runtime.ReadMemStats(&before)
	start := time.Now()
	j.run()
	elapsed := time.Since(start)
	runtime.ReadMemStats(&after)
	if joules, ok := energy(); ok {
		r.joules[t] = append(r.joules[t], joules)
	}
	r.milliseconds[t] = append(r.milliseconds[t], 1e3*elapsed.Seconds())
	bufferBytes := j.givenBytes + int(after.TotalAlloc-before.TotalAlloc)
	r.ram[t.name] = max(r.ram[t.name], 1+float64(bufferBytes)/float64(j.dataBytes))
	if !j.correct() {
		return fmt.Errorf("%s gives a wrong result on %s", t.name, t.pattern)
	}
	return nil
}

// lookUp returns the series of a trial, whose pattern may be total. It is empty unless all that it needs was measured.
func lookUp(measured map[trial]series, t trial) series {
	if t.pattern != total {
		return measured[t]
	}
	sum := make(series, len(measured[trial{t.name, pattern.Permut}]))
	for _, p := range pattern.All[:pattern.InTotal] {
		part := measured[trial{t.name, p}]
		if len(part) == 0 {
			return nil
		}
		sum = sum.plus(part)
	}
	return sum.times(1.0 / pattern.InTotal)
}

func (r *results) time(name string, p pattern.Pattern) series {
	return lookUp(r.milliseconds, trial{name, p})
}

// footprint is the paper's tFootprint.
func (r *results) footprint(name string, p pattern.Pattern) series {
	return r.time(name, p).times(r.ram[name])
}

// energyFootprint is the paper's eFootprint. It is empty where RAPL is not readable.
func (r *results) energyFootprint(name string, p pattern.Pattern) series {
	return lookUp(r.joules, trial{name, p}).times(r.ram[name])
}

// memory is %RAM as a series, for ratios.
func (r *results) memory(name string, _ pattern.Pattern) series {
	return slices.Repeat(series{r.ram[name]}, r.rounds)
}
