package leaf

import (
	"math/bits"
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
	"gsort/layout"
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
	simd.Repeats
	// hashed is set if the table has found repeats in this leaf.
	hashed bool
	// misordered is set if records that differ have tied, so that repeats may belong between them.
	// An order in which that has happened once is not tried again.
	misordered, givenUp bool
	// Leaves are hashed, and sorted pieces condensed, only while that pays.
	hashing, condensing Patience
}

// A Patience lets more and more leaves pass after each that had too few repeats.
type Patience struct{ rest, resting int }

// IsResting counts a leaf, and tells whether it is to be left alone.
func (p *Patience) IsResting() bool {
	p.resting--
	return p.resting >= 0
}

// Note is told how much a leaf had, and how much of that was distinct.
func (p *Patience) Note(all, distinct int) {
	if all-distinct >= all/worthwhileShare {
		p.rest = 0
	} else {
		p.rest = min(2*p.rest+1, longestRest)
	}
	p.resting = p.rest
}

func (s *Sorter) giveUpRepeats() {
	s.records.Counts = s.records.Counts[:0]
	s.repeats.hashed = false
	s.repeats.misordered = false
	s.repeats.givenUp = true
	s.numberWords()
}

// findRepeats makes the words: for all records, or if many have repeated lately, for the first of each.
func (s *Sorter) findRepeats() {
	r, count := &s.repeats, s.records.Len()
	if count < fewestForRepeats || r.givenUp || r.hashing.IsResting() {
		s.numberWords()
		return
	}
	r.Slots = sys.Resized(r.Slots, 1<<min(bits.Len(uint(count)), mostSlotBits))
	r.First = sys.Resized(r.First, count)
	s.records.Counts = sys.Resized(s.records.Counts, count)
	clear(r.Slots)
	clear(s.records.Counts)
	s.words = sys.Resized(s.words, count)
	s.words = s.words[:r.Find(s.words, &s.records)]
	r.hashed = len(s.words) < count
	r.hashing.Note(count, len(s.words))
}

// indexSorted is index and findRepeats for sorted pieces. Their repeats are neighbours, and so need no table.
func (s *Sorter) indexSorted(format layout.Format, dst []byte, pieces [][]byte) {
	s.pieceStarts = append(s.pieceStarts[:0], 0)
	if format != layout.Lines(format.Terminator) || s.unique || s.repeats.condensing.IsResting() {
		s.index(format, dst, pieces...)
		s.numberWords()
		end := 0
		for _, piece := range pieces {
			end += len(piece)
			next, _ := slices.BinarySearch(s.records.Starts, uint32(end))
			s.pieceStarts = append(s.pieceStarts, next)
		}
		return
	}
	s.reset(format, pieces)
	s.records.Text = s.roomForCopy()
	for _, piece := range pieces {
		s.records.AppendLines(piece, format.Terminator)
		s.pieceStarts = append(s.pieceStarts, s.records.Len())
	}
	s.finishIndex()
	s.numberWords()
	lines := 0
	for _, count := range s.records.Counts {
		lines += int(count)
	}
	s.repeats.condensing.Note(lines, len(s.words))
}
