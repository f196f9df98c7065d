package varlen

import (
	"cmp"
	"errors"
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/base/sys"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// An Algorithm is the lower-case name of a recursion.
type Algorithm string

// The algorithms.
const (
	VKnuthsort Algorithm = "vknuthsort"
	VFrogsort1 Algorithm = "vfrogsort1"
	VKiwisort  Algorithm = "vkiwisort"
	VSwansort  Algorithm = "vswansort"
)

// Algorithms returns all algorithms.
func Algorithms() []Algorithm { return []Algorithm{VFrogsort1, VKnuthsort, VKiwisort, VSwansort} }

// ReadsBackwards tells whether the algorithm does, which rules out quoted records.
func (a Algorithm) ReadsBackwards() bool { return a == VFrogsort1 || a == VSwansort }

// Buffer returns the bytes of buffer that the algorithm needs for size bytes of data.
func (a Algorithm) Buffer(size int) int {
	if a == VFrogsort1 {
		return size / 2
	}
	return size
}

// Options tune a sort. The zero value is VKnuthsort on one thread.
type Options struct {
	Algorithm Algorithm
	// Threads applies to VKnuthsort and VFrogsort1.
	Threads int
	// LeafBytes is the size of the leaves; each thread needs about four times as much for itself.
	LeafBytes int
	// LeafRecords, if positive, bounds the leaves by their records too.
	LeafRecords int
	// Work, if set, is added to.
	Work *report.Work
}

// Sort sorts a region's data and returns its length, which is less than before
// if the order is unique. Unless an algorithm is given, the buffer's size chooses it.
func Sort(region layout.Region, format layout.Format, o *order.Order, options Options) (int, error) {
	if options.Algorithm == "" && region.Buffer() < region.Data {
		options.Algorithm = VFrogsort1
	}
	sorter, err := New(format, o, options)
	switch {
	case err != nil:
		return 0, err
	case region.Data < 0:
		return 0, errors.New("varlen: the data has a negative length")
	case region.Buffer() < options.Algorithm.Buffer(region.Data):
		return 0, errors.New("varlen: the buffer is too small")
	case format.Whole(region.Bytes[:region.Data]) != region.Data:
		return 0, layout.ErrPartialRecord
	}
	return sorter.sortInto(region.Bytes, region.Bytes[:region.Data]), nil
}

// A Sorter sorts one chunk after another in a region of its own. It is a runs.Sorter.
type Sorter struct {
	kernel    *kernel
	algorithm Algorithm
	region    []byte
}

// New returns a Sorter for one goroutine. Quoted records need VKnuthsort or VKiwisort.
func New(format layout.Format, o *order.Order, options Options) (*Sorter, error) {
	switch {
	case o == nil || len(o.Levels()) == 0:
		return nil, errors.New("varlen: there is no order")
	case options.LeafBytes < 0 || format.Size < 0 || format.Size == 0 && !format.Terminated:
		return nil, errors.New("varlen: a size is negative, or the records have neither a size nor a terminator")
	case options.Algorithm != "" && !slices.Contains(Algorithms(), options.Algorithm):
		return nil, errors.New("varlen: unknown algorithm " + string(options.Algorithm))
	case options.Algorithm.ReadsBackwards() && !format.SplitsAnywhere():
		return nil, errors.New("varlen: " + string(options.Algorithm) + " reads backwards too, and quoted records can only be read forwards")
	}
	return NewSorter(format, o, options), nil
}

// NewSorter is New without its checks: it takes an unknown algorithm for VKnuthsort.
//
// Deprecated: It cannot report misuse. Use [New].
func NewSorter(format layout.Format, o *order.Order, options Options) *Sorter {
	shared := &job{format: format, order: o, leafBytes: min(cmp.Or(options.LeafBytes, leaf.DefaultBytes), leaf.MaxBytes),
		leafRecords: options.LeafRecords, work: cmp.Or(options.Work, new(report.Work)),
		vector: leaf.Bytewise(o) && format.Terminated && format.SplitsAnywhere() && format.Size == 0}
	shared.helpers = par.NewHelpers(options.Threads, shared.newKernel)
	return &Sorter{kernel: shared.newKernel(), algorithm: options.Algorithm}
}

// Sort returns the records of chunk in order. The result is valid until the next call, and may be chunk itself.
func (s *Sorter) Sort(chunk []byte) []byte {
	if s.isSorted(chunk) {
		return chunk
	}
	region := s.room(len(chunk) + s.algorithm.Buffer(len(chunk)))
	return region[:s.sortInto(region, chunk)]
}

// SortTo is Sort with the result at the start of dst, which is as long as chunk and does not overlap it.
// It returns the length of the result. VKnuthsort needs no copy for that.
func (s *Sorter) SortTo(dst, chunk []byte) int {
	switch {
	case s.algorithm != VKnuthsort:
		return copy(dst, s.Sort(chunk))
	case s.isSorted(chunk):
		return copy(dst, chunk)
	}
	return len(s.kernel.knuth(dst[:len(chunk)], s.room(len(chunk)), chunk))
}

// isSorted tells whether a chunk is in order, where that is quick to see.
func (s *Sorter) isSorted(chunk []byte) bool {
	k := s.kernel
	if k.format.First(chunk) == len(chunk) {
		return true
	}
	if !k.vector || k.leafRecords != 0 {
		return false
	}
	_, ok := leaf.Ascending(k.format, chunk)
	return ok
}

// Merge is Sort for the concatenation of sorted pieces.
func (s *Sorter) Merge(pieces [][]byte) []byte {
	if len(pieces) == 1 {
		return pieces[0]
	}
	k, size := s.kernel, 0
	for _, piece := range pieces {
		size += len(piece)
	}
	if len(pieces) == 2 && k.isSparse(pieces[0], pieces[1]) { // as when a few lines are added to a sorted file
		return k.mergeSparse(s.room(size), pieces[0], pieces[1])
	}
	if len(pieces) == 2 {
		return k.mergePieces(s.room(size), pieces[0], pieces[1])
	}
	if leaf.Fits(k.format, k.leafBytes, leaf.BytesPerRecord, pieces...) {
		dst := s.room(size)
		return k.sortedLeaves(1, dst[:k.leaf.Merge(k.format, dst, pieces)])
	}
	region := s.room(size + s.algorithm.Buffer(size))
	data := region[:0]
	for _, piece := range pieces {
		data = append(data, piece...)
	}
	return region[:s.sortInto(region, data)]
}

func (s *Sorter) room(size int) []byte {
	s.region = sys.Resized(s.region, size)
	return s.region
}

// sortInto sorts data, which starts the region or lies outside it, to the region's start.
func (s *Sorter) sortInto(region, data []byte) int {
	n := len(data)
	switch s.algorithm {
	case VFrogsort1:
		copy(region, data)
		return len(s.kernel.frogLeft(region[:n+n/2], n))
	case VKiwisort:
		copy(region, data)
		return len(s.kernel.kiwi(region[:0], part{records: region[:n]}, region[n:2*n]))
	case VSwansort:
		copy(region, data)
		return len(s.kernel.swan(region[:0], part{records: region[:n]}, region[:2*n], false))
	}
	return len(s.kernel.knuth(region[:n], region[n:2*n], data))
}
