package main

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"sync"

	"gsort/internal/testing/pattern"
)

const (
	doubleBytes = 8
	// doublesPerLine keeps the lines, which are slower to sort, to a small share of the time.
	doublesPerLine = 2
	// A line has from shortestWord to longestWord letters.
	shortestWord, longestWord = 4, 27
)

// An input is what all contenders get for one pattern in one round, with the right results.
type input struct {
	// doubles are whole numbers.
	doubles, sortedDoubles []float64
	// text returns lines, and the same lines sorted. They are made only for the patterns that need them.
	text func() (lines, sorted []byte)
}

func newInput(p pattern.Pattern, random *rand.Rand, n int) *input {
	in := &input{doubles: make([]float64, n)}
	for i, key := range p.Make(random, n) {
		in.doubles[i] = float64(key)
	}
	in.sortedDoubles = slices.Sorted(slices.Values(in.doubles))
	in.text = sync.OnceValues(func() (lines, sorted []byte) {
		lines = words(p.Make(random, n/doublesPerLine))
		return lines, bytes.Join(slices.SortedFunc(bytes.Lines(lines), bytes.Compare), nil)
	})
	return in
}

// words returns a line of random letters for each key, the same for the same key.
func words(keys []int) (text []byte) {
	const letters = 'z' - 'a' + 1
	for _, key := range keys {
		r := rand.New(rand.NewPCG(uint64(key), 1))
		for range shortestWord + r.IntN(longestWord-shortestWord+1) {
			text = append(text, byte('a'+r.IntN(letters)))
		}
		text = append(text, '\n')
	}
	return text
}
