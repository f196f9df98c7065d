// Algorithms times the paper's sorts on doubles over its eight patterns, all on
// one thread with one kernel and one comparison function, and prints Markdown.
//
//	go run ./scripts/algorithms [-n 2097152] [-runs 5] [-chart FILE.svg]
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"time"

	"gsort/internal/base/sys"
	"gsort/internal/testing/pattern"
	"gsort/mmapsort"
	"gsort/scripts/algorithms/internal/stones"
	"gsort/scripts/chart"
)

var (
	count     = flag.Int("n", 1<<21, "elements")
	runs      = flag.Int("runs", 5, "runs of each sort; the median counts")
	chartPath = flag.String("chart", "", "draw the results on random input into this SVG file")
)

type sample struct{ seconds, joules float64 }

type contender struct {
	name string
	sort func([]float64)
	// ram is the paper's %RAM, (data + buffer) / data, from the bytes allocated.
	ram     float64
	samples map[pattern.Pattern][]sample
}

func newContender(name string, sort func([]float64)) *contender {
	return &contender{name: name, sort: sort, samples: map[pattern.Pattern][]sample{}}
}

func sortWith(options mmapsort.Options) func([]float64) {
	return func(s []float64) {
		if err := mmapsort.SliceWith(s, cmp.Compare, options); err != nil {
			log.Fatal(err)
		}
	}
}

func contenders() (all []*contender) {
	add := func(name string, sort func([]float64)) { all = append(all, newContender(name, sort)) }
	for _, algorithm := range mmapsort.Algorithms() {
		add(string(algorithm), sortWith(mmapsort.Options{Algorithm: algorithm}))
	}
	add("storksort", func(s []float64) { mmapsort.Storksort(s, slices.Clone(s), cmp.Compare) })
	for _, stone := range []struct {
		name string
		sort func([]float64, stones.Compare[float64])
	}{
		{"katasort", stones.Katasort[float64]}, {"bimesort", stones.Bimesort[float64]}, {"gknuthsort", stones.GKnuthsort[float64]},
		{"tknuthsort", stones.TKnuthsort[float64]}, {"crocosort", stones.Crocosort[float64]}, {"quicksort1", stones.Quicksort1[float64]},
		{"quicksort3", stones.Quicksort3[float64]}, {"quicksort2b", stones.Quicksort2B[float64]}, {"zocksort", stones.Zocksort[float64]},
	} {
		add(stone.name, func(s []float64) { stone.sort(s, cmp.Compare) })
	}
	add("mmapsort.Slice", func(s []float64) { mmapsort.Slice(s, cmp.Compare) })
	add("slices.SortStableFunc", func(s []float64) { slices.SortStableFunc(s, cmp.Compare) })
	add("slices.SortFunc", func(s []float64) { slices.SortFunc(s, cmp.Compare) })
	add("slices.Sort", slices.Sort)
	return all
}

func (c *contender) measure(p pattern.Pattern, input, want []float64) {
	var before, after runtime.MemStats
	s := slices.Clone(input)
	runtime.GC()
	runtime.ReadMemStats(&before)
	energy := sys.EnergyMeter()
	start := time.Now()
	c.sort(s)
	seconds := time.Since(start).Seconds()
	joules, _ := energy()
	runtime.ReadMemStats(&after)
	if !slices.Equal(s, want) {
		log.Fatalf("%s gives a wrong result on %s", c.name, p)
	}
	c.ram = max(c.ram, 1+float64(after.TotalAlloc-before.TotalAlloc)/float64(8*len(s)))
	c.samples[p] = append(c.samples[p], sample{seconds, joules})
}

// mean returns the mean, over the patterns, of the median run.
func (c *contender) mean(patterns ...pattern.Pattern) (mean sample) {
	for _, p := range patterns {
		if len(c.samples[p]) == 0 {
			return sample{math.Inf(1), math.Inf(1)}
		}
		sorted := slices.SortedFunc(slices.Values(c.samples[p]), func(a, b sample) int { return cmp.Compare(a.seconds, b.seconds) })
		mean.seconds += sorted[len(sorted)/2].seconds / float64(len(patterns))
		mean.joules += sorted[len(sorted)/2].joules / float64(len(patterns))
	}
	return mean
}

func (c *contender) total() sample { return c.mean(pattern.All[:pattern.InTotal]...) }

func (c *contender) randomFootprint() float64 { return c.ram * c.mean(pattern.Permut).seconds }

// quadraticOnTies would not finish the tied pattern.
var quadraticOnTies = map[string]bool{"quicksort1": true, "zocksort": true}

func doubles(p pattern.Pattern, r *rand.Rand) (input []float64) {
	for _, n := range p.Make(r, *count) {
		input = append(input, float64(n))
	}
	return input
}

func main() {
	flag.Parse()
	all, r := contenders(), rand.New(rand.NewPCG(1, 2))
	for range *runs {
		for _, p := range pattern.All {
			input := doubles(p, r)
			want := slices.Sorted(slices.Values(input))
			for _, c := range all {
				if p != pattern.TieLog2 || !quadraticOnTies[c.name] {
					c.measure(p, input, want)
				}
			}
		}
	}
	printTable(all)
	printRatios(all)
	printShares()
	printSelections()
	printStrings()
	if *chartPath != "" {
		if err := draw(all); err != nil {
			log.Fatal(err)
		}
	}
}

func milliseconds(seconds float64) string {
	if math.IsInf(seconds, 1) {
		return "N²"
	}
	return fmt.Sprintf("%.0f", 1e3*seconds)
}

func printTable(all []*contender) {
	header := "| ms |"
	for _, p := range pattern.All {
		header += " " + string(p) + " |"
	}
	header += " TOTAL | %RAM | tFootprint |"
	_, hasEnergy := sys.EnergyMeter()()
	if hasEnergy {
		header += " eFootprint (J) |"
	}
	fmt.Printf("%s\n|---%s|\n", header, strings.Repeat("|--:", strings.Count(header, "|")-2))
	for _, c := range all {
		fmt.Printf("| %s |", c.name)
		for _, p := range pattern.All {
			fmt.Printf(" %s |", milliseconds(c.mean(p).seconds))
		}
		fmt.Printf(" %s | %.3f | %s |", milliseconds(c.total().seconds), c.ram, milliseconds(c.total().seconds*c.ram))
		if hasEnergy {
			fmt.Printf(" %.2f |", c.total().joules*c.ram)
		}
		fmt.Println()
	}
}

func printRatios(all []*contender) {
	named := func(name string) *contender {
		return all[slices.IndexFunc(all, func(c *contender) bool { return c.name == name })]
	}
	squid, knuth, duck, quick := named("squidsort2"), named("knuthsort"), named("ducksort"), named("quicksort2")
	times := func(a, b *contender, p pattern.Pattern) float64 { return a.mean(p).seconds / b.mean(p).seconds }
	memory, total := squid.ram/knuth.ram, squid.total().seconds/knuth.total().seconds
	footprint, kind := memory*total, "time"
	if knuth.total().joules > 0 {
		footprint = memory * squid.total().joules / knuth.total().joules
		kind = "energy"
	}
	fmt.Println("\n| ratio | paper | here |\n|---|--:|--:|")
	fmt.Printf("| Squidsort2 / Knuthsort, TOTAL time | 0.81 | %.2f |\n", total)
	fmt.Printf("| Squidsort2 / Knuthsort, memory | 0.57 | %.2f |\n", memory)
	fmt.Printf("| Squidsort2 / Knuthsort, footprint (paper: energy; here: %s) | 0.47 | %.2f |\n", kind, footprint)
	fmt.Printf("| Ducksort / Quicksort2, TOTAL time | 0.95 | %.2f |\n", duck.total().seconds/quick.total().seconds)
	fmt.Printf("| Ducksort / Quicksort2, ascall | 0.05 | %.2f |\n", times(duck, quick, pattern.AscAll))
	fmt.Printf("| Ducksort / Quicksort2, tielog2 | 0.66 | %.2f |\n", times(duck, quick, pattern.TieLog2))
	fmt.Printf("| Ducksort / Quicksort3, TOTAL time | 0.96 | %.2f |\n", duck.total().seconds/named("quicksort3").total().seconds)
	fmt.Printf("| GKnuthsort / Knuthsort, permut | over 1 | %.2f |\n", times(named("gknuthsort"), knuth, pattern.Permut))
	fmt.Printf("| Crocosort / TKnuthsort, permut | under 1 | %.2f |\n", times(named("crocosort"), named("tknuthsort"), pattern.Permut))

	ranking := strings.Fields("frogsort2 squidsort2 frogsort3 walksort jumpsort frogsort1 squidsort1 knuthsort")
	fmt.Println("\n| footprint on permut | least first |\n|---|---|\n| paper |", strings.Join(ranking, ", "), "|")
	slices.SortFunc(ranking, func(a, b string) int { return cmp.Compare(named(a).randomFootprint(), named(b).randomFootprint()) })
	fmt.Println("| here |", strings.Join(ranking, ", "), "|")
}

// draw compares all with the first, Knuthsort.
func draw(all []*contender) error {
	base := all[0]
	slices.SortFunc(all, func(a, b *contender) int { return cmp.Compare(a.randomFootprint(), b.randomFootprint()) })
	var labels []string
	var times, footprints []float64
	for _, c := range all {
		labels = append(labels, c.name)
		times = append(times, c.mean(pattern.Permut).seconds/base.mean(pattern.Permut).seconds)
		footprints = append(footprints, c.randomFootprint()/base.randomFootprint())
	}
	return chart.Write(*chartPath, fmt.Sprintf("%d random doubles, relative to Knuthsort (dashed); less is better", *count), labels,
		chart.Panel{Title: "Time", Series: []chart.Series{{Values: times}}}, chart.Panel{Title: "tFootprint: time × %RAM", Series: []chart.Series{{Values: footprints}}})
}
