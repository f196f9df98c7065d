package mmapsort

import (
	"math/rand/v2"

	"gsort/internal/base/par"
	"gsort/report"
)

// A side is where a partition puts the elements that tie with its pivot.
type side bool

const low, high side = false, true

// A quickMethod is one of the quicksorts.
type quickMethod[T any] struct {
	// partition splits s around s[pivot], and returns where that ends up, or finished if s is sorted.
	partition func(s []T, pivot int, ties side, compare func(a, b T) int) int
	// flipBoth mirrors the partition in both branches, not just the one with the ties.
	flipBoth bool
}

const finished = -1

// quickRun is a method at work.
type quickRun[T any] struct {
	quickMethod[T]
	compare func(a, b T) int
	helpers par.Helpers[struct{}]
	work    *report.Work // may be nil
}

// sort sorts the part of s from position from to position to, with all lesser
// elements before it and all greater ones after. The pivots are random.
func (q *quickRun[T]) sort(s []T, from, to int, ties side) {
	for from < min(to, len(s)) && to > 0 {
		if len(s) <= sliceLeaf {
			insertionSort(s, q.compare)
			return
		}
		if q.work != nil {
			q.work.Partitions.Add(1)
		}
		pivot := q.partition(s, rand.IntN(len(s)), ties, q.compare)
		if pivot == finished {
			return
		}
		// FLIP: the branch that holds the ties sends them the other way next.
		small, large := branch[T]{s[:pivot], from, to, high}, branch[T]{s[pivot+1:], from - pivot - 1, to - pivot - 1, low}
		if q.flipBoth {
			small.ties = !ties
			large.ties = !ties
		}
		if len(small.s) > len(large.s) {
			small, large = large, small
		}
		if len(small.s) >= defaultGrain && len(q.helpers) > 0 {
			q.fork(small, large)
			return
		}
		q.sort(small.s, small.from, small.to, small.ties)
		s = large.s
		from = large.from
		to = large.to
		ties = large.ties
	}
}

type branch[T any] struct {
	s        []T
	from, to int
	ties     side
}

func (q *quickRun[T]) fork(small, large branch[T]) {
	q.helpers.Fork(struct{}{},
		func(struct{}) { q.sort(large.s, large.from, large.to, large.ties) },
		func(struct{}) { q.sort(small.s, small.from, small.to, small.ties) })
}

func quickMethodOf[T any](a Algorithm) quickMethod[T] {
	switch a {
	case Quicksort2:
		return quickMethod[T]{partition: partitionEvenly[T]}
	case Zacksort, Zucksort:
		return quickMethod[T]{partition: partitionDIET[T], flipBoth: a == Zacksort}
	case DucksortB:
		return quickMethod[T]{partition: partitionBranchless[T]}
	}
	return quickMethod[T]{partition: partitionPOET[T]}
}

func quicksort[T any](a Algorithm, s []T, compare func(a, b T) int, threads int, work *report.Work) {
	q := quickRun[T]{quickMethodOf[T](a), compare, par.NewHelpers(threads, func() struct{} { return struct{}{} }), work}
	q.sort(s, 0, len(s), low)
}
