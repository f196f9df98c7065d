package stones

import (
	"slices"
	"testing"
)

// comparisons returns the pairs that a sort compares, in order. It sorts a copy of s.
func comparisons(sort func([]keyed, Compare[keyed]), s []keyed) (pairs [][2]keyed) {
	sort(slices.Clone(s), func(a, b keyed) int {
		pairs = append(pairs, [2]keyed{a, b})
		return byKey(a, b)
	})
	return pairs
}

// A partition in two parts would go on to divide the ties, level by level.
func TestQuicksort3FinishesTiesInOnePass(t *testing.T) {
	const n = 1000
	if got := len(comparisons(Quicksort3[keyed], make([]keyed, n))); got > n {
		t.Errorf("%d comparisons for %d equal keys", got, n)
	}
}

// The two sorts differ only in how they move runs before a merge.
func TestCrocosortComparesAsTKnuthsortDoes(t *testing.T) {
	eachInput(func(s, _ []keyed) {
		if !slices.Equal(comparisons(inRegion(Crocosort), s), comparisons(inRegion(TKnuthsort), s)) {
			t.Fatalf("the comparisons differ on %d elements", len(s))
		}
	})
}
