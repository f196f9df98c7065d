//go:build !amd64 || purego

package simd

func best[T Int]() *networks { return portable[T]() }

func bestInt62() *networks { return portable[int64]() }

func findEndsInGroups([]uint32, []byte, byte) (count, done int) { return 0, 0 }

func (Code[T]) applyToVectors(_, _ []T) int { return 0 }
