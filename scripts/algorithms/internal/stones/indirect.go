package stones

import (
	"bytes"
	"cmp"

	"gsort/mmapsort"
)

// A pointer is where a line lies in the text.
type pointer struct{ start, end int }

// UZacksort sorts lines through pointers, with Zacksort, and returns a sorted copy. It is not stable.
func UZacksort(text []byte) []byte {
	return indirectly(text, mmapsort.Zacksort, func(_, _ pointer) int { return 0 })
}

// WQuicksort2 does so with Quicksort2, and is made stable by comparing the pointers of lines that tie.
func WQuicksort2(text []byte) []byte {
	return indirectly(text, mmapsort.Quicksort2, func(a, b pointer) int { return cmp.Compare(a.start, b.start) })
}

func indirectly(text []byte, algorithm mmapsort.Algorithm, breakTie Compare[pointer]) []byte {
	pointers := make([]pointer, 0, bytes.Count(text, []byte{'\n'}))
	start := 0
	for line := range bytes.Lines(text) {
		pointers = append(pointers, pointer{start, start + len(line) - 1})
		start += len(line)
	}
	_ = mmapsort.SliceWith(pointers, func(a, b pointer) int { // the options are valid
		if c := bytes.Compare(text[a.start:a.end], text[b.start:b.end]); c != 0 {
			return c
		}
		return breakTie(a, b)
	}, mmapsort.Options{Algorithm: algorithm})
	sorted := make([]byte, 0, len(text))
	for _, p := range pointers {
		sorted = append(sorted, text[p.start:p.end+1]...)
	}
	return sorted
}
