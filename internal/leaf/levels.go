package leaf

import (
	"bytes"
	"runtime"
	"slices"

	"gsort/internal/base/sys"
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
// Keys that are not part of a record are appended to text, after the records. They form a stack, as each
// call of sortExtracted drops its keys when its group is in order:
//
//	text:  records | level 0 keys of all records | level 1 keys of the current group
//
// Equal keys do not always mean equal fields: a key may have been cut at its limit, or its level may be
// lossy. resolveTie tells these cases apart, and only a true tie goes on to the next level.

const (
	// Only so much of each key is encoded at first. Keys that tie for that long are encoded
	// again, up to order.MaxKey, and if they are many, the next leaf starts with more.
	leastKeyLimit, greatestKeyLimit = 16, 256
	// Under fewBytes, a locale's weight table costs more to build than it saves.
	fewBytes = 8 << 10
	// A group with less than one in sparseShare of a leaf's records is too scattered for the processor to fetch it ahead.
	sparseShare = 4
	// refined stands for the limit of the keys that a level's Refine gives, which have none.
	refined = -1
)

// sortLevel sorts two or more words that tie at all earlier levels and are in input order.
func (s *Sorter) sortLevel(words []int64, level int) {
	if level == len(s.levels) {
		s.finishTied(words, s.total)
		return
	}
	switch l := &s.levels[level]; {
	case l.Lossy && s.size < fewBytes:
		s.sortExactly(words, level, nil)
	case l.Field == nil && l.Encode == nil:
		keys := s.newKeyTable(level, 0)
		keys.bounds = s.starts
		keys.trim = s.trim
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
			words[i] = dropped
		}
	case !identical && len(s.repeats.Counts) > 0 && !s.repeats.misordered:
		s.repeats.misordered = !s.identical(words)
	}
}

func (s *Sorter) newKeyTable(level, limit int) keyTable {
	keys := keyTable{level: level, limit: limit}
	if s.levels[level].Reverse {
		keys.flip = ^uint64(0)
	}
	return keys
}

// sortExtracted sorts by keys that are not simply the records.
func (s *Sorter) sortExtracted(words []int64, level, limit int) {
	s.keys = sys.Resized(s.keys, 2*s.count())
	if len(words) < s.count()/sparseShare {
		s.prefetch(words)
	}
	mark, l := len(s.text), &s.levels[level]
	keys := s.newKeyTable(level, limit)
	keys.bounds = s.keys
	keys.shift = 1
	switch {
	case limit == refined && !s.refine(words, l):
		s.sortExactly(words, level, l.Refine)
		return
	case limit == refined:
	case l.Encode != nil:
		s.encode(words, l, limit)
	default:
		s.locate(words, l)
	}
	s.sortKeys(words, &keys, 0)
	s.text = s.text[:mark]
}

// prefetch reads both ends of each record. In this short loop the cache misses overlap, which they cannot while keys are parsed.
func (s *Sorter) prefetch(words []int64) {
	var touched byte
	for _, word := range words {
		i := s.indexOf(word)
		touched ^= s.text[s.starts[i]] ^ s.text[s.starts[i+1]-1]
	}
	runtime.KeepAlive(touched)
}

// adoptText replaces the Sorter's text by one that has more keys at its end, and restores the slack after them.
func (s *Sorter) adoptText(text []byte) { s.text = slices.Grow(text, slack) }

// roomForKeys returns text with the capacity that the keys of some words are likely to need.
func (s *Sorter) roomForKeys(words []int64, limit int) []byte {
	wanted := len(s.text) + len(words)*min(limit, s.size/s.count()+1) + 2*slack
	if wanted <= cap(s.text) {
		return s.text
	}
	return append(sys.Scratch[byte](0, wanted+wanted/8), s.text...)
}

// encode appends each record's key to text.
func (s *Sorter) encode(words []int64, l *order.Level, limit int) {
	text := s.roomForKeys(words, limit)
	records, starts, keys, trim := text[:s.size], s.starts, s.keys, s.trim
	fieldOf, encode, mask := l.Field, l.Encode, int64(1)<<(s.indexBits&63)-1
	for _, word := range words {
		i := word & mask
		field := records[starts[i] : int(starts[i+1])-trim]
		if fieldOf != nil {
			field = fieldOf(field)
		}
		start := len(text)
		text = encode(text, field, limit)
		text = text[:min(len(text), start+limit)]
		keys[2*i] = uint32(start)
		keys[2*i+1] = uint32(len(text))
	}
	s.adoptText(text)
}

// locate notes where each record's field lies, and appends to text those that are not part of it.
func (s *Sorter) locate(words []int64, l *order.Level) {
	text := s.text
	records, starts, keys, trim := text[:s.size], s.starts, s.keys, s.trim
	mask := int64(1)<<(s.indexBits&63) - 1
	for _, word := range words {
		i := word & mask
		field := l.Field(records[starts[i] : int(starts[i+1])-trim])
		start := cap(records) - cap(field)
		if len(field) == 0 || uint(start) >= uint(len(records)) || &records[start] != &field[0] {
			start = len(text)
			text = append(text, field...)
		}
		keys[2*i] = uint32(start)
		keys[2*i+1] = uint32(start + len(field))
	}
	s.adoptText(text)
}

// refine appends each record's refined key to text, and tells whether all have one.
func (s *Sorter) refine(words []int64, l *order.Level) bool {
	text := s.text
	for _, word := range words {
		i, start := s.indexOf(word), len(text)
		var ok bool
		if text, ok = l.Refine(text, l.Of(s.record(word))); !ok {
			return false
		}
		s.keys[2*i] = uint32(start)
		s.keys[2*i+1] = uint32(len(text))
	}
	s.adoptText(text)
	return true
}

// resolveTie sorts words whose keys, of the given length, are equal. It tries the cheapest means first.
func (s *Sorter) resolveTie(words []int64, keys *keyTable, length int) {
	l := &s.levels[keys.level]
	switch cut := l.Encode != nil && length == keys.limit; {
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
