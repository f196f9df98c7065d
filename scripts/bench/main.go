//go:build linux

// Bench times gsort beside its peers. It makes or fetches the data, compares the outputs, and prints Markdown.
//
//	go run ./scripts/bench [-mb 200] [-runs 3] [-keep DIR] [-only TEXT] [-chart FILE.svg] [GROUP]...
//
// The groups are in rows.go. Real files come from Debian's packages, by apt-get.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strings"

	"gsort/scripts/chart"
)

var (
	megabytes = flag.Float64("mb", 200, "size of the text inputs; binary ones are four times as large")
	runs      = flag.Int("runs", 3, "runs of each command; the median counts")
	keep      = flag.String("keep", "", "keep the data and the peers in this directory, for the next run")
	only      = flag.String("only", "", "run only the rows whose names have this text")
	chartPath = flag.String("chart", "", "draw the groups real and text into this SVG file")
)

func main() {
	flag.Parse()
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run() (err error) {
	w := workbench{*keep}
	if w.dir == "" {
		if w.dir, err = os.MkdirTemp("", "gsort-bench"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(w.dir)) }()
	}
	if err := w.buildGsort(); err != nil {
		return err
	}
	var charted []result
	for _, g := range slices.Concat(groups, []group{numPyGroup, clickHouseGroup, beyondGroup}) {
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), g.name) {
			continue
		}
		results, err := w.table(g)
		if err != nil {
			return err
		}
		if g.headline {
			charted = append(charted, results...)
		}
	}
	if *chartPath == "" {
		return nil
	}
	return draw(charted)
}

// A result is a row's costs.
type result struct {
	name         string
	ours, theirs cost
}

func (r result) speedUp() float64 { return r.theirs.seconds / r.ours.seconds }

func (r result) footprintGain() float64 { return r.theirs.footprint() / r.ours.footprint() }

func (w workbench) table(g group) (results []result, err error) {
	peer, err := g.peer.make(w)
	if err != nil {
		fmt.Printf("\n%s: skipped, as %s cannot be built: %v\n", g.name, g.peer.name, err)
		return nil, nil
	}
	fmt.Printf("\n| %s | speed-up | footprint gain | gsort: s, MB | %s: s, MB |\n|---|--:|--:|--:|--:|\n", g.name, g.peer.name)
	for _, r := range g.rows {
		if !strings.Contains(r.name, *only) {
			continue
		}
		outcome, err := w.compare(r, peer)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.name, err)
		}
		results = append(results, outcome)
		label := r.name
		if strings.HasPrefix(label, "-") {
			label = "`" + label + "`"
		}
		fmt.Printf("| %s | %s | %s | %s | %s |\n", label, chart.Figure(outcome.speedUp()), chart.Figure(outcome.footprintGain()), outcome.ours, outcome.theirs)
	}
	if g.headline {
		fmt.Printf("| geometric mean | %s | %s | | |\n", geometricMean(results, result.speedUp), geometricMean(results, result.footprintGain))
	}
	return results, nil
}

func geometricMean(results []result, of func(result) float64) string {
	sum := 0.0
	for _, r := range results {
		sum += math.Log(of(r))
	}
	return chart.Figure(math.Exp(sum / float64(len(results))))
}

func draw(results []result) error {
	var labels []string
	var speed, footprint chart.Series
	for _, r := range results {
		labels = append(labels, r.name)
		speed.Values = append(speed.Values, r.speedUp())
		footprint.Values = append(footprint.Values, r.footprintGain())
	}
	return chart.Write(*chartPath, "Real files, then generated text: times better than GNU sort (dashed)", labels,
		chart.Panel{Title: "Speed", Series: []chart.Series{speed}},
		chart.Panel{Title: "Time × peak memory, on a log axis", Series: []chart.Series{footprint}, Log: true})
}
