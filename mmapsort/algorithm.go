package mmapsort

import (
	"fmt"
	"slices"

	"gsort/report"
)

// An Algorithm is the lower-case name of one of the paper's sorts.
type Algorithm string

// The merge family, which is stable.
const (
	Knuthsort  Algorithm = "knuthsort"
	Omitsort   Algorithm = "omitsort"
	Octosort   Algorithm = "octosort"
	Frogsort0  Algorithm = "frogsort0"
	Frogsort1  Algorithm = "frogsort1"
	Frogsort2  Algorithm = "frogsort2"
	Frogsort3  Algorithm = "frogsort3"
	Frogsort6  Algorithm = "frogsort6"
	Geckosort  Algorithm = "geckosort"
	Squidsort1 Algorithm = "squidsort1"
	Squidsort2 Algorithm = "squidsort2"
	Walksort   Algorithm = "walksort"
	Jumpsort   Algorithm = "jumpsort"
)

// The stable partitioning sorts, which take O(N log D) for D distinct keys. [Storksort] is a third.
const (
	Kiwisort Algorithm = "kiwisort"
	Swansort Algorithm = "swansort"
)

// The quick family, which needs no buffer and is not stable.
const (
	Quicksort2 Algorithm = "quicksort2"
	Zacksort   Algorithm = "zacksort"
	Zucksort   Algorithm = "zucksort"
	Ducksort   Algorithm = "ducksort"
	DucksortB  Algorithm = "ducksortb"
)

// A method is an algorithm's recursion and what it needs.
type method struct {
	name Algorithm
	// sort sorts n elements at a position, with the buffer after them. It is nil for the quick family.
	sort func(w worker, p share, at, n int)
	// p is the buffer's share of the data; zero stands for two blocks.
	p share
	// tunable methods take any p up to a half.
	tunable bool
}

var whole = share{1, 1}

func methods() []method {
	return []method{
		{Knuthsort, knuthsort, whole, false},
		{Omitsort, omitsort, whole, false},
		{Octosort, octosort, whole, false},
		{Frogsort0, frogsort0, half, false},
		{Frogsort1, frogsort, half, false},
		{Frogsort2, frogsort, share{1, 7}, true},
		{Frogsort3, frogsort6(half), share{1, 8}, true},
		{Frogsort6, frogsort6(share{1, 7}), share{1, 16}, true},
		{Geckosort, geckosort, half, false},
		{Squidsort1, squidsort, half, false},
		{Squidsort2, squidsort, share{1, 7}, true},
		{Walksort, walksort, share{}, false},
		{Jumpsort, jumpsort, share{}, false},
		{Kiwisort, kiwisort, whole, false},
		{Swansort, swansort, whole, false},
		{name: Quicksort2}, {name: Zacksort}, {name: Zucksort}, {name: Ducksort}, {name: DucksortB},
	}
}

// Algorithms returns all algorithms.
func Algorithms() (all []Algorithm) {
	for _, m := range methods() {
		all = append(all, m.name)
	}
	return all
}

// Stable tells whether the algorithm keeps equal elements in their order.
func (a Algorithm) Stable() bool {
	m, err := Options{Algorithm: a}.method(a)
	return err == nil && m.sort != nil
}

// A Target is one of the four stable orders: the direction of the keys, and the
// end of the slice from which both they and their ties are read.
type Target int

// The targets. AscRight is AscLeft reversed, and DescRight is DescLeft reversed.
const (
	AscLeft Target = iota
	AscRight
	DescLeft
	DescRight
)

// Options tune a sort. The zero value is the default stable sort on one thread.
type Options struct {
	Algorithm Algorithm
	// Share is the paper's p, the buffer's share of the data, from 1/64 to 1/2,
	// for Frogsort2, Frogsort3, Frogsort6 and Squidsort2.
	Share   float64
	Threads int
	// Target applies to slices. Records take their direction from their order.
	Target Target
	// LeafBytes applies to records. Each thread needs about four times as much for itself.
	LeafBytes int
	// LeafRecords, if positive, bounds the leaves of records by their number too.
	LeafRecords int
	// Work, if set, is added to by a sort of records.
	Work *report.Work
}

func (o Options) method(fallback Algorithm) (method, error) {
	if o.Algorithm == "" {
		o.Algorithm = fallback
	}
	all := methods()
	i := slices.IndexFunc(all, func(m method) bool { return m.name == o.Algorithm })
	switch {
	case i < 0:
		return method{}, fmt.Errorf("mmapsort: unknown algorithm %q", o.Algorithm)
	case o.Share == 0:
	case all[i].tunable && o.Share >= 1.0/64 && o.Share <= 0.5:
		all[i].p = share{int(o.Share * 1024), 1024}
	default:
		return method{}, fmt.Errorf("mmapsort: %s cannot have a buffer share of %v", o.Algorithm, o.Share)
	}
	return all[i], nil
}

// buffer returns the elements of buffer that must follow n elements of data.
func (m method) buffer(n int) int {
	switch {
	case m.sort == nil:
		return 0
	case m.p == share{}:
		return 2 * blockSize(n)
	}
	return m.p.inner(n)
}

// bridged returns how many of n elements are sorted inside a buffer that lies
// apart from the data. Only methods that spread the data into the buffer need any.
func (m method) bridged(n int) int {
	if m.p == whole && m.name != Swansort || m.p == (share{}) || m.p.inner(n) == 0 {
		return 0
	}
	return min(n-1, share{m.p.parts, m.p.parts + m.p.of}.inner(n)+1)
}

// bufferApart is buffer for one that does not follow the data.
func (m method) bufferApart(n int) int {
	if c := m.bridged(n); c > 0 {
		return c + m.buffer(c)
	}
	return m.buffer(n)
}

// sortApart sorts when the buffer, though numbered after the data, lies
// elsewhere. A share of the data moves there, and leaves a gap for the rest.
//
//	AC bd  →  Ab Cd  →  AC bd
func (m method) sortApart(w worker, n int) {
	c := m.bridged(n)
	if c == 0 {
		m.sort(w, m.p, 0, n)
		return
	}
	w.move(n, n-c, c)
	w.parallel(func(w worker) { m.sort(w, m.p, 0, n-c) }, func(w worker) { m.sort(w, m.p, n, c) })
	w.join(down, 0, run(0, n-c), run(n, c))
}
