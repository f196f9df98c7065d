package main

import (
	"cmp"
	"fmt"
	"log"
	"slices"

	"gsort/internal/testing/pattern"
	"gsort/mmapsort"
	"gsort/scripts/algorithms/internal/rivals"
	"gsort/scripts/algorithms/internal/stones"
)

type comparison = func(a, b float64) int

// A namedSort is a sort of a whole slice through a comparison function.
type namedSort struct {
	name string
	sort func(s []float64, compare comparison)
	// inRegion is set if the sort takes one slice with the data in its first half and the buffer in its second.
	inRegion bool
	// quadraticOnTies is set if the sort would not finish the pattern tielog2.
	quadraticOnTies bool
}

func sortWith(options mmapsort.Options) func([]float64, comparison) {
	return func(s []float64, compare comparison) {
		if err := mmapsort.SliceWith(s, compare, options); err != nil {
			log.Fatal(err)
		}
	}
}

// paperName returns an algorithm's name as the paper spells it.
func paperName(a mmapsort.Algorithm) string {
	if a == mmapsort.DucksortB {
		return "DucksortB"
	}
	return capitalised(string(a), 1)
}

// serialSorts returns the sorts that run on one thread, and on all patterns.
func serialSorts() (all []namedSort) {
	for _, a := range mmapsort.Algorithms() {
		all = append(all, namedSort{name: paperName(a), sort: sortWith(mmapsort.Options{Algorithm: a})})
	}
	storksort := func(s []float64, compare comparison) { mmapsort.Storksort(s, slices.Clone(s), compare) }
	return append(all, []namedSort{
		{name: "Storksort", sort: storksort},
		{name: "Katasort", sort: stones.Katasort[float64]},
		{name: "Bimesort", sort: stones.Bimesort[float64]},
		{name: "GKnuthsort", sort: stones.GKnuthsort[float64], inRegion: true},
		{name: "TKnuthsort", sort: stones.TKnuthsort[float64], inRegion: true},
		{name: "Crocosort", sort: stones.Crocosort[float64], inRegion: true},
		{name: "Quicksort1", sort: stones.Quicksort1[float64], quadraticOnTies: true},
		{name: "Quicksort3", sort: stones.Quicksort3[float64]},
		{name: "Quicksort2B", sort: stones.Quicksort2B[float64]},
		{name: "Zocksort", sort: stones.Zocksort[float64], quadraticOnTies: true},
		{name: "mmapsort.Slice", sort: mmapsort.Slice[float64]},
		{name: "Timsort", sort: rivals.Timsort[float64]},
		{name: "Powersort", sort: rivals.Powersort[float64]},
		{name: "slices.SortStableFunc", sort: slices.SortStableFunc[[]float64]},
		{name: "slices.SortFunc", sort: slices.SortFunc[[]float64]},
		{name: inlinedSort, sort: func(s []float64, _ comparison) { slices.Sort(s) }},
	}...)
}

// inlinedSort calls no comparison function, so its times cannot be compared with those of the others.
const inlinedSort = "slices.Sort (not comparable)"

// contender returns the sort with a comparison, on the given patterns.
func (s namedSort) contender(compare comparison, patterns ...pattern.Pattern) contender {
	if s.quadraticOnTies {
		patterns = slices.DeleteFunc(slices.Clone(patterns), func(p pattern.Pattern) bool { return p == pattern.TieLog2 })
	}
	return contender{s.name, patterns, func(in *input) job {
		n, given := len(in.doubles), 0
		if s.inRegion {
			given = n
		}
		region := make([]float64, n+given)
		copy(region, in.doubles)
		return job{
			run: func() {
				clear(region[n:]) // a sort that allocates its buffer pays for clearing it too
				s.sort(region, compare)
			},
			correct:    func() bool { return slices.Equal(region[:n], in.sortedDoubles) },
			dataBytes:  n * doubleBytes,
			givenBytes: given * doubleBytes,
		}
	}}
}

// parallelAlgorithms have a variant in the paper, whose name has a P in front.
var parallelAlgorithms = []mmapsort.Algorithm{mmapsort.Knuthsort, mmapsort.Frogsort0, mmapsort.Frogsort1, mmapsort.Frogsort2,
	mmapsort.Frogsort3, mmapsort.Quicksort2, mmapsort.Ducksort, mmapsort.DucksortB}

// parallelSort returns the paper's parallel variant of an algorithm. Given threads, package mmapsort
// runs the branches of a recursion side by side and splits its merges, but not its partitions, as the paper describes.
func parallelSort(a mmapsort.Algorithm, threads int) namedSort {
	return namedSort{name: "P" + paperName(a), sort: sortWith(mmapsort.Options{Algorithm: a, Threads: threads})}
}

// shareDivisors are the values of 1/p at which Frogsort2 is measured.
var shareDivisors = []int{64, 32, 16, 12, 7, 5, 3, 2}

// frogsortAt returns the name of Frogsort2 with p = 1/divisor, and whether that is among the serial sorts.
func frogsortAt(divisor int) (name string, isSerialSort bool) {
	switch divisor {
	case 7:
		return "Frogsort2", true
	case 2:
		return "Frogsort1", true
	}
	return fmt.Sprintf("Frogsort2 at p = 1/%d", divisor), false
}

// subtract is a comparison without a branch. It is right for whole numbers, as all inputs are.
func subtract(a, b float64) int { return int(a - b) }

// subtractingSorts are measured with subtract too: the default, the stable sorts with no more buffer, the baseline and the rivals.
var subtractingSorts = []string{"mmapsort.Slice", "Frogsort2", "Frogsort3", "Frogsort6", "Squidsort2", "Walksort", "Jumpsort",
	"Knuthsort", "Timsort", "Powersort", "slices.SortStableFunc"}

func subtracting(name string) string { return name + " by subtraction" }

func allContenders(threads int) (all []contender) {
	for _, s := range serialSorts() {
		all = append(all, s.contender(cmp.Compare, pattern.All...))
		if slices.Contains(subtractingSorts, s.name) {
			s.name = subtracting(s.name)
			all = append(all, s.contender(subtract, pattern.Permut))
		}
	}
	for _, a := range parallelAlgorithms {
		all = append(all, parallelSort(a, threads).contender(cmp.Compare, pattern.Permut))
	}
	for _, divisor := range shareDivisors {
		if name, isSerialSort := frogsortAt(divisor); !isSerialSort {
			s := namedSort{name: name, sort: sortWith(mmapsort.Options{Algorithm: mmapsort.Frogsort2, Share: 1 / float64(divisor)})}
			all = append(all, s.contender(cmp.Compare, pattern.Permut))
		}
	}
	return slices.Concat(all, partialSorts(), lineSorts())
}
