package simd

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// shapes are inputs that trouble a sort by partitioning. Each gives element i of n.
var shapes = map[string]func(i, n int) int{
	"ascending":        func(i, _ int) int { return i },
	"descending":       func(i, n int) int { return (n - i) / 2 },
	"organ pipe":       func(i, n int) int { return min(i, n-i) },
	"saw":              func(i, n int) int { return i % (n/9 + 1) },
	"one out of place": func(i, n int) int { return i * one(i != n/2) },
	"two values":       func(i, _ int) int { return bits.OnesCount(uint(i)) % 2 },
	"powers of two":    func(i, _ int) int { return 1 << (i * 7 % 30) },
}

// checkPartitioning also counts the bytes that are partitioned, which must stay within the bound on the levels.
func checkPartitioning[T Int](t *testing.T, s *Sorter[T]) {
	t.Helper()
	if !s.Vectors() {
		return
	}
	counted, partition, work := *s.networks, s.partition, 0
	counted.partition = func(dst, src *byte, bytes int, pivot int64) int {
		work += bytes / sizeOf[T]()
		return partition(dst, src, bytes, pivot)
	}
	s.networks = &counted
	for name, shape := range shapes {
		for _, n := range []int{257, 1000, 4099} {
			data := make([]T, n)
			for i := range data {
				data[i] = s.least + T(shape(i, n))
			}
			want := slices.Sorted(slices.Values(data))
			work = 0
			if s.Sort(data); !slices.Equal(data, want) {
				t.Errorf("%s of %d elements is not sorted", name, n)
			}
			if name == "two values" && work > 5*n || name == "ascending" && work > 0 {
				t.Errorf("%s of %d elements: %d were partitioned", name, n, work)
			}
		}
	}

	// This partition splits off just one element, as the worst of pivots would.
	counted.partition = func(dst, src *byte, bytes int, _ int64) int {
		to, from := unsafe.Slice((*T)(unsafe.Pointer(dst)), bytes/sizeOf[T]()), unsafe.Slice((*T)(unsafe.Pointer(src)), bytes/sizeOf[T]())
		work += copy(to, from)
		least := slices.Index(to, slices.Min(to))
		to[0], to[least] = to[least], to[0]
		return sizeOf[T]()
	}
	for _, n := range []int{2000, 3000} { // an even and an odd number of levels before the limit
		data := draw(rand.New(rand.NewPCG(1, 2)), s, n, false)
		want := slices.Sorted(slices.Values(data))
		work = 0
		s.scratch = make([]T, n)
		s.sortByPartition(data, data, s.scratch, n/1000)
		if !slices.Equal(data, want) || work > n/1000*n {
			t.Errorf("after bad pivots, %d elements are not sorted, or %d were partitioned", n, work)
		}
	}
}

func TestPartitioningOnHardInputs(t *testing.T) {
	checkPartitioning(t, New[int64]())
	checkPartitioning(t, New[int32]())
	checkPartitioning(t, NewInt62())
}
