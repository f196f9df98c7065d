package stones

import (
	"slices"
	"testing"

	"gsort/internal/testing/sorttest"
)

// A regionSort takes the data and its buffer as the two halves of one slice.
type regionSort = func(region []keyed, compare Compare[keyed])

// regionOf returns a copy of s, followed by a buffer of the same size. Any access beyond the buffer panics.
func regionOf(s []keyed) []keyed {
	region := make([]keyed, 2*len(s))
	copy(region, s)
	return region
}

// inRegion makes a sort of plain slices from a regionSort.
func inRegion(sort regionSort) func([]keyed, Compare[keyed]) {
	return func(s []keyed, compare Compare[keyed]) {
		region := regionOf(s)
		sort(region, compare)
		copy(s, region)
	}
}

func shuffled(n int) (s []keyed) {
	for i, key := range sorttest.Rand(1).Perm(n) {
		s = append(s, keyed{key, i})
	}
	return s
}

func TestRegionSortsTakeTwiceTheDataAndNoMore(t *testing.T) {
	input := shuffled(1001)
	for name, sort := range map[string]regionSort{"GKnuthsort": GKnuthsort[keyed], "TKnuthsort": TKnuthsort[keyed], "Crocosort": Crocosort[keyed]} {
		region := regionOf(input)
		allocations := testing.AllocsPerRun(5, func() {
			copy(region, input)
			sort(region, byKey)
		})
		if allocations != 0 {
			t.Errorf("%s allocates %v times beside its region", name, allocations)
		}
	}
}

// partBeforeMerge returns the part of the region that belongs to input[from:to], as it is
// when the sort first compares an element of the left half of that range with one of the right half.
func partBeforeMerge(sort regionSort, input []keyed, from, to int) (part []keyed) {
	region, middle := regionOf(input), (from+to)/2
	sort(region, func(a, b keyed) int {
		first, last := min(a.index, b.index), max(a.index, b.index)
		if part == nil && from <= first && first < middle && middle <= last && last < to {
			part = slices.Clone(region[2*from : 2*to])
		}
		return byKey(a, b)
	})
	return part
}

// The three sorts differ in where two runs, A and C, lie when their merge starts.
// At every depth the runs lie within their own part of the region, which is what keeps the moves short.
func TestEachRegionSortHasThePapersLayout(t *testing.T) {
	const n = 64 * leaf
	input := shuffled(n)
	rightHalf := func(part []keyed) []keyed { return part[len(part)/2:] }
	oddPositions := func(part []keyed) (elements []keyed) {
		for i := 1; i < len(part); i += 2 {
			elements = append(elements, part[i])
		}
		return elements
	}
	for _, test := range []struct {
		name, layout string
		sort         regionSort
		runs         func(part []keyed) []keyed
		swapped      bool
	}{
		{"TKnuthsort", "bdAC", TKnuthsort[keyed], rightHalf, false},
		{"Crocosort", "dbCA", Crocosort[keyed], rightHalf, true},
		{"GKnuthsort", "bAdC", GKnuthsort[keyed], oddPositions, false},
	} {
		// These merges are two levels apart, so GKnuthsort reads odd positions in all of them.
		for _, merge := range []struct{ from, to int }{{0, n}, {n / 4, n / 2}, {n - n/16, n}} {
			middle := (merge.from + merge.to) / 2
			a := slices.SortedFunc(slices.Values(input[merge.from:middle]), byKey)
			c := slices.SortedFunc(slices.Values(input[middle:merge.to]), byKey)
			want := slices.Concat(a, c)
			if test.swapped {
				want = slices.Concat(c, a)
			}
			if got := test.runs(partBeforeMerge(test.sort, input, merge.from, merge.to)); !slices.Equal(got, want) {
				t.Errorf("%s does not merge elements %d to %d from the layout %s", test.name, merge.from, merge.to, test.layout)
			}
		}
	}
}
