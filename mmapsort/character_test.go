package mmapsort

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"testing"

	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
)

// These tests count what makes each algorithm itself.

// A tally is a kernel that watches another.
type tally struct {
	kernel
	comparisons int
	// moves counts elements that change position, and distance how far they go.
	moves, distance int
	// reach is the end of the highest span that was written.
	reach int
	keys  []int
	// merges has the inputs of each, and leaves the size of each.
	merges [][2]span
	leaves []int
}

func (k *tally) sortLeaf(at, n int) {
	k.leaves = append(k.leaves, n)
	k.kernel.sortLeaf(at, n)
}

func (k *tally) partition(p partitioning) int {
	from := map[int]int{}
	for i := p.from.at; i < p.from.end(); i++ {
		from[k.keys[i]] = i
	}
	lows := k.kernel.partition(p)
	for _, s := range []span{run(p.lowsAt, lows), run(p.highsEnd-p.from.n+lows, p.from.n-lows)} {
		k.arrived(s, from)
	}
	return lows
}

func (k *tally) arrived(to span, from map[int]int) {
	for i := to.at; i < to.end(); i++ {
		if far := i - from[k.keys[i]]; far != 0 {
			k.moves, k.distance = k.moves+1, k.distance+max(far, -far)
		}
	}
	k.reach = max(k.reach, to.end())
}

func (k *tally) move(to, from, n int) {
	if to != from && n > 0 {
		k.moves, k.distance, k.reach = k.moves+n, k.distance+n*max(to-from, from-to), max(k.reach, to+n)
	}
	k.kernel.move(to, from, n)
}

func (k *tally) reverse(at, n int) {
	k.moves += n
	k.kernel.reverse(at, n)
}

func (k *tally) merge(d direction, to, a, b span) {
	from := map[int]int{}
	for _, s := range []span{a, b} {
		for i := s.at; i < s.end(); i++ {
			from[k.keys[i]] = i
		}
	}
	k.kernel.merge(d, to, a, b)
	k.merges = append(k.merges, [2]span{a, b})
	k.arrived(to, from)
}

const counted = 3 << 12

// count sorts distinct keys in a region with far more buffer than is needed.
func count(t testing.TB, a Algorithm, p pattern.Pattern) *tally {
	t.Helper()
	m, err := Options{Algorithm: a}.method(a)
	if err != nil {
		t.Fatal(err)
	}
	k := &tally{keys: append(p.Make(sorttest.Rand(1), counted), make([]int, 2*counted)...)}
	inner := newSliceKernel(func(a, b int) int {
		k.comparisons++
		return cmp.Compare(a, b)
	})
	inner.data, k.kernel = k.keys, inner
	if m.sort(newWorker(k, 1), m.p, 0, counted); !slices.IsSorted(k.keys[:counted]) {
		t.Fatalf("%s does not sort %s", a, p)
	}
	return k
}

func TestBufferTouched(t *testing.T) {
	root := 2 / math.Sqrt(counted)
	for a, want := range map[Algorithm]float64{Knuthsort: 1, Omitsort: 1, Octosort: 1, Frogsort0: 0.5, Frogsort1: 0.5, Geckosort: 0.5, Squidsort1: 0.5,
		Frogsort2: 1.0 / 7, Squidsort2: 1.0 / 7, Frogsort3: 1.0 / 8, Frogsort6: 1.0 / 16, Walksort: root, Jumpsort: root, Kiwisort: 1, Swansort: 1} {
		if got := float64(count(t, a, pattern.Permut).reach-counted) / counted; got > want || got < 0.95*want {
			t.Errorf("%s touches a buffer of %.4f of the data, want %.4f", a, got, want)
		}
	}
}

func TestDefaultAllocatesAtMost15Percent(t *testing.T) {
	for _, n := range []int{300_000, 1_000_000} {
		var before, after runtime.MemStats
		s := sorttest.Rand(1).Perm(n)
		runtime.ReadMemStats(&before)
		Slice(s, cmp.Compare)
		runtime.ReadMemStats(&after)
		if got := int(after.TotalAlloc-before.TotalAlloc) / 8; got > n*15/100 || !slices.IsSorted(s) {
			t.Errorf("%d elements take the memory of %d more", n, got)
		}
	}
}

func TestOmitsortMovesNothingOnAscendingInput(t *testing.T) {
	for _, a := range []Algorithm{Omitsort, Octosort} {
		if k := count(t, a, pattern.AscAll); k.moves != 0 || k.reach != 0 {
			t.Errorf("%s moves %d elements", a, k.moves)
		}
	}
	if count(t, Knuthsort, pattern.AscAll).moves < counted {
		t.Error("the tally misses Knuthsort's moves")
	}
}

func TestLinearComparisonsInBothDirections(t *testing.T) {
	for _, p := range []pattern.Pattern{pattern.AscAll, pattern.DescAll} {
		for _, a := range []Algorithm{Octosort, Squidsort1, Squidsort2} {
			if got := count(t, a, p).comparisons; got > 3*counted/2 {
				t.Errorf("%s compares %d times on %d elements of %s", a, got, counted, p)
			}
		}
		for most, compare := range map[int]func(a, b int) int{2: func(a, b int) int { return a - b }, 6: cmp.Compare[int]} {
			comparisons := 0
			Slice(p.Make(sorttest.Rand(1), counted), func(a, b int) int {
				comparisons++
				return compare(a, b)
			})
			if comparisons > most*counted {
				t.Errorf("the default compares %d times on %d elements of %s", comparisons, counted, p)
			}
		}
		if got := count(t, Frogsort1, p).comparisons; got < 4*counted {
			t.Errorf("Frogsort1 compares only %d times on %s, so the bound above shows nothing", got, p)
		}
	}
}

func TestMoveDistances(t *testing.T) {
	for near, far := range map[Algorithm]Algorithm{Jumpsort: Walksort, Frogsort1: Knuthsort, Swansort: Kiwisort} {
		a, b := count(t, near, pattern.Permut).distance, count(t, far, pattern.Permut).distance
		if t.Logf("%s moves %.2f times as far as %s", near, float64(a)/float64(b), far); a > b*9/10 {
			t.Errorf("%s moves elements %d positions in all, %s %d", near, a, far, b)
		}
	}
}

const storksort Algorithm = "storksort"

func comparisons(t *testing.T, a Algorithm, keys []int) (n int) {
	t.Helper()
	s := slices.Clone(keys)
	compare := func(a, b int) int {
		n++
		return cmp.Compare(a, b)
	}
	var err error
	if a == storksort {
		Storksort(s, slices.Clone(keys), compare)
	} else {
		err = SliceWith(s, compare, Options{Algorithm: a})
	}
	if err != nil || !slices.IsSorted(s) {
		t.Fatalf("%s does not sort: %v", a, err)
	}
	return n
}

// The pivots are random, so these bounds leave a wide margin, and take the best of a few runs.
func fewestComparisons(t *testing.T, a Algorithm, keys []int) int {
	return min(comparisons(t, a, keys), comparisons(t, a, keys), comparisons(t, a, keys), comparisons(t, a, keys))
}

func TestFewDistinctKeysTakeNLogD(t *testing.T) {
	const n = 1 << 16
	for _, logD := range []int{0, 1, 3, 5} {
		keys := sorttest.Rand(logD).Perm(n)
		for i := range keys {
			keys[i] %= 1 << logD
		}
		// The stable ones keep the pivot among the elements, so a level may separate nothing. Storksort compares twice a level.
		for a, most := range map[Algorithm]int{Zacksort: 2*logD + 3, Zucksort: 2*logD + 3, Ducksort: 2*logD + 3, DucksortB: 2*logD + 3,
			Kiwisort: 2*logD + 4, Swansort: 2*logD + 4, storksort: 4*logD + 4} {
			if got := fewestComparisons(t, a, keys); got > n*most {
				t.Errorf("%s compares %.1f times per element on %d distinct keys", a, float64(got)/n, 1<<logD)
			}
		}
		if got := comparisons(t, Quicksort2, keys); got < 10*n {
			t.Errorf("Quicksort2 compares only %.1f times per element, so the bound above shows little", float64(got)/n)
		}
	}
}

// Zocksort sends ties always to one side, so all keys tied but one make it quadratic.
func TestInputsThatBreakZocksort(t *testing.T) {
	const n = 1 << 14
	for _, odd := range []int{-1, 1} {
		for _, at := range []int{0, n / 2, n - 1} {
			keys := make([]int, n)
			keys[at] = odd
			for _, a := range []Algorithm{Zacksort, Zucksort, Ducksort, DucksortB, Kiwisort, Swansort, storksort} {
				if got := fewestComparisons(t, a, keys); got > 6*n {
					t.Errorf("%s compares %d times with %d at %d", a, got, odd, at)
				}
			}
		}
	}
}

func TestDucksortFinishesSortedInputInOnePass(t *testing.T) {
	for _, a := range []Algorithm{Ducksort, DucksortB} {
		if got := comparisons(t, a, pattern.AscAll.Make(sorttest.Rand(1), counted)); got >= counted {
			t.Errorf("%s compares %d times", a, got)
		}
	}
}

// BenchmarkMoveDistance reports how far each element travels in all, in lengths of the data. Its times mean nothing.
func BenchmarkMoveDistance(b *testing.B) {
	for _, a := range Algorithms() {
		if a.Stable() {
			b.Run(string(a), func(b *testing.B) {
				k := count(b, a, pattern.Permut)
				b.ReportMetric(float64(k.distance)/counted/counted, "lengths")
				b.ReportMetric(float64(k.moves)/counted, "moves")
			})
		}
	}
}
