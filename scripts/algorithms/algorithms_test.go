package main

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
)

func TestDigitsFollowTheSpread(t *testing.T) {
	for want, s := range map[string]series{
		"420 (400–450)":       {533, 448, 421, 398, 300},
		"421 (419–424)":       {533, 424.2, 421.3, 418.9, 300},
		"421 (421–421)":       {421.1, 421.2, 421.3},
		"0.93 (0.91–0.95)":    {0.8, 0.912, 0.934, 0.951, 1.3},
		"0.041 (0.040–0.043)": {0.01, 0.0401, 0.0412, 0.0433, 1},
		"2 (1–31)":            {1, 1, 2, 31, 40},
		"0.57":                {0.5714, 0.5714, 0.5714},
		"N²":                  nil,
	} {
		if got := s.String(); got != want {
			t.Errorf("%v is written as %s, want %s", []float64(s), got, want)
		}
	}
}

func TestVerdictNeedsBothQuartiles(t *testing.T) {
	for want, ratio := range map[string]series{
		"yes":     {0.7, 0.8, 0.9, 0.99, 2},
		"unclear": {0.7, 0.8, 0.9, 1.01, 2},
		"**no**":  {0.7, 1.01, 1.1, 1.2, 2},
	} {
		if got := (check{ratio: ratio, limit: less}).verdict(); got != want {
			t.Errorf("%v gives %s, want %s", []float64(ratio), got, want)
		}
	}
}

// Each double is a key with the element's position as its fraction, and only the keys are compared.
func TestParallelSortsKeepOrderAndStability(t *testing.T) {
	const n, ties = 1 << 16, 8
	input := make([]float64, n)
	for i, key := range pattern.Permut.Make(sorttest.Rand(1), n) {
		input[i] = float64(key/ties) + float64(i)/n
	}
	byKey := func(a, b float64) int { return cmp.Compare(math.Floor(a), math.Floor(b)) }
	stablySorted := slices.Sorted(slices.Values(input))
	goroutines := runtime.NumGoroutine()
	for _, a := range parallelAlgorithms {
		s, got := parallelSort(a, 3), slices.Clone(input)
		var forked atomic.Bool
		s.sort(got, func(a, b float64) int {
			if !forked.Load() && runtime.NumGoroutine() > goroutines {
				forked.Store(true)
			}
			return byKey(a, b)
		})
		if !slices.IsSortedFunc(got, byKey) {
			t.Errorf("%s does not sort", s.name)
		}
		if !a.Stable() {
			slices.Sort(got)
		}
		if !slices.Equal(got, stablySorted) {
			t.Errorf("%s loses elements, or reorders ties though it is stable", s.name)
		}
		// The quicksorts fork only if a random pivot is even enough, so package mmapsort tests them with a fixed pivot.
		if a.Stable() && !forked.Load() {
			t.Errorf("%s runs on one thread", s.name)
		}
	}
}

func TestEachContenderIsMeasuredOnce(t *testing.T) {
	names := namesOf(allContenders(2))
	slices.Sort(names)
	if distinct := slices.Compact(slices.Clone(names)); len(distinct) != len(names) {
		t.Errorf("a name repeats in %q", names)
	}
}

func TestWrongResultEndsTheMeasurement(t *testing.T) {
	idle := namedSort{name: "idle", sort: func([]float64, comparison) {}}
	_, err := measure(settings{elements: leastElements, rounds: leastRounds}, []contender{idle.contender(cmp.Compare, pattern.Permut)})
	if err == nil {
		t.Error("a sort that does nothing passes")
	}
}

func TestRegionSortsAreChargedTwiceTheData(t *testing.T) {
	var contenders []contender
	for _, s := range serialSorts() {
		if s.inRegion {
			contenders = append(contenders, s.contender(cmp.Compare, pattern.Permut))
		}
	}
	// With no time allowed, the measurement makes the fewest rounds.
	r, err := measure(settings{elements: 1 << 15, rounds: fullRounds}, contenders)
	if err != nil {
		t.Fatal(err)
	}
	if r.rounds != leastRounds {
		t.Errorf("%d rounds were made", r.rounds)
	}
	for _, name := range []string{"GKnuthsort", "TKnuthsort", "Crocosort"} {
		if ram := r.ram[name]; ram < 2 || ram > 2.1 {
			t.Errorf("%s takes %.2f times the data", name, ram)
		}
	}
}

// This also shows that every claim names contenders that exist.
func TestRunRewritesEverySectionAndNoProse(t *testing.T) {
	page, err := os.ReadFile("../../docs/algorithms.md")
	if err != nil {
		t.Fatal(err)
	}
	generated := regexp.MustCompile(`(?s)(<!-- measured: \w+ -->).*?(<!-- end -->)`)
	withStaleSections := func(page []byte) string { return string(generated.ReplaceAll(page, []byte("$1 STALE $2"))) }
	path := filepath.Join(t.TempDir(), "algorithms.md")
	if err := os.WriteFile(path, []byte(withStaleSections(page)), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := run(settings{elements: leastElements, rounds: 1, threads: 2}, path); err != nil {
		t.Fatal(err)
	}
	updated, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(updated), "STALE") {
		t.Error("the page has a section that the program does not write")
	}
	if withStaleSections(updated) != withStaleSections(page) {
		t.Error("the prose has changed")
	}
}
