package mmapsort

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"gsort/internal/base/simd"
	"gsort/order"
)

// A numberSorter is the fast path for records that are bare numbers.
type numberSorter interface {
	sort(a area) int
	// sortFrom is Sorter.sortFrom, in a region that has room for the buffer.
	sortFrom(region, chunk []byte) []byte
	// merge returns nil to have the pieces sorted instead.
	merge(pieces [][]byte) []byte
}

func newNumberSorter(s *Sorter, number order.Number, mayCount bool) numberSorter {
	switch {
	case number.Type.Size == 8:
		return newVectorSorter[int64](s, number, 0x7ff<<52)
	case number.Type.Size == 4:
		return newVectorSorter[int32](s, number, 0xff<<23)
	case mayCount:
		return &countingSorter{number: number, unique: s.order.Unique(), work: s.records.work}
	}
	return nil
}

// A vectorSorter recodes numbers as signed integers of the same order, and sorts those.
type vectorSorter[T simd.Int] struct {
	*Sorter
	number   order.Number
	code     simd.Code[T]
	swap     bool // the numbers are not in the machine's byte order
	infinity T    // its bits, for floats
	// hasNaNs is set once a chunk has had one.
	hasNaNs bool
	kernel  *vectorKernel[T]
	worker  worker
}

func newVectorSorter[T simd.Int](s *Sorter, number order.Number, infinity T) *vectorSorter[T] {
	sign := T(-1) << (8*number.Type.Size - 1)
	v := &vectorSorter[T]{Sorter: s, number: number, infinity: infinity,
		swap: number.Type.BigEndian != (binary.NativeEndian.Uint16([]byte{0, 1}) == 1)}
	switch number.Type.Kind {
	case order.Unsigned:
		v.code.After = sign
	case order.Float:
		v.code.IfNegative = ^sign
	}
	if number.Reverse {
		v.code.After = ^v.code.After
	}
	v.kernel = &vectorKernel[T]{&space[T]{width: 1}, max(1, min(s.records.leafBytes/number.Type.Size, s.records.leafRecords)), simd.New[T](), s.records.work}
	v.worker = newWorker(v.kernel, s.threads)
	return v
}

// integers views bytes as integers, up to their capacity. Any bits are a valid
// integer, and the supported processors load them at any alignment.
func integers[T simd.Int](b []byte) []T {
	size := int(unsafe.Sizeof(T(0)))
	if cap(b) < size {
		return []T{}
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), cap(b)/size)[:len(b)/size]
}

func swapped[T simd.Int](x T) T {
	return T(bits.ReverseBytes64(uint64(x)) >> (64 - 8*unsafe.Sizeof(x)))
}

func swapAll[T simd.Int](dst, src []T) {
	for i, x := range src {
		dst[i] = swapped(x)
	}
}

func (v *vectorSorter[T]) encode(dst, src []T) {
	if v.swap {
		swapAll(dst, src)
		src = dst[:len(src)]
	}
	v.code.Apply(dst, src)
}

// decode undoes encode, drops duplicates if they are unwanted, and returns how many numbers remain.
func (v *vectorSorter[T]) decode(numbers []T) int {
	if v.order.Unique() {
		numbers = slices.Compact(numbers)
	}
	v.code.Inverse().Apply(numbers, numbers)
	if v.swap {
		swapAll(numbers, numbers)
	}
	return len(numbers)
}

func (v *vectorSorter[T]) isNaN(x T) bool {
	if v.swap {
		x = swapped(x)
	}
	return x&v.code.IfNegative > v.infinity // the mask is 0 for integers
}

// endsInNaN tells whether sorted numbers have a NaN, which would lie at one of their ends.
func (v *vectorSorter[T]) endsInNaN(numbers []T) bool {
	return len(numbers) > 0 && (v.isNaN(numbers[0]) || v.isNaN(numbers[len(numbers)-1]))
}

func (v *vectorSorter[T]) sortFrom(region, chunk []byte) []byte {
	if v.hasNaNs {
		return nil
	}
	k, numbers := v.kernel, integers[T](chunk)
	k.data, k.buffer = integers[T](region), nil
	frogsortFrom(k, v.method.p, len(numbers), func(to, from, n int) {
		v.encode(k.view(to, n), numbers[from:from+n])
		k.sortLeaf(to, n)
	})
	sorted := k.data[:v.decode(k.data[:len(numbers)])]
	if v.hasNaNs = v.endsInNaN(sorted); v.hasNaNs {
		return nil
	}
	return region[:len(sorted)*v.format.Size]
}

func (v *vectorSorter[T]) sort(a area) int {
	numbers, size := integers[T](a.data), v.format.Size
	// NaNs tie though their bits differ, so they are set aside for the general kernel.
	var nans []byte
	if v.number.Type.Kind == order.Float {
		kept := 0
		for i, x := range numbers {
			if v.isNaN(x) {
				nans = append(nans, a.data[i*size:(i+1)*size]...)
			} else {
				numbers[kept] = x
				kept++
			}
		}
		numbers = numbers[:kept]
	}
	v.encode(numbers, numbers)
	if v.method.sort == nil {
		quicksort(v.method.name, numbers, cmp.Compare, v.threads, v.records.work)
	} else {
		runMethod(v.method, v.worker, v.kernel.space, numbers, integers[T](a.buffer), a.apart)
	}
	sorted := a.data[:v.decode(numbers)*size]
	if len(nans) == 0 {
		return len(sorted)
	}
	nans = nans[:v.sortRecords(area{nans, make([]byte, v.method.bufferApart(len(nans)/size)*size), true})]
	if v.number.Reverse {
		return len(slices.Insert(sorted, 0, nans...))
	}
	return len(append(sorted, nans...))
}

// merge merges neighbouring pieces, pass by pass, between two areas.
func (v *vectorSorter[T]) merge(pieces [][]byte) []byte {
	size := totalSize(pieces)
	region := v.room(2 * size)
	from, to := region[:size], region[size:]
	starts := append(make([]int, 0, len(pieces)+1), 0)
	for _, piece := range pieces {
		numbers, at := integers[T](piece), starts[len(starts)-1]
		if v.endsInNaN(numbers) {
			return nil
		}
		v.encode(integers[T](from)[at:], numbers)
		starts = append(starts, at+len(numbers))
	}
	const fewPieces = 4
	step := 1
	if !v.kernel.integers.Vectors() && len(pieces) > fewPieces {
		v.kernel.integers.Sort(integers[T](from))
		step = len(pieces)
	}
	for ; step < len(pieces); step *= 2 {
		src, dst := integers[T](from), integers[T](to)
		for i := 0; i < len(pieces); i += 2 * step {
			start, middle, end := starts[i], starts[min(i+step, len(pieces))], starts[min(i+2*step, len(pieces))]
			v.kernel.integers.MergeUp(dst[start:end], src[start:middle], src[middle:end])
		}
		from, to = to, from
	}
	return from[:v.decode(integers[T](from))*v.format.Size]
}
