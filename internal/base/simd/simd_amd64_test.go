//go:build !purego

package simd

import "testing"

// A machine with AVX-512 never chooses the AVX2 networks, but can test them.
func TestAVX2Networks(t *testing.T) {
	if !hasAVX2 {
		t.Skip("the processor lacks AVX2")
	}
	checkSorter(t, with(New[int64](), &avx2Int64), 700)
	checkSorter(t, with(New[int32](), &avx2Int32), 700)
	checkSorter(t, with(NewInt62(), &avx2Int62), 700)
	checkPartitioning(t, with(New[int64](), &avx2Int64))
	checkPartitioning(t, with(NewInt62(), &avx2Int62))
}
