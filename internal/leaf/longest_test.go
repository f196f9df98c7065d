package leaf

import (
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
)

func TestLongestAgreesWithAScan(t *testing.T) {
	for seed := range 200 {
		r := sorttest.Rand(seed)
		var text strings.Builder
		want := 0
		for range r.IntN(40) {
			length := sorttest.Pick(r, 1, 1+r.IntN(100), LongRecord, LongRecord+1, 1+r.IntN(3*LongRecord))
			text.WriteString(strings.Repeat("x", length-1) + "\n")
			if length > LongRecord {
				want = max(want, length)
			}
		}
		if got := Longest(layout.Lines('\n'), []byte(text.String())); got != want {
			t.Fatalf("seed %d: got %d, want %d", seed, got, want)
		}
	}
}
