package mmapsort

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"

	"gsort/internal/base/sys"
	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// MaxRecordSize is the size of the largest record.
const MaxRecordSize = 16 << 20

// DefaultForRecords is the algorithm for records when Options name none.
const DefaultForRecords = Frogsort2

// recordShare is the default's p. Kernels for records cost the same per level
// however the merge is balanced, so they want fewer levels than the paper's optimum gives.
var recordShare = share{2, 5}

// Records sorts the records of data where they are, and returns their length,
// which is less than before if the order is unique. It allocates the buffer.
func Records(data []byte, format layout.Format, o *order.Order, options Options) (int, error) {
	s, err := NewSorter(format, o, options)
	if err != nil {
		return 0, err
	}
	if len(data)%format.Size != 0 {
		return 0, layout.ErrPartialRecord
	}
	return s.sort(area{data, make([]byte, s.method.bufferApart(len(data)/format.Size)*format.Size), true}), nil
}

// An area is data and its buffer, which follows it in memory unless it is apart.
type area struct {
	data, buffer []byte
	apart        bool
}

// A Sorter sorts one chunk of records after another in a region of its own. It is a runs.Sorter.
type Sorter struct {
	method  method
	threads int
	format  layout.Format
	order   *order.Order
	records *recordKernel
	worker  worker
	numbers numberSorter // nil unless the records are bare numbers
	region  []byte
}

// NewSorter returns a Sorter for one goroutine. The format must have a Size.
// An unstable algorithm is refused if records can tie without being identical.
func NewSorter(format layout.Format, o *order.Order, options Options) (*Sorter, error) {
	m, err := options.method(DefaultForRecords)
	switch {
	case err != nil:
		return nil, err
	case o == nil || len(o.Levels()) == 0 || options.LeafBytes < 0:
		return nil, errors.New("mmapsort: there is no order, or the size of the leaves is negative")
	case format.Size <= 0 || format.Size > MaxRecordSize:
		return nil, fmt.Errorf("mmapsort: records must have one size, of at most %d bytes", MaxRecordSize)
	case m.sort == nil && !o.Total():
		return nil, ErrUnstable
	case options.Algorithm == "" && options.Share == 0:
		m.p = recordShare
	}
	s := &Sorter{method: m, threads: options.Threads, format: format, order: o}
	s.records = &recordKernel{space: &space[byte]{width: format.Size}, format: &s.format, order: o,
		leafBytes: min(cmp.Or(options.LeafBytes, leaf.DefaultBytes), leaf.MaxBytes), leaf: leaf.New(o, false),
		leafRecords: cmp.Or(max(options.LeafRecords, 0), math.MaxInt), work: cmp.Or(options.Work, new(report.Work))}
	s.worker = newWorker(s.records, options.Threads)
	if number, ok := o.Number(); ok && m.name != Geckosort {
		s.numbers = newNumberSorter(s, number, options.Algorithm == "")
	}
	return s, nil
}

// ErrUnstable reports that the result would show that an algorithm is not stable.
var ErrUnstable = errors.New("the algorithm is not stable, and here equal keys must keep their order")

// Sort returns the records of chunk in order. The result is valid until the next call, and may be chunk itself.
func (s *Sorter) Sort(chunk []byte) []byte {
	if len(chunk) <= s.format.Size {
		return chunk
	}
	if s.method.name == Frogsort2 && s.threads <= 1 && !sys.Overlap(chunk, s.region[:cap(s.region)]) {
		if sorted := s.sortFrom(chunk); sorted != nil {
			return sorted
		}
	}
	a := s.gather(chunk)
	return a.data[:s.sort(a)]
}

// sortFrom is Frogsort2 for a chunk that is read where it lies. It returns nil if the chunk must be gathered first.
func (s *Sorter) sortFrom(chunk []byte) []byte {
	size := s.format.Size
	n := len(chunk) / size
	region := s.room((n + s.method.buffer(n)) * size)
	if s.numbers != nil {
		return s.numbers.sortFrom(region, chunk)
	}
	k := s.records
	k.data, k.buffer = region, nil
	frogsortFrom(k, s.method.p, n, func(to, from, n int) { k.sortLeafTo(k.view(to, n), chunk[from*size:][:n*size]) })
	return region[:s.dropDuplicates(region[:n*size])]
}

// Merge is Sort for the concatenation of sorted pieces.
func (s *Sorter) Merge(pieces [][]byte) []byte {
	if len(pieces) == 1 {
		return pieces[0]
	}
	if s.numbers != nil {
		if merged := s.numbers.merge(pieces); merged != nil {
			return merged
		}
	}
	if s.numbers == nil && s.method.name == DefaultForRecords && leaf.Fits(s.format, s.records.leafBytes, leaf.BytesPerRecord, pieces...) {
		data := s.room(totalSize(pieces))
		s.records.leaf.Merge(s.format, data, pieces)
		s.records.countLeaf()
		return data[:s.dropDuplicates(data)]
	}
	a := s.gather(pieces...)
	return a.data[:s.sort(a)]
}

func (s *Sorter) room(size int) []byte {
	s.region = sys.Resized(s.region, size)
	return s.region
}

func totalSize(pieces [][]byte) (size int) {
	for _, piece := range pieces {
		size += len(piece)
	}
	return size
}

func (s *Sorter) gather(pieces ...[]byte) area {
	size := totalSize(pieces)
	region := s.room(size + s.method.buffer(size/s.format.Size)*s.format.Size)
	data := region[:0]
	for _, piece := range pieces {
		data = append(data, piece...)
	}
	return area{data: data, buffer: region[size:]}
}

// sort sorts an area's data and returns its new length.
func (s *Sorter) sort(a area) int {
	if s.numbers != nil {
		return s.numbers.sort(a)
	}
	return s.sortRecords(a)
}

func (s *Sorter) sortRecords(a area) int {
	if s.method.sort == nil {
		s.sortIndirectly(a.data)
	} else {
		runMethod(s.method, s.worker, s.records.space, a.data, a.buffer, a.apart)
	}
	return s.dropDuplicates(a.data)
}

// dropDuplicates returns the length of sorted data once it is as unique as the order wants.
func (s *Sorter) dropDuplicates(data []byte) (size int) {
	if !s.order.Unique() {
		return len(data)
	}
	var kept, next order.Keyed
	for record := range s.format.Records(data) {
		if size > 0 && bytes.Equal(record, data[size-len(record):size]) {
			continue
		}
		copy(data[size:], record) // first, as the key may refer to the record's bytes
		s.order.Load(&next, s.format.Trim(data[size:size+len(record)]))
		if size == 0 || s.order.CompareKeyed(&kept, &next) != 0 {
			kept, next = next, kept
			size += len(record)
		}
	}
	return size
}

// runMethod points a worker's space at the data and its buffer, and sorts.
func runMethod[E any](m method, w worker, s *space[E], data, buffer []E, apart bool) {
	n := len(data) / s.width
	if apart {
		s.data = data
		s.buffer = buffer
		m.sortApart(w, n)
	} else {
		s.data = data[:len(data)+len(buffer)]
		s.buffer = nil
		m.sort(w, m.p, 0, n)
	}
}

// sortIndirectly runs a quicksort over the records' numbers, and then follows the cycles of that permutation.
func (s *Sorter) sortIndirectly(data []byte) {
	record := func(i int) []byte { return data[i*s.format.Size:][:s.format.Size] }
	sources, held := make([]int, len(data)/s.format.Size), make([]byte, s.format.Size)
	for i := range sources {
		sources[i] = i
	}
	quicksort(s.method.name, sources, func(i, j int) int {
		return s.order.Compare(s.format.Trim(record(i)), s.format.Trim(record(j)))
	}, s.threads, s.records.work)
	for start := range sources {
		copy(held, record(start))
		at := start
		for sources[at] != start {
			copy(record(at), record(sources[at]))
			next := sources[at]
			sources[at] = at
			at = next
		}
		copy(record(at), held)
		sources[at] = at
	}
}
