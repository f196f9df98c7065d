package main

import (
	"cmp"
	"fmt"
	"slices"

	"gsort/internal/testing/pattern"
)

// The limits under which a ratio must stay for its claim to hold.
const (
	// less is for a claim that one sort takes less than another.
	less = 1.0
	// similar is for a claim that one sort takes about as much as another. The paper gives no bound for that.
	similar = 1.1
)

// A claim is a statement of the paper, with the ratios that test it.
type claim struct {
	text   string
	checks []check
}

// A check is a measured ratio.
type check struct {
	label string
	ratio series
	limit float64
	// paper is the paper's figure for the same ratio, if it gives one.
	paper string
}

func (c check) inPaper(figure string) check {
	c.paper = figure
	return c
}

// verdict is "yes" or "no" only if both quartiles are on one side of the limit.
func (c check) verdict() string {
	switch lower, upper := c.ratio.quartiles(); {
	case upper < c.limit:
		return "yes"
	case lower > c.limit:
		return "**no**"
	}
	return "unclear"
}

// A checker makes the check that one quantity of contender a, over that of contender b, is under a limit.
type checker func(a, b string, p pattern.Pattern, limit float64) check

func checkerOf(quantity string, measured func(string, pattern.Pattern) series) checker {
	return func(a, b string, p pattern.Pattern, limit float64) check {
		return check{label: fmt.Sprintf("%s ÷ %s, %s, %s", a, b, quantity, p), ratio: measured(a, p).over(measured(b, p)), limit: limit}
	}
}

// claims returns those of the abstract, in its order, and then those of the paper's body.
func claims(r *results) []claim {
	const permut, ties, ascending, descending = pattern.Permut, pattern.TieLog2, pattern.AscAll, pattern.DescAll
	time, memory, footprint := checkerOf("time", r.time), checkerOf("%RAM", r.memory), checkerOf("tFootprint", r.footprint)
	paperFootprint := footprint
	if len(r.joules) > 0 {
		paperFootprint = checkerOf("eFootprint", r.energyFootprint)
	}
	return []claim{
		{"Zacksort, Zucksort and Ducksort gain on ties", []check{
			time("Zacksort", "Quicksort2", ties, less),
			time("Zucksort", "Quicksort2", ties, less),
			time("Ducksort", "Quicksort2", ties, less).inPaper("0.66"),
		}},
		{"The same three lose little without ties", []check{
			time("Zacksort", "Quicksort2", permut, similar),
			time("Zucksort", "Quicksort2", permut, similar),
			time("Ducksort", "Quicksort2", permut, similar).inPaper("1.02"),
		}},
		{"Frogsort and Geckosort need only half the buffer for a similar speed", []check{
			time("Frogsort1", "Knuthsort", permut, similar),
			time("Geckosort", "Knuthsort", permut, similar),
		}},
		{"Octosort and Squidsort gain on sorted data, in both directions", []check{
			time("Octosort", "Knuthsort", ascending, less),
			time("Octosort", "Knuthsort", descending, less),
			time("Squidsort2", "Knuthsort", ascending, less).inPaper("0.38"),
			time("Squidsort2", "Knuthsort", descending, less).inPaper("0.15"),
		}},
		{"Knuthsort and Octosort beat Timsort on random data", []check{
			time("Knuthsort", "Timsort", permut, less),
			time("Octosort", "Timsort", permut, less),
		}},
		{"Squidsort beats Timsort and Powersort unless the data is extremely presorted", []check{
			time("Squidsort1", "Timsort", permut, less),
			time("Squidsort2", "Timsort", permut, less),
			time("Squidsort2", "Timsort", ties, less),
			time("Squidsort2", "Timsort", pattern.AscLocal, less),
			time("Squidsort2", "Timsort", pattern.AscGlobal, less),
			time("Squidsort2", "Powersort", permut, less),
			time("Squidsort2", "Powersort", ties, less),
			time("Squidsort2", "Powersort", pattern.AscLocal, less),
			time("Squidsort2", "Powersort", pattern.AscGlobal, less),
			time(subtracting("Squidsort2"), subtracting("Timsort"), permut, less),
			time(subtracting("Squidsort2"), subtracting("Powersort"), permut, less),
		}},
		{"Walksort and Jumpsort have less footprint than a stable sort without a buffer", []check{
			footprint("Walksort", "slices.SortStableFunc", permut, less),
			footprint("Jumpsort", "slices.SortStableFunc", permut, less),
		}},
		{"Ducksort beats the earlier quicksorts", []check{
			time("Ducksort", "Quicksort2", total, less).inPaper("0.95"),
			time("Ducksort", "Quicksort2", ascending, less).inPaper("0.05"),
			time("Ducksort", "Quicksort3", total, less).inPaper("0.96"),
		}},
		{"Partitioning without branches is faster", []check{
			time("DucksortB", "Ducksort", permut, less),
		}},
		{"Squidsort2 beats Knuthsort", []check{
			time("Squidsort2", "Knuthsort", permut, less).inPaper("0.87"),
			time("Squidsort2", "Knuthsort", total, less).inPaper("0.81"),
			memory("Squidsort2", "Knuthsort", total, less).inPaper("0.57"),
			paperFootprint("Squidsort2", "Knuthsort", total, less).inPaper("0.47, by energy"),
		}},
		{"Frogsort2 beats the sorts with a buffer of √N", []check{
			time("Frogsort2", "Walksort", permut, less),
			time("Frogsort2", "Jumpsort", permut, less),
			footprint("Frogsort2", "Walksort", permut, less),
			footprint("Frogsort2", "Jumpsort", permut, less),
		}},
		{"Frogsort2 is fastest at a p under 20%", []check{bestShareCheck(time, r.time, 5)}},
		{"Frogsort2 has the least footprint at a p under 10%", []check{bestShareCheck(footprint, r.footprint, 10)}},
		{"Gaps between the elements cost time", []check{time("Knuthsort", "GKnuthsort", permut, less)}},
		{"Relocating one run is faster than transporting both", []check{time("Crocosort", "TKnuthsort", permut, less)}},
		{"The Frogsorts gain almost as much from threads as Knuthsort", []check{
			speedUpCheck(r, "Frogsort0"),
			speedUpCheck(r, "Frogsort1"),
			speedUpCheck(r, "Frogsort2"),
			speedUpCheck(r, "Frogsort3"),
		}},
		{"The PFrogsorts have less footprint than PKnuthsort", []check{
			footprint("PFrogsort0", "PKnuthsort", permut, less),
			footprint("PFrogsort1", "PKnuthsort", permut, less),
			footprint("PFrogsort2", "PKnuthsort", permut, less),
			footprint("PFrogsort3", "PKnuthsort", permut, less),
		}},
		{"PDucksortB beats Pdqsort, which has one thread", []check{time("PDucksortB", "slices.SortFunc", permut, less)}},
		{"Merging lines directly beats sorting pointers to them (but [the loops differ too](#lines))", []check{
			time("VKnuthsort", "UZacksort", permut, less),
			time("VFrogsort1", "UZacksort", permut, less),
		}},
		{"UZacksort wins where many lines repeat", []check{time("UZacksort", "VKnuthsort", ties, less)}},
	}
}

// bestShareCheck sets Frogsort2 at its best p under 1/divisor against Frogsort2 at its best larger p.
func bestShareCheck(checkRatio checker, measured func(string, pattern.Pattern) series, divisor int) check {
	var small, large []string
	for _, d := range shareDivisors {
		if name, _ := frogsortAt(d); d > divisor {
			small = append(small, name)
		} else {
			large = append(large, name)
		}
	}
	return checkRatio(slices.MinFunc(small, byMedian(measured)), slices.MinFunc(large, byMedian(measured)), pattern.Permut, less)
}

// byMedian orders contenders by a quantity on random data.
func byMedian(measured func(string, pattern.Pattern) series) func(a, b string) int {
	return func(a, b string) int {
		return cmp.Compare(measured(a, pattern.Permut).median(), measured(b, pattern.Permut).median())
	}
}

// speedUp is how many times faster the parallel variant of a sort is on random data.
func (r *results) speedUp(name string) series {
	return r.time(name, pattern.Permut).over(r.time("P"+name, pattern.Permut))
}

func speedUpCheck(r *results, name string) check {
	return check{label: "PKnuthsort ÷ P" + name + ", speed-up, permut", ratio: r.speedUp("Knuthsort").over(r.speedUp(name)), limit: similar}
}
