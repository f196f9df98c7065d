package leaf

import (
	"bytes"

	"gsort/internal/base/simd"
	"gsort/order"
)

// A leaf is sorted one level of its order at a time. The first level sorts all records, and each
// later level sorts only a group that has tied so far. With -k1,1 -k2,2n:
//
//	input    level 0    level 1
//	b 2      a 7        a 7        alone after level 0, so its number is never parsed
//	a 7      b 2  \     b 1
//	b 1      b 1  /     b 2
//
// Invariant: the words given to sortLevel(words, n) tie at every level before n, and are in input
// order. A word has its record's index in its low bits, so sorting words keeps ties in input order too.
//
// Keys that are not part of a record are appended to a text of their own. Those after the first level's form a
// stack, as each call of sortExtracted drops its keys when its group is in order.
//
// Equal keys do not always mean equal fields: a key may have been cut at its limit, or its level may be
// lossy. resolveTie tells these cases apart, and only a true tie goes on to the next level.

const (
	// Only so much of each key is encoded at first. Keys that tie for that long are encoded
	// again, up to order.MaxKey, and if they are many, the next leaf starts with more.
	leastKeyLimit, greatestKeyLimit = 16, 256
	// Under fewBytes, a locale's weight table costs more to build than it saves.
	fewBytes = 8 << 10
	// refined stands for the limit of the keys that a level's Refine gives, which have none.
	refined = -1
)

// sortLevel sorts two or more words that tie at all earlier levels and are in input order.
func (s *Sorter) sortLevel(words []int64, level int) {
	if level == len(s.levels) {
		s.finishTied(words, s.total)
		return
	}
	switch {
	case s.levels[level].Lossy && s.size < fewBytes:
		s.sortExactly(words, level, nil)
	case level == 0:
		keys := s.firstKeys()
		s.sortKeys(words, &keys, 0)
	default:
		s.sortExtracted(words, level, s.keyLimits[level])
	}
}

// finishTied drops all but the first of words that tie at every level, if the sort is unique. Otherwise it notes
// whether hashing has grouped repeats across a different record that ties with them, which would break stability.
func (s *Sorter) finishTied(words []int64, identical bool) {
	switch {
	case s.unique:
		for i := 1; i < len(words); i++ {
			words[i] |= dropped
		}
	case !identical && s.repeats.hashed && !s.repeats.misordered:
		s.repeats.misordered = !s.identical(words)
	}
}

// firstKeys makes the first level's keys for all words.
func (s *Sorter) firstKeys() keyTable {
	s.first.made.Text = s.first.made.Text[:0]
	return s.newKeyTable(s.makeKeys(&s.first, s.words, 0, s.keyLimits[0]), 0, s.keyLimits[0])
}

func (s *Sorter) newKeyTable(spans *simd.Spans, level, limit int) keyTable {
	keys := keyTable{Spans: spans, level: level, limit: limit}
	if s.levels[level].Reverse {
		keys.flip = ^uint64(0)
	}
	return keys
}

// sortExtracted sorts a group by keys that last only that long.
func (s *Sorter) sortExtracted(words []int64, level, limit int) {
	mark, l := len(s.later.made.Text), &s.levels[level]
	spans := &s.later.made
	if limit != refined {
		spans = s.makeKeys(&s.later, words, level, limit)
	} else if !s.refine(words, l) {
		s.sortExactly(words, level, l.Refine)
		return
	}
	keys := s.newKeyTable(spans, level, limit)
	s.sortKeys(words, &keys, 0)
	s.later.made.Text = s.later.made.Text[:mark]
}

// resolveTie sorts words whose keys, of the given length, are equal. It tries the cheapest means first.
func (s *Sorter) resolveTie(words []int64, keys *keyTable, length int) {
	l := &s.levels[keys.level]
	switch cut := l.Encode != nil && length == keys.limit; {
	case keys.marksTies:
		markTied(words[1:])
	case !cut && !l.Lossy || keys.limit == refined: // the keys are exact, so the fields tie
		s.sortLevel(words, keys.level+1)
	case s.identical(words):
		s.finishTied(words, true)
	case cut && keys.limit < order.MaxKey: // longer keys may differ
		s.encodedAgain[keys.level] += len(words)
		s.sortExtracted(words, keys.level, order.MaxKey)
	case !cut && s.sameFields(words, l):
		s.sortLevel(words, keys.level+1)
	case !cut && l.Refine != nil: // the level has keys for what its first keys have lost
		s.sortExtracted(words, keys.level, refined)
	default: // only comparisons can tell
		s.sortExactly(words, keys.level, nil)
	}
}

func (s *Sorter) identical(words []int64) bool {
	first := s.record(words[0])
	for _, word := range words[1:] {
		if !bytes.Equal(first, s.record(word)) {
			return false
		}
	}
	return true
}

// sameFields reports whether records that are known to differ all have the same bytes in the field of a level.
func (s *Sorter) sameFields(words []int64, l *order.Level) bool {
	if l.Field == nil {
		return false
	}
	first := l.Field(s.record(words[0]))
	for _, word := range words[1:] {
		if !bytes.Equal(first, l.Field(s.record(word))) {
			return false
		}
	}
	return true
}
