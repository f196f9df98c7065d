// Algorithms measures the paper's sorts and their rivals, and rewrites the tables of docs/algorithms.md and its chart.
// Run it from the root of the checkout, on a quiet machine:
//
//	go run ./scripts/algorithms [-n ELEMENTS] [-rounds N] [-limit 5m] [-page FILE.md]
//
// With -page "" it prints the tables and changes no file.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"
)

const (
	// fullElements doubles take 4 MiB, which is more than a core's own caches hold.
	fullElements = 1 << 19
	fullRounds   = 11
	// leastElements leaves something to sort in every part of the measurement.
	leastElements = 100
	// leastRounds is the fewest that have a median and a spread.
	leastRounds = 3
)

// settings are the size of a measurement.
type settings struct {
	elements, rounds, threads int
	// limit is the time within which a further round must be expected to end.
	limit time.Duration
}

func main() {
	log.SetFlags(0)
	s := settings{threads: max(runtime.GOMAXPROCS(0), 2)}
	flag.IntVar(&s.elements, "n", fullElements, "how many doubles to sort")
	flag.IntVar(&s.rounds, "rounds", fullRounds, "how often to run each sort")
	flag.DurationVar(&s.limit, "limit", 5*time.Minute, "make fewer rounds if more would take longer than this")
	page := flag.String("page", "docs/algorithms.md", "the page to update, with the chart beside it; empty prints the tables instead")
	flag.Parse()
	if s.elements < leastElements || s.rounds < leastRounds {
		log.Fatalf("-n must be at least %d, and -rounds at least %d", leastElements, leastRounds)
	}
	// The collector runs between the sorts instead, so that it takes neither time nor a core from any.
	debug.SetGCPercent(-1)
	if err := run(s, *page); err != nil {
		log.Fatal(err)
	}
}

func run(s settings, page string) error {
	if page != "" { // a wrong path should fail before the measurement, not after it
		if _, err := os.Stat(page); err != nil {
			return err
		}
	}
	r, err := measure(s, allContenders(s.threads))
	if err != nil {
		return err
	}
	if page == "" {
		for _, section := range sections(r) {
			fmt.Println(section.text)
		}
		return nil
	}
	if err := updatePage(page, sections(r)); err != nil {
		return err
	}
	return drawChart(strings.TrimSuffix(page, ".md")+".svg", r)
}
