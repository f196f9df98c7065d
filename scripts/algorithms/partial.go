package main

import (
	"cmp"
	"slices"

	"gsort/internal/testing/pattern"
	"gsort/mmapsort"
	"gsort/scripts/algorithms/internal/stones"
)

// randomPatterns are those on which the partial sorts and the sorts of lines are measured.
var randomPatterns = []pattern.Pattern{pattern.Permut, pattern.TieLog2}

// partialSorts returns the contenders that find the median, and those that sort the tenth around it.
func partialSorts() []contender {
	quickselect := func(s []float64, rank int, compare comparison) (start, end int) {
		stones.Quickselect(s, rank, compare)
		return rank, rank + 1
	}
	quickpart := func(s []float64, from, to int, compare comparison) (start, end int) {
		stones.Quickpart(s, from, to, compare)
		return from, to
	}
	return []contender{
		findingMedian("Quickselect", quickselect),
		findingMedian("Zackselect", stones.Zackselect),
		findingMedian("Zuckselect", stones.Zuckselect),
		findingMedian("Duckselect", mmapsort.Duckselect),
		findingMedian("DuckselectB", stones.DuckselectB),
		sortingTenth("Quickpart", quickpart),
		sortingTenth("Zackpart", stones.Zackpart),
		sortingTenth("Zuckpart", stones.Zuckpart),
		sortingTenth("Duckpart", mmapsort.Duckpart),
		sortingTenth("DuckpartB", stones.DuckpartB),
	}
}

func findingMedian(name string, find func(s []float64, rank int, compare comparison) (start, end int)) contender {
	return partialSort(name, func(s []float64) (start, end int) { return find(s, len(s)/2, cmp.Compare) })
}

func sortingTenth(name string, sort func(s []float64, from, to int, compare comparison) (start, end int)) contender {
	return partialSort(name, func(s []float64) (start, end int) { return sort(s, len(s)*9/20, len(s)*11/20, cmp.Compare) })
}

// partialSort makes a contender of a function that returns the range that it has put in order.
func partialSort(name string, sort func(s []float64) (start, end int)) contender {
	return contender{name, randomPatterns, func(in *input) job {
		s := slices.Clone(in.doubles)
		var start, end int
		return job{
			run:       func() { start, end = sort(s) },
			correct:   func() bool { return start < end && slices.Equal(s[start:end], in.sortedDoubles[start:end]) },
			dataBytes: len(s) * doubleBytes,
		}
	}}
}
