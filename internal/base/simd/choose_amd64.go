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
	avx2Int64 = networks{32, sortQuartersAVX2Int64, sortHalvesAVX2Int64, sortBlocksAVX2Int64,
		mergeUpAVX2Int64, mergeDownAVX2Int64, mergePairsAVX2Int64, false}
	avx2Int62 = networks{32, sortQuartersAVX2Int62, sortHalvesAVX2Int62, sortBlocksAVX2Int62,
		mergeUpAVX2Int62, mergeDownAVX2Int62, mergePairsAVX2Int62, false}
	avx2Int32 = networks{64, sortQuartersAVX2Int32, sortHalvesAVX2Int32, sortBlocksAVX2Int32,
		mergeUpAVX2Int32, mergeDownAVX2Int32, mergePairsAVX2Int32, false}
	avx512Int64 = networks{64, sortQuartersAVX512Int64, sortHalvesAVX512Int64, sortBlocksAVX512Int64,
		mergeUpAVX512Int64, mergeDownAVX512Int64, mergePairsAVX512Int64, false}
	avx512Int32 = networks{128, sortQuartersAVX512Int32, sortHalvesAVX512Int32, sortBlocksAVX512Int32,
		mergeUpAVX512Int32, mergeDownAVX512Int32, mergePairsAVX512Int32, false}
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
