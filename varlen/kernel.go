package varlen

import (
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/base/simd"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// A job is what the threads of a sort share.
type job struct {
	format                 layout.Format
	order                  *order.Order
	leafBytes, leafRecords int
	work                   *report.Work
	// vector is set if the merges of package simd serve this format and order.
	vector  bool
	helpers par.Helpers[*kernel]
}

// A kernel is one thread's loops and scratch space.
type kernel struct {
	*job
	leaf  *leaf.Sorter
	x, y  order.Keyed
	pivot []byte
}

func (j *job) newKernel() *kernel { return &kernel{job: j, leaf: leaf.New(j.order, j.order.Unique())} }

func (k *kernel) isLeaf(data []byte) bool {
	return leaf.Fits(k.format, k.leafBytes, leaf.RecordBytesInPair(k.order), data) && (k.leafRecords <= 0 || k.format.Count(data) <= k.leafRecords)
}

// split returns the record boundary nearest the middle of data, or 0 for a leaf.
func (k *kernel) split(data []byte) int {
	if k.isLeaf(data) {
		return 0
	}
	before := k.format.Whole(data[:len(data)/2])
	after := before + k.format.First(data[before:])
	if after < len(data) && after-len(data)/2 < len(data)/2-before || before == 0 {
		return after % len(data)
	}
	return before
}

func (k *kernel) sortLeaf(dst, src []byte) []byte {
	if len(src) > k.leafBytes { // one long record
		return dst[:copy(dst, src)]
	}
	return k.sortedLeaves(1, dst[:k.leaf.Sort(k.format, dst, k.lend(src))])
}

// isPair tells whether the records before and after cut are two leaves that sortPair is to take.
// It does not if threads could share them, or if the leaves are bounded so that the plain recursion shows.
func (k *kernel) isPair(src []byte, cut int) bool {
	return k.helpers == nil && k.leafRecords <= 0 && len(src) <= leaf.MaxBytes && k.isLeaf(src[:cut]) && k.isLeaf(src[cut:])
}

// sortPair sorts two leaves and merges them, by the keys that they have just made. Each record moves only once.
func (k *kernel) sortPair(dst, src []byte, cut int) []byte {
	k.work.Merges.Add(1)
	return k.sortedLeaves(2, dst[:k.leaf.SortPair(k.format, dst, src, cut)])
}

// lend keeps a leaf from reading beyond src, where another thread may be writing.
func (k *kernel) lend(src []byte) []byte {
	if k.helpers != nil {
		return slices.Clip(src)
	}
	return src
}

// sortedLeaves counts the leaves that have given a result, and returns that.
func (k *kernel) sortedLeaves(count int64, result []byte) []byte {
	k.work.Leaves.Add(count)
	if k.leaf.Hashed() {
		k.work.Hashed.Add(count)
	}
	return result
}

func (k *kernel) load(into *order.Keyed, record []byte) int {
	if len(record) > 0 {
		k.order.Load(into, k.format.Trim(record))
	}
	return len(record)
}

func (k *kernel) first(into *order.Keyed, data []byte) int {
	return k.load(into, data[:k.format.First(data)])
}

func (k *kernel) last(into *order.Keyed, data []byte) int {
	if len(data) == 0 {
		return 0
	}
	return k.load(into, k.format.Last(data))
}

// apart tells whether all of a comes before all of b, so that there is nothing to merge.
func (k *kernel) apart(a, b []byte) bool {
	k.last(&k.x, a)
	k.first(&k.y, b)
	c := k.order.CompareKeyed(&k.x, &k.y)
	return c < 0 || c == 0 && !k.order.Unique()
}

// mergeUp merges a and b to the start of dst, smallest first, and returns the
// result. Ties go to a. Either input may be the end of dst.
func (k *kernel) mergeUp(dst, a, b []byte) []byte {
	k.work.Merges.Add(1)
	return k.mergePieces(dst, a, b)
}

// mergePieces is mergeUp outside the recursions.
func (k *kernel) mergePieces(dst, a, b []byte) []byte {
	at := 0
	if !k.apart(a, b) {
		if k.vector {
			i, j := simd.MergeLinesUp(dst, a, b, k.format.Terminator)
			a = a[i:]
			b = b[j:]
			at = i + j
		}
		for x, y := k.first(&k.x, a), k.first(&k.y, b); x > 0 && y > 0; {
			c := k.order.CompareKeyed(&k.x, &k.y)
			if c > 0 || c == 0 && k.order.Unique() {
				if c > 0 {
					at += copy(dst[at:], b[:y])
				}
				b = b[y:]
				y = k.first(&k.y, b)
			} else {
				at += copy(dst[at:], a[:x])
				a = a[x:]
				x = k.first(&k.x, a)
			}
		}
	}
	at += copy(dst[at:], a)
	at += copy(dst[at:], b)
	return dst[:at]
}

// mergeDown merges a and b into dst, largest first, and returns the result, at
// the start of dst. Ties go to a. Either input may be the start of dst.
func (k *kernel) mergeDown(dst, a, b []byte) []byte {
	k.work.Merges.Add(1)
	at, vector := len(dst), k.vector
	a = slices.Clip(a)
	b = slices.Clip(b)
	if !k.apart(a, b) {
		for x, y := k.last(&k.x, a), k.last(&k.y, b); x > 0 && y > 0; {
			if vector && min(cap(a)-len(a), cap(b)-len(b)) >= simd.LineSlack { // it reads into what is merged already
				i, j := simd.MergeLinesDown(dst[:at], a, b, k.format.Terminator)
				a = a[:len(a)-i]
				b = b[:len(b)-j]
				at -= i + j
				vector = false
				x = k.last(&k.x, a)
				y = k.last(&k.y, b)
			}
			c := k.order.CompareKeyed(&k.x, &k.y)
			if c <= 0 {
				if c < 0 || !k.order.Unique() {
					at -= copy(dst[at-y:], b[len(b)-y:])
				}
				b = b[:len(b)-y]
				y = k.last(&k.y, b)
			} else {
				at -= copy(dst[at-x:], a[len(a)-x:])
				a = a[:len(a)-x]
				x = k.last(&k.x, a)
			}
		}
	}
	copy(dst[len(a):], b)
	copy(dst, a)
	return dst[:len(a)+len(b)+copy(dst[len(a)+len(b):], dst[at:])]
}
