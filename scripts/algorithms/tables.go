package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"gsort/internal/testing/pattern"
)

// sections returns all that is generated of the page.
func sections(r *results) []section {
	return []section{
		{"method", method(r)},
		{"claims", claimsTable(r)},
		{"ranking", rankingTable(r)},
		{"totals", totalsTable(r)},
		{"patterns", timesTable(r, serialNames(), pattern.All)},
		{"subtraction", subtractionTable(r)},
		{"parallel", parallelTable(r)},
		{"shares", sharesTable(r)},
		{"partial", timesTable(r, namesOf(partialSorts()), randomPatterns)},
		{"lines", timesTable(r, namesOf(lineSorts()), randomPatterns)},
	}
}

func serialNames() (names []string) {
	for _, s := range serialSorts() {
		names = append(names, s.name)
	}
	return names
}

func namesOf(contenders []contender) (names []string) {
	for _, c := range contenders {
		names = append(names, c.name)
	}
	return names
}

// markdown returns a table whose first row is its header. The columns after the first textColumns are aligned right.
func markdown(textColumns int, rows [][]string) string {
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }
	text := line(rows[0])
	text += strings.Repeat("|---", textColumns) + strings.Repeat("|--:", len(rows[0])-textColumns) + "|\n"
	for _, row := range rows[1:] {
		text += line(row)
	}
	return text
}

func method(r *results) string {
	energy := "RAPL is not readable there, so no energy was measured."
	if len(r.joules) > 0 {
		energy = "Energy is that of the processor packages, by RAPL."
	}
	text := fmt.Sprintf("The figures are from %d rounds on %d doubles, or on %d lines. The parallel sorts had %d threads.\n",
		r.rounds, r.elements, r.elements/doublesPerLine, r.threads)
	text += fmt.Sprintf("The machine had %d cores (%s), and ran %s on %s/%s.\n%s\n",
		runtime.NumCPU(), processorName(), runtime.Version(), runtime.GOOS, runtime.GOARCH, energy)
	if r.elements < fullElements {
		text += "\n**These figures are from a trial run on less data than the default. Do not rely on them.**\n"
	}
	return text
}

func processorName() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // a system without this file gets no name
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return "model unknown"
}

func claimsTable(r *results) string {
	rows := [][]string{{"Claim", "Ratio", "Paper", "Limit", "Measured", "Holds"}}
	for _, claim := range claims(r) {
		text := claim.text
		for _, c := range claim.checks {
			rows = append(rows, []string{text, c.label, c.paper, fmt.Sprint(c.limit), c.ratio.String(), c.verdict()})
			text = ""
		}
	}
	return markdown(2, rows)
}

func rankingTable(r *results) string {
	paper := []string{"Frogsort2", "Squidsort2", "Frogsort3", "Walksort", "Jumpsort", "Frogsort1", "Squidsort1", "Knuthsort"}
	here := slices.SortedFunc(slices.Values(paper), byMedian(r.footprint))
	return markdown(2, [][]string{
		{"Footprint on permut", "Least first"},
		{"Paper", strings.Join(paper, ", ")},
		{"Here, by the median tFootprint", strings.Join(here, ", ")},
	})
}

func (r *results) ramText(name string) string { return fmt.Sprintf("%.2f", r.ram[name]) }

func totalsTable(r *results) string {
	hasEnergy := len(r.joules) > 0
	rows := [][]string{{"Sort", "TOTAL, ms", "%RAM", "tFootprint"}}
	if hasEnergy {
		rows[0] = append(rows[0], "eFootprint, J")
	}
	for _, name := range serialNames() {
		row := []string{name, r.time(name, total).String(), r.ramText(name), r.footprint(name, total).String()}
		if hasEnergy {
			row = append(row, r.energyFootprint(name, total).String())
		}
		rows = append(rows, row)
	}
	return markdown(1, rows)
}

func timesTable(r *results, names []string, patterns []pattern.Pattern) string {
	rows := [][]string{{"ms"}}
	for _, p := range patterns {
		rows[0] = append(rows[0], string(p))
	}
	for _, name := range names {
		row := []string{name}
		for _, p := range patterns {
			row = append(row, r.time(name, p).String())
		}
		rows = append(rows, row)
	}
	return markdown(1, rows)
}

func subtractionTable(r *results) string {
	rows := [][]string{{"By subtraction", "permut, ms"}}
	for _, name := range subtractingSorts {
		rows = append(rows, []string{name, r.time(subtracting(name), pattern.Permut).String()})
	}
	return markdown(1, rows)
}

func parallelTable(r *results) string {
	rows := [][]string{{"Sort", "permut, ms", "Speed-up", "%RAM", "tFootprint"}}
	for _, a := range parallelAlgorithms {
		name := parallelSort(a, r.threads).name
		rows = append(rows, []string{name, r.time(name, pattern.Permut).String(), r.speedUp(paperName(a)).String(),
			r.ramText(name), r.footprint(name, pattern.Permut).String()})
	}
	return markdown(1, rows)
}

// sharesTable gives ratios to Frogsort1, whose own time stands in the table of patterns.
func sharesTable(r *results) string {
	const base, p = "Frogsort1", pattern.Permut
	rows := [][]string{{"p", "Time ÷ Frogsort1's", "tFootprint ÷ Frogsort1's"}}
	for _, divisor := range shareDivisors {
		if name, _ := frogsortAt(divisor); name != base {
			time := r.time(name, p).over(r.time(base, p))
			footprint := r.footprint(name, p).over(r.footprint(base, p))
			rows = append(rows, []string{fmt.Sprintf("1/%d", divisor), time.String(), footprint.String()})
		}
	}
	return markdown(1, rows)
}
