package mmapsort

import (
	"sort"

	"gsort/internal/base/par"
)

// A span is n positions from at. A mirrored one ascends from right to left.
type span struct {
	at, n    int
	mirrored bool
}

func run(at, n int) span { return span{at: at, n: n} }

func (s span) end() int { return s.at + s.n }

// A direction is the end at which a merge starts.
type direction int

const (
	up   direction = 1  // smallest first
	down direction = -1 // largest first
)

// walk returns the index within s at which a merge starts, and its step.
func (s span) walk(d direction) (start, step int) {
	if s.mirrored == (d == down) {
		return 0, 1
	}
	return s.n - 1, -1
}

// A kernel holds data and buffer, and runs the loops over them for one thread.
type kernel interface {
	// leafSize is the most elements that are best given to sortLeaf.
	leafSize() int
	sortLeaf(at, n int)
	// merge fills to with a and b; ties put a's element first. An input may lie
	// within to, at the end that the merge reaches last.
	merge(d direction, to, a, b span)
	// partition returns the number of lows, or finished if all elements tie.
	partition(p partitioning) int
	less(i, j int) bool
	move(to, from, n int)
	reverse(at, n int)
	// fork returns a kernel over the same elements for another thread.
	fork() kernel
}

// A space numbers the elements of data and then those of buffer, which is nil
// if data has its buffer at its end. An element is width Es. No span crosses between them.
type space[E any] struct {
	data, buffer []E
	width        int
}

func (s *space[E]) view(at, n int) []E {
	from, part := at*s.width, s.data
	if s.buffer != nil && from >= len(part) {
		from -= len(part)
		part = s.buffer
	}
	return part[from : from+n*s.width : from+n*s.width]
}

func (s *space[E]) move(to, from, n int) {
	if to != from && n > 0 {
		copy(s.view(to, n), s.view(from, n))
	}
}

func (s *space[E]) reverse(at, n int) {
	v := s.view(at, n)
	for i, j := 0, len(v)-s.width; i < j; i, j = i+s.width, j-s.width {
		for e := range s.width {
			v[i+e], v[j+e] = v[j+e], v[i+e]
		}
	}
}

// A worker is a kernel that can hand work to idle threads.
type worker struct {
	kernel
	helpers par.Helpers[kernel]
	// grain is the least work, in elements, that is worth a thread.
	grain int
}

const defaultGrain = 1 << 13

func newWorker(k kernel, threads int) worker {
	return worker{k, par.NewHelpers(threads, k.fork), defaultGrain}
}

func (w worker) canFork(n int) bool { return n >= w.grain && len(w.helpers) > 0 }

// A recursion sorts n elements, given a position and what it passes down, and tells where they end up.
type recursion[P any] func(w worker, p P, at, n int) span

// both runs two branches, side by side if that pays. It takes their arguments
// instead of closures, which would be allocated at every node of a recursion.
//
// If all helpers are busy, the smaller branch goes first. A helper has often finished by
// the time that the larger branch starts, and can then take a share of it. Without
// that, one thread would enter all of Frogsort2's long outer branches alone.
func both[P any](w worker, p P, f recursion[P], fAt, fN int, g recursion[P], gAt, gN int) (span, span) {
	if !w.canFork(fN + gN) {
		if w.helpers != nil && gN < fN {
			b := g(w, p, gAt, gN)
			return f(w, p, fAt, fN), b
		}
		return f(w, p, fAt, fN), g(w, p, gAt, gN)
	}
	var a, b span
	w.parallel(func(w worker) { a = f(w, p, fAt, fN) }, func(w worker) { b = g(w, p, gAt, gN) })
	return a, b
}

// parallel runs small beside large if a thread is idle, and else after it.
func (w worker) parallel(large, small func(worker)) {
	w.helpers.Fork(w.kernel,
		func(k kernel) { large(worker{k, w.helpers, w.grain}) },
		func(k kernel) { small(worker{k, w.helpers, w.grain}) })
}

// sorted sorts a leaf.
func (w worker) sorted(at, n int) span {
	w.sortLeaf(at, n)
	return run(at, n)
}

// join is merge for neighbours that are not mirrored, split over idle threads.
// The halves of an input that lies within the output first part, to give each its own gap.
func (w worker) join(d direction, to int, a, b span) span {
	n := a.n + b.n
	if !w.canFork(n) || a.n < 2 || b.n < 2 {
		w.merge(d, run(to, n), a, b)
		return run(to, n)
	}
	i, j := cutMerge(a.n, b.n, n/2, func(i, j int) bool { return w.less(b.at+j, a.at+i) })
	lowA, highA, lowB, highB := run(a.at, i), run(a.at+i, a.n-i), run(b.at, j), run(b.at+j, b.n-j)
	if a.at == to {
		highA.at += j
		w.move(highA.at, a.at+i, highA.n)
	} else if b.end() == to+n {
		lowB.at -= highA.n
		w.move(lowB.at, b.at, j)
	}
	w.parallel(func(w worker) { w.join(d, to, lowA, lowB) }, func(w worker) { w.join(d, to+i+j, highA, highB) })
	return run(to, n)
}

// cutMerge returns how many of a merge's first count elements come from each
// input. overtakes tells whether the second's element j is less than the first's i.
func cutMerge(first, second, count int, overtakes func(i, j int) bool) (i, j int) {
	low := max(0, count-second)
	i = low + sort.Search(min(first, count)-low, func(k int) bool { return overtakes(low+k, count-low-k-1) })
	return i, count - i
}
