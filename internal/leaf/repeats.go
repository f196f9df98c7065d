package leaf

import (
	"math/bits"

	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
)

const (
	// fewestForRepeats is the fewest records that are worth a table.
	fewestForRepeats = 256
	// Looking for repeats pays if one record in worthwhileShare is one.
	worthwhileShare = 6
	// longestRest is the most leaves that are left alone after one with too few.
	longestRest = 32
	// The table stays within the second-level cache. A repeat that it misses is sorted like any record.
	mostSlotBits = 15
)

// repeats is what a Sorter knows of records that are identical.
type repeats struct {
	// Counts is empty if every record has a word. Otherwise it has how many records each word stands for.
	simd.Repeats
	// misordered is set if records that differ have tied, so that repeats may belong between them.
	// An order in which that has happened once is not tried again.
	misordered, givenUp bool
	// resting is how many more leaves are left alone, out of rest.
	rest, resting int
}

func (r *repeats) giveUp() {
	r.Counts = r.Counts[:0]
	r.misordered = false
	r.givenUp = true
}

// findRepeats makes the words: for all records, or if many have repeated lately, for the first of each.
func (s *Sorter) findRepeats() {
	r, count := &s.repeats, s.count()
	r.resting--
	if count < fewestForRepeats || r.givenUp || r.resting >= 0 {
		r.Counts = r.Counts[:0]
		s.numberWords()
		return
	}
	r.Slots = sys.Resized(r.Slots, 1<<min(bits.Len(uint(count)), mostSlotBits))
	r.First = sys.Resized(r.First, count)
	r.Counts = sys.Resized(r.Counts, count)
	clear(r.Slots)
	clear(r.Counts)
	s.words = sys.Resized(s.words, count)
	s.words = s.words[:r.Find(s.words, s.text, s.starts)]
	if count-len(s.words) >= count/worthwhileShare {
		r.rest = 0
	} else {
		r.rest = min(2*r.rest+1, longestRest)
	}
	r.resting = r.rest
}
