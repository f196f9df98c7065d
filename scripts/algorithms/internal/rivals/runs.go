// Package rivals has Timsort and Powersort, the natural merge sorts with which the paper compares its own.
// They are only for the benchmark, and were written for it after their published descriptions:
//
//   - Tim Peters, "listsort.txt" (2002), with the repair of its stack rule by de Gouw and others (2015).
//   - J. Ian Munro and Sebastian Wild, "Nearly-Optimal Mergesorts" (2018).
//
// Both find runs and merge two runs in Timsort's way. They differ only in which runs they merge when.
package rivals

import "slices"

// A run is a range of the data that is in order.
type run struct{ from, to int }

func (r run) length() int { return r.to - r.from }

// A sorter is the state of one sort.
type sorter[T any] struct {
	data    []T
	compare func(a, b T) int
	// leastRun is the length to which a shorter run is extended.
	leastRun int
	// buffer has room for half of the data. The first merge that needs a buffer allocates it.
	buffer []T
	// gallopAfter is how many wins in a row make a merge gallop. It falls while galloping pays, and rises otherwise.
	gallopAfter int
}

func newSorter[T any](data []T, compare func(a, b T) int) *sorter[T] {
	return &sorter[T]{data: data, compare: compare, leastRun: leastRun(len(data)), gallopAfter: longStreak}
}

// leastRun returns Timsort's "minrun": the six leading bits of n, rounded up.
// Random data then has a number of runs that is a power of two or just under, so its merges are even.
func leastRun(n int) int {
	const limit = 64
	roundUp := 0
	for ; n >= limit; n /= 2 {
		roundUp |= n % 2
	}
	return n + roundUp
}

// nextRun finds the run that starts at from, makes it ascend, and extends it if it is short.
func (s *sorter[T]) nextRun(from int) run {
	rest := s.data[from:]
	n := min(2, len(rest))
	// Only a run that descends strictly can be reversed without reordering ties.
	descends := n == 2 && s.compare(rest[1], rest[0]) < 0
	for n < len(rest) && (s.compare(rest[n], rest[n-1]) < 0) == descends {
		n++
	}
	if descends {
		slices.Reverse(rest[:n])
	}
	for ; n < min(s.leastRun, len(rest)); n++ {
		s.insertLast(rest[:n+1])
	}
	return run{from, from + n}
}

// insertLast moves the last element of part to its place among the others, which are sorted, by binary search.
func (s *sorter[T]) insertLast(part []T) {
	last := len(part) - 1
	element, low, high := part[last], 0, last
	for low < high {
		middle := (low + high) / 2
		if s.compare(element, part[middle]) < 0 {
			high = middle
		} else {
			low = middle + 1
		}
	}
	copy(part[low+1:], part[low:last])
	part[low] = element
}
