package mmapsort

import (
	"cmp"
	"slices"
	"testing"

	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
)

// These tests tell each algorithm from those that it is most like.

// A signature is what shows of a recursion in its merges and leaves.
type signature struct {
	// mirrored: some inputs ascend from the right. wholeLeaves: all leaves have the kernel's size.
	mirrored, wholeLeaves bool
	// balanced: nearly all merges are of two halves.
	balanced bool
	// chained: many of the largest merges add the same number of elements, those that a shared buffer holds.
	chained bool
}

func signatureOf(k *tally) (s signature) {
	even, inners := 0, map[int]int{}
	for _, m := range k.merges {
		inner := min(m[0].n, m[1].n)
		s.mirrored = s.mirrored || m[0].mirrored || m[1].mirrored
		even += one(2*inner >= max(m[0].n, m[1].n))
		if m[0].n+m[1].n > counted/2 {
			inners[inner]++
			s.chained = s.chained || inners[inner] >= 3
		}
	}
	s.balanced = even > len(k.merges)*9/10
	s.wholeLeaves = slices.Min(k.leaves) == sliceLeaf
	return s
}

func TestEachFrogsortHasItsOwnSignature(t *testing.T) {
	for a, want := range map[Algorithm]signature{
		Frogsort0: {balanced: true, wholeLeaves: true},
		Frogsort1: {balanced: true},
		Geckosort: {balanced: true, mirrored: true},
		Frogsort2: {},
		Frogsort3: {balanced: true, chained: true},
		Frogsort6: {chained: true},
	} {
		if got := signatureOf(count(t, a, pattern.Permut)); got != want {
			t.Errorf("%s: got %+v, want %+v", a, got, want)
		}
	}
}

func TestOnlyOctosortAndSquidsortTakeFallingInputWhole(t *testing.T) {
	for a, want := range map[Algorithm]bool{Omitsort: false, Octosort: true, Frogsort1: false, Squidsort1: true, Frogsort2: false, Squidsort2: true} {
		if got := len(count(t, a, pattern.DescAll).merges); (got <= 1) != want {
			t.Errorf("%s merges %d times", a, got)
		}
	}
}

// DIET looks only for ties, where POET looks for order.
func TestZacksortAndZucksortDoNotNoticeOrder(t *testing.T) {
	for _, a := range []Algorithm{Zacksort, Zucksort} {
		if got := comparisons(t, a, pattern.AscAll.Make(sorttest.Rand(1), counted)); got < 5*counted {
			t.Errorf("%s compares only %d times", a, got)
		}
	}
}

// Zacksort mirrors the partition in both branches, and Zucksort only in the one that holds the ties.
func TestWhichBranchesFlip(t *testing.T) {
	for a, want := range map[Algorithm][2]side{Zacksort: {high, high}, Zucksort: {high, low}} {
		q := quickRun[int]{quickMethod: quickMethodOf[int](a), compare: cmp.Compare[int]}
		var got [2]side
		partition := q.partition
		q.partition = func(s []int, _ int, ties side, compare func(a, b int) int) int {
			if len(s) == 100 {
				got[one(s[0] > 100)] = ties
			}
			return partition(s, slices.Index(s, slices.Min(s)+len(s)/2), ties, compare)
		}
		if q.sort(sorttest.Rand(1).Perm(201), 0, 201, low); got != want {
			t.Errorf("%s sends the ties of its branches to %v", a, got)
		}
	}
}

// Ducksort's scan from the left stops at the first element that is misplaced. DucksortB's goes through a whole block.
func TestOnlyDucksortBComparesInBlocks(t *testing.T) {
	for a, want := range map[Algorithm]bool{Ducksort: false, DucksortB: true} {
		s := pattern.DescAll.Make(sorttest.Rand(1), 200)
		left, pivot := slices.Clone(s[1:21]), s[100]
		var compared []int
		quickMethodOf[int](a).partition(s, 100, low, func(a, b int) int {
			if b == pivot {
				compared = append(compared, a)
			}
			return cmp.Compare(a, b)
		})
		if got := slices.Equal(compared[:len(left)], left); got != want {
			t.Errorf("%s compares %v first", a, compared[:len(left)])
		}
	}
}

func TestStorksortIsStableWithinHalfABuffer(t *testing.T) {
	type keyed struct{ key, index int }
	byKey := func(a, b keyed) int { return a.key - b.key }
	for seed := range 200 {
		r := sorttest.Rand(seed)
		src, keys := make([]keyed, r.IntN(2000)), 1+r.IntN(1<<r.IntN(12))
		for i := range src {
			src[i] = keyed{r.IntN(keys), i}
		}
		want, dst := slices.SortedStableFunc(slices.Values(src), byKey), make([]keyed, len(src))
		// A buffer that is exceeded panics.
		if n := Storksort(dst, src, byKey); n != len(src) || !slices.Equal(dst, want) {
			t.Fatalf("seed %d: the order is wrong", seed)
		}
	}
}
