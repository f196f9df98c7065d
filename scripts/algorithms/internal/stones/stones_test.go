package stones

import (
	"slices"
	"testing"

	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

type keyed struct{ key, index int }

func byKey(a, b keyed) int { return a.key - b.key }

func tied(a, b keyed) bool { return a.key == b.key }

// eachInput gives all patterns, at many sizes and with ties, and what a stable sort makes of them.
func eachInput(f func(s, want []keyed)) {
	for n := range sorttest.Sample(150) {
		r := sorttest.Rand(n)
		for _, p := range pattern.All {
			var s []keyed
			ties := 1 << r.IntN(8)
			for i, key := range p.Make(r, 1+n*(1+n%5)) {
				s = append(s, keyed{key / ties, i})
			}
			f(s, slices.SortedStableFunc(slices.Values(s), byKey))
		}
	}
}

func sameElements(a, b []keyed) bool {
	byIndex := func(a, b keyed) int { return a.index - b.index }
	return slices.Equal(slices.SortedFunc(slices.Values(a), byIndex), slices.SortedFunc(slices.Values(b), byIndex))
}

func TestSorts(t *testing.T) {
	type sorts = map[string]func([]keyed, Compare[keyed])
	for stable, family := range map[bool]sorts{
		false: {"Quicksort1": Quicksort1[keyed], "Quicksort3": Quicksort3[keyed], "Quicksort2B": Quicksort2B[keyed], "Zocksort": Zocksort[keyed]},
		true: {"Katasort": Katasort[keyed], "Bimesort": Bimesort[keyed],
			"GKnuthsort": inRegion(GKnuthsort), "TKnuthsort": inRegion(TKnuthsort), "Crocosort": inRegion(Crocosort)},
	} {
		for name, sort := range family {
			eachInput(func(s, want []keyed) {
				if sort(s, byKey); !slices.EqualFunc(s, want, tied) || !sameElements(s, want) || stable && !slices.Equal(s, want) {
					t.Fatalf("%s fails on %d elements", name, len(s))
				}
			})
		}
	}
}

func TestPartialSorts(t *testing.T) {
	type partial = func(s []keyed, from, to int) (start, end int)
	for name, part := range map[string]partial{
		"Quickpart":   func(s []keyed, from, to int) (int, int) { Quickpart(s, from, to, byKey); return from, to },
		"Quickselect": func(s []keyed, from, _ int) (int, int) { Quickselect(s, from, byKey); return from, from + 1 },
		"Zackpart":    func(s []keyed, from, to int) (int, int) { return Zackpart(s, from, to, byKey) },
		"Zuckpart":    func(s []keyed, from, to int) (int, int) { return Zuckpart(s, from, to, byKey) },
		"DuckpartB":   func(s []keyed, from, to int) (int, int) { return DuckpartB(s, from, to, byKey) },
		"DuckselectB": func(s []keyed, from, _ int) (int, int) { return DuckselectB(s, from, byKey) },
		"Zackselect":  func(s []keyed, from, _ int) (int, int) { return Zackselect(s, from, byKey) },
		"Zuckselect":  func(s []keyed, from, _ int) (int, int) { return Zuckselect(s, from, byKey) },
	} {
		r := sorttest.Rand(1)
		eachInput(func(s, want []keyed) {
			from := r.IntN(len(s))
			start, end := part(s, from, from+1+r.IntN(len(s)-from))
			right := start <= from && from < end && slices.EqualFunc(s[start:end], want[start:end], tied) && sameElements(s, want)
			margin := one(name[0] != 'Q') // these leave no tie outside
			for i, e := range s {
				right = right && (i >= start || e.key+margin <= s[start].key) && (i < end || e.key-margin >= s[end-1].key)
			}
			if !right {
				t.Fatalf("%s fails from %d of %d elements", name, from, len(s))
			}
		})
	}
}

func TestIndirectSorts(t *testing.T) {
	text := sorttest.Lines(sorttest.Rand(1), 3000, ' ', '\n')
	want := sorttest.Reference(layout.Lines('\n'), order.Bytes(), text)
	sorttest.Equal(t, "UZacksort", UZacksort(text), want)
	sorttest.Equal(t, "WQuicksort2", WQuicksort2(text), want)
}

// This is why the paper goes on from Zocksort to Zacksort.
func TestOneLowKeyFoolsZocksort(t *testing.T) {
	const n = 4000
	most := 0
	for range 10 { // the pivots are random
		s, comparisons := make([]keyed, n), 0
		s[n/2].key = -1
		Zocksort(s, func(a, b keyed) int { comparisons++; return byKey(a, b) })
		most = max(most, comparisons)
	}
	if most < n*n/20 {
		t.Errorf("only %d comparisons", most)
	}
}
