package rivals

import (
	"math"
	"slices"
	"testing"

	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
)

type keyed struct{ key, index int }

func byKey(a, b keyed) int { return a.key - b.key }

type sortFunc = func([]keyed, func(a, b keyed) int)

var sorts = map[string]sortFunc{"Timsort": Timsort[keyed], "Powersort": Powersort[keyed]}

// withIndexes divides each key by ties, so that as many keys become equal.
func withIndexes(keys []int, ties int) (s []keyed) {
	for i, key := range keys {
		s = append(s, keyed{key / ties, i})
	}
	return s
}

func comparisons(sort sortFunc, keys []int) (count int) {
	sort(withIndexes(keys, 1), func(a, b keyed) int {
		count++
		return byKey(a, b)
	})
	return count
}

func TestOrderAndStability(t *testing.T) {
	for seed := range 120 {
		r := sorttest.Rand(seed)
		for _, p := range pattern.All {
			input := withIndexes(p.Make(r, seed*(1+seed%3*seed/8)), 1<<r.IntN(8))
			want := slices.SortedStableFunc(slices.Values(input), byKey)
			for name, sort := range sorts {
				got := slices.Clone(input)
				sort(got, byKey)
				if !slices.Equal(got, want) {
					t.Fatalf("%s fails on %d elements of %s", name, len(input), p)
				}
			}
		}
	}
}

// A rival that wasted comparisons would flatter the paper's sorts.
func TestComparisonsAreAsFewAsPublished(t *testing.T) {
	const n = 1 << 14
	logFactorial, _ := math.Lgamma(n + 1)
	leastOnRandom := logFactorial / math.Ln2
	for name, sort := range sorts {
		for p, most := range map[pattern.Pattern]float64{pattern.AscAll: n - 1, pattern.DescAll: n - 1, pattern.Permut: 1.02 * leastOnRandom} {
			if got := comparisons(sort, p.Make(sorttest.Rand(1), n)); float64(got) > most {
				t.Errorf("%s compares %d times on %s, want at most %.0f", name, got, p, most)
			}
		}
	}
}

// Finding two runs takes n comparisons. Without galloping, merging them would take nearly as many again.
func TestMergesGallop(t *testing.T) {
	const n, stretch = 30_000, 500
	for _, leftIsShorter := range []bool{true, false} {
		var left, right []int
		for key := range n {
			if inShorter := key/stretch%3 == 0; inShorter == leftIsShorter {
				left = append(left, key)
			} else {
				right = append(right, key)
			}
		}
		for name, sort := range sorts {
			if got := comparisons(sort, slices.Concat(left, right)); got > n+n/10 {
				t.Errorf("%s compares %d times on runs of %d and %d", name, got, len(left), len(right))
			}
		}
	}
}

// The runs are 400, 300, 250 and 650 long, so the middle of the data lies in the third.
// Timsort merges as soon as a run is no longer than the next two together, and so joins the second and third runs first.
// Powersort joins the first and second runs first, as only their midpoints lie in the left half.
func TestEachHasItsOwnOrderOfMerges(t *testing.T) {
	var input []keyed
	for run, length := range []int{400, 300, 250, 650} {
		for i := range length {
			input = append(input, keyed{key: i * 10_000 / length, index: run})
		}
	}
	// Both ends of a run have keys outside these bounds, so only a merge compares two keys within them across runs.
	inner := func(e keyed) bool { return e.key > 1000 && e.key < 9000 }
	for name, want := range map[string][2]int{"Timsort": {1, 2}, "Powersort": {0, 1}} {
		var merged [][2]int
		sorts[name](slices.Clone(input), func(a, b keyed) int {
			if a.index != b.index && inner(a) && inner(b) {
				merged = append(merged, [2]int{min(a.index, b.index), max(a.index, b.index)})
			}
			return byKey(a, b)
		})
		if merged[0] != want {
			t.Errorf("%s merges the runs %v first, want %v", name, merged[0], want)
		}
	}
}

func TestBoundaryPower(t *testing.T) {
	for i, want := range []int{3, 2, 3, 1, 3, 2, 3} {
		if got := boundaryPower(run{10 * i, 10*i + 10}, run{10*i + 10, 10*i + 20}, 80); got != want {
			t.Errorf("boundary %d of eight equal runs has the power %d, want %d", i, got, want)
		}
	}
}
