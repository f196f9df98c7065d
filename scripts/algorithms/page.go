package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"gsort/internal/testing/pattern"
	"gsort/scripts/chart"
)

// A section is the Markdown that belongs between the lines <!-- measured: NAME --> and <!-- end --> of the page.
type section struct{ name, text string }

const endMarker = "<!-- end -->"

// updatePage replaces the sections of a page, and leaves its prose as it is.
func updatePage(path string, sections []section) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(content)
	for _, s := range sections {
		startMarker := "<!-- measured: " + s.name + " -->"
		before, rest, _ := strings.Cut(page, startMarker)
		old, after, found := strings.Cut(rest, endMarker)
		if !found || strings.Contains(old, "<!--") {
			return fmt.Errorf("%s lacks the line %s, or the line %s after it", path, startMarker, endMarker)
		}
		page = before + startMarker + "\n\n" + s.text + "\n" + endMarker + after
	}
	return os.WriteFile(path, []byte(page), 0o644)
}

// drawChart draws the comparable sorts on random data, relative to Knuthsort.
func drawChart(path string, r *results) error {
	const base, p = "Knuthsort", pattern.Permut
	names := slices.DeleteFunc(serialNames(), func(name string) bool { return name == inlinedSort })
	slices.SortFunc(names, byMedian(r.footprint))
	var times, footprints []float64
	for _, name := range names {
		times = append(times, r.time(name, p).over(r.time(base, p)).median())
		footprints = append(footprints, r.footprint(name, p).over(r.footprint(base, p)).median())
	}
	title := fmt.Sprintf("%d random doubles, medians relative to Knuthsort (dashed); less is better", r.elements)
	return chart.Write(path, title, names,
		chart.Panel{Title: "Time", Series: []chart.Series{{Values: times}}},
		chart.Panel{Title: "tFootprint: time × %RAM", Series: []chart.Series{{Values: footprints}}})
}
