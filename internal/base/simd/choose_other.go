//go:build !amd64 || purego

package simd

const hasAVX2, hasVBMI2 = false, false

func matchAVX2(*byte, uint64, uint64) (xs, ys uint64) { return 0, 0 }

func matchGroupsAVX2(*[3]uint64, *byte, int, uint64, uint64, uint64) {}

func translateAVX512(_, _ *byte, _ int, _ *[256]byte) (read, written int) { return 0, 0 }

func translateAVX2(_, _ *byte, _ int, _ *[256]byte) (read, written int) { return 0, 0 }

func ascendingAVX2(*byte, *uint32, int, uint64) (done int) { return 0 }

func mergeLinesUpAVX2(_, _, _, _, _ *byte, _ uint64) (aLeft, bLeft int) { return 0, 0 }

func mergeLinesDownAVX2(_, _, _, _, _ *byte, _ uint64) (aLeft, bLeft int) { return 0, 0 }

func best[T Int]() *networks { return portable[T]() }

func bestInt62() *networks { return portable[int64]() }

func findEndsInGroups(_ []uint32, _ []byte, at int, _ byte) (count, done int) { return 0, at }

func (Code[T]) applyToVectors(_, _ []T) int { return 0 }

func loadBMI2(*int64, int, *byte, *uint32, uint64, uint64, uint64, uint64, uint64) (differences uint64, shortest, longest int) {
	return 0, 0, 0
}

func loadAVX2(*int64, int, *byte, *uint32, uint64, uint64, uint64, uint64, uint64) (differences uint64, shortest, longest int) {
	return 0, 0, 0
}

func findCandidatesAVX2(*uint32, *byte, *uint32, int, *uint32, uint64, uint64) {}

func confirmCandidatesAVX2(*uint32, *byte, *uint32, int) {}

func condenseAVX2(_ *byte, _, _ *uint32, _ int, _, _ *byte, _, _ uint64) (entries, left int) {
	return 0, 0
}

func gather32AVX2(_ *byte, _ int, _ *int64, _ int, _ *byte, _, _ *uint32, _ uint64) (done, size int) {
	return 0, 0
}

func gather64AVX2(_ *byte, _ int, _ *int64, _ int, _ *byte, _, _ *uint32, _ uint64) (done, size int) {
	return 0, 0
}

func numberKeysAVX2(_ *byte, _ int, _ *int64, _ int, _ *byte, _, _ *uint32, _, _, _, _, _ uint64) (done int) {
	return 0
}

func blanksAVX2(*byte) uint64 { return 0 }

func digitsAVX2(*byte) (packed, digits, zeros uint64) { return 0, 0, 0 }

func versionKeyAVX512(_, _ *byte, _ int, _ *byte, _ uint64) int { return 0 }

func versionKeyAVX2(_, _ *byte, _ int, _ *byte, _ uint64) int { return 0 }

func headsAVX2(_ *byte, _ *int64, _ int, _ *byte, _ *uint32, _, _, _, _ uint64) {}

func tiesAVX2(*int64, int64) (mask uint64) { return 0 }

func translateFieldsAVX2(_ *byte, _ int, _ *int64, _ int, _ *byte, _, _ *uint32, _, _, _ uint64, _, _ int, _ *[256]byte) (done, end int) {
	return 0, 0
}

var translateFieldsAVX512 = translateFieldsAVX2

func prefixAVX2(_ *byte, _ int, _ *uint32, _ *byte, _ *uint32, first, _ int, _ *byte, _ int, _ uint64, _ int) (next int) {
	return first
}
