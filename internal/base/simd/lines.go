package simd

import "bytes"

// LineSlack is how far beyond a line the merges of lines read and write.
const LineSlack = 64

// AscendingLines returns how many of the terminated lines at the start of text are known to be in byte order, which is at
// least one. Line i starts at starts[i], and the last entry is their end. It stops at a line that is out of order, or at once
// without vector instructions or without LineSlack bytes of text after the lines; the caller does the rest.
func AscendingLines(text []byte, starts []uint32, terminator byte) int {
	lines := len(starts) - 1
	if !hasAVX2 || lines < 2 || len(text) < int(starts[lines])+LineSlack {
		return 1
	}
	return 1 + ascendingAVX2(&text[0], &starts[0], lines-1, uint64(terminator))
}

// MergeLinesUp merges terminated lines in byte order, least first, to the start
// of dst, and returns how much it took of each input. Ties go to a. It stops near
// the end of either input, or at once without vector instructions; the caller
// does the rest. One input may be the end of dst.
func MergeLinesUp(dst, a, b []byte, terminator byte) (aTaken, bTaken int) {
	limit := func(lines []byte) int {
		return bytes.LastIndexByte(lines[:max(len(lines)-LineSlack, 0)], terminator) + 1
	}
	aLimit, bLimit := limit(a), limit(b)
	if !hasAVX2 || aLimit == 0 || bLimit == 0 {
		return 0, 0
	}
	// Sound because each line before a limit has LineSlack bytes of its input after
	// it, and so has the output: that is also its distance from an input within dst.
	aLeft, bLeft := mergeLinesUpAVX2(&dst[:len(a)+len(b)][0], &a[0], &b[0], &a[aLimit], &b[bLimit], uint64(terminator))
	return aLimit - aLeft, bLimit - bLeft
}

// MergeLinesDown mirrors MergeLinesUp: it fills dst from its end, and one input
// may be its start. It also reads LineSlack bytes of each input's capacity, and
// takes nothing if there is less.
func MergeLinesDown(dst, a, b []byte, terminator byte) (aTaken, bTaken int) {
	limit := func(lines []byte) int {
		from := min(LineSlack, len(lines))
		return from + bytes.IndexByte(lines[from:], terminator) + 1
	}
	aLimit, bLimit := limit(a), limit(b)
	if !hasAVX2 || aLimit == len(a) || bLimit == len(b) || min(cap(a)-len(a), cap(b)-len(b)) < LineSlack {
		return 0, 0
	}
	end := func(s []byte) *byte { return &s[:len(s)+1][len(s)] }
	// Sound as in MergeLinesUp. Lines compare forwards, which is what the capacity is for.
	aLeft, bLeft := mergeLinesDownAVX2(end(dst[len(dst)-len(a)-len(b):]), end(a), end(b), &a[aLimit], &b[bLimit], uint64(terminator))
	return len(a) - aLimit - aLeft, len(b) - bLimit - bLeft
}
