//go:build !amd64 || purego

package simd

const hasAVX2 = false

func mergeLinesUpAVX2(_, _, _, _, _ *byte, _ uint64) (aLeft, bLeft int) { return 0, 0 }

func mergeLinesDownAVX2(_, _, _, _, _ *byte, _ uint64) (aLeft, bLeft int) { return 0, 0 }

func best[T Int]() *networks { return portable[T]() }

func bestInt62() *networks { return portable[int64]() }

func findEndsInGroups(_ []uint32, _ []byte, at int, _ byte) (count, done int) { return 0, at }

func (Code[T]) applyToVectors(_, _ []T) int { return 0 }
