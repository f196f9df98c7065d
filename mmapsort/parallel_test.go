package mmapsort

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"gsort/internal/base/par"
	"gsort/internal/testing/pattern"
	"gsort/internal/testing/sorttest"
)

// These tests show that, with several threads, the sorts are the paper's parallel variants:
// PKnuthsort and the PFrogsorts share out branches and merges, and PDucksort shares out branches.

// A workLog is what the threads of one sort have done.
type workLog struct {
	sync.Mutex
	helperLeaves, helperMerges, longestMerge int
}

// A loggingKernel notes its work in a log that all threads share.
type loggingKernel struct {
	kernel
	log      *workLog
	isHelper bool
}

func (k loggingKernel) fork() kernel { return loggingKernel{k.kernel.fork(), k.log, true} }

func (k loggingKernel) sortLeaf(at, n int) {
	k.kernel.sortLeaf(at, n)
	k.log.Lock()
	defer k.log.Unlock()
	k.log.helperLeaves += one(k.isHelper)
}

func (k loggingKernel) merge(d direction, to, a, b span) {
	k.kernel.merge(d, to, a, b)
	k.log.Lock()
	defer k.log.Unlock()
	k.log.helperMerges += one(k.isHelper)
	k.log.longestMerge = max(k.log.longestMerge, to.n)
}

func TestThreadsShareBranchesAndMerges(t *testing.T) {
	const n = 4 * defaultGrain
	input := items(pattern.Permut.Make(sorttest.Rand(1), n), 8)
	for _, a := range []Algorithm{Knuthsort, Frogsort0, Frogsort1, Frogsort2, Frogsort3} {
		for _, threads := range []int{2, 3} {
			m, err := Options{Algorithm: a}.method(a)
			if err != nil {
				t.Fatal(err)
			}
			s, k, log := slices.Clone(input), newSliceKernel(byKey), new(workLog)
			w := newWorker(loggingKernel{kernel: k, log: log}, threads)
			runMethod(m, w, k.space, s, make([]item, m.bufferApart(n)), true)
			checkSorted(t, "in parallel", a, s, input)
			if log.helperLeaves == 0 || log.helperMerges == 0 {
				t.Errorf("%s on %d threads gives its helpers %d leaves and %d merges", a, threads, log.helperLeaves, log.helperMerges)
			}
			// All helpers are idle when the last merge starts, so that merge is always split.
			if log.longestMerge == n {
				t.Errorf("%s on %d threads leaves its last merge to one thread", a, threads)
			}
		}
	}
}

func TestThreadsShareDucksortsBranches(t *testing.T) {
	const n = 4 * defaultGrain
	input := items(pattern.Permut.Make(sorttest.Rand(1), n), 1)
	for _, a := range []Algorithm{Ducksort, DucksortB} {
		helpers := par.NewHelpers(2, func() struct{} { return struct{}{} })
		q := quickRun[item]{quickMethod: quickMethodOf[item](a), compare: byKey, helpers: helpers}
		var helped atomic.Bool
		partition := q.partition
		q.partition = func(s []item, pivot int, ties side, compare func(a, b item) int) int {
			if len(s) == n { // the median makes both branches worth a thread
				pivot = slices.IndexFunc(s, func(e item) bool { return e.key == n/2 })
			}
			if len(helpers) == 0 {
				helped.Store(true)
			}
			return partition(s, pivot, ties, compare)
		}
		s := slices.Clone(input)
		q.sort(s, 0, n, low)
		checkSorted(t, "in parallel", a, s, input)
		if !helped.Load() {
			t.Errorf("%s never uses its helper", a)
		}
	}
}

func TestSmallerBranchGoesFirstWhileHelpersAreBusy(t *testing.T) {
	const large, small = 6 * defaultGrain, defaultGrain
	w := newWorker(newSliceKernel(byKey), 2)
	<-w.helpers
	var sizes []int
	branch := func(_ worker, _ share, at, n int) span {
		sizes = append(sizes, n)
		return run(at, n)
	}
	a, b := both(w, half, branch, 0, large, branch, large, small)
	if !slices.Equal(sizes, []int{small, large}) || a.n != large || b.n != small {
		t.Errorf("the branches ran in the order %v, and returned %v and %v", sizes, a, b)
	}
}
