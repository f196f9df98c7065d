//go:build !purego

package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F
	hasVBMI2  = hasAVX512 && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2
)

var (
	avx2Int64 = networks{block: 32, mergeUp: mergeUpAVX2Int64, mergeDown: mergeDownAVX2Int64, partition: partitionAVX2Int64,
		smallest: 8, sorts: []network{sort8AVX2Int64, sort16AVX2Int64, sort32AVX2Int64}}
	avx2Int62 = networks{block: 32, mergeUp: mergeUpAVX2Int62, mergeDown: mergeDownAVX2Int62, partition: partitionAVX2Int64,
		smallest: 8, sorts: []network{sort8AVX2Int62, sort16AVX2Int62, sort32AVX2Int62}}
	avx2Int32 = networks{block: 64, mergeUp: mergeUpAVX2Int32, mergeDown: mergeDownAVX2Int32, partition: partitionAVX2Int32,
		smallest: 16, sorts: []network{sort16AVX2Int32, sort32AVX2Int32, sort64AVX2Int32}}
	avx512Int64 = networks{block: 64, mergeUp: mergeUpAVX512Int64, mergeDown: mergeDownAVX512Int64, partition: partitionAVX512Int64,
		smallest: 16, sorts: []network{sort16AVX512Int64, sort32AVX512Int64, sort64AVX512Int64, sort128AVX512Int64}}
	// A table of shuffles for sixteen lanes would not fit the cache, so this partitions half a vector at a time.
	avx512Int32 = networks{block: 128, mergeUp: mergeUpAVX512Int32, mergeDown: mergeDownAVX512Int32, partition: partitionAVX2Int32,
		smallest: 32, sorts: []network{sort32AVX512Int32, sort64AVX512Int32, sort128AVX512Int32, sort256AVX512Int32}}
)

func best[T Int]() *networks {
	switch wide := sizeOf[T]() == 8; {
	case hasAVX512 && wide:
		return &avx512Int64
	case hasAVX512:
		return &avx512Int32
	case hasAVX2 && wide:
		return &avx2Int64
	case hasAVX2:
		return &avx2Int32
	}
	return portable[T]()
}

func bestInt62() *networks {
	if hasAVX2 && !hasAVX512 {
		return &avx2Int62
	}
	return best[int64]()
}

func findEndsInGroups(ends []uint32, data []byte, at int, terminator byte) (count, done int) {
	groups := (len(data) - at) / 64
	if !hasAVX2 || groups == 0 {
		return 0, at
	}
	// Sound because AppendEnds leaves room in ends for every terminator.
	return findEndsAVX2(unsafe.SliceData(ends), &data[0], at, groups, uint64(terminator)), at + groups*64
}

func (c Code[T]) applyToVectors(dst, src []T) int {
	lanes := 32 / sizeOf[T]()
	if !hasAVX2 || len(src) < lanes {
		return 0
	}
	recode := recodeAVX2Int64
	if sizeOf[T]() == 4 {
		recode = recodeAVX2Int32
	}
	recode(address(dst), address(src), len(src)/lanes, uint64(c.Before), uint64(c.IfNegative), uint64(c.After))
	return len(src) / lanes * lanes
}
