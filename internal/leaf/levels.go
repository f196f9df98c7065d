package leaf

import (
	"bytes"
	"slices"

	"gsort/order"
)

const (
	// Only so much of each key is encoded at first. Keys that tie for that long are encoded
	// again, up to order.MaxKey, and if they are many, the next leaf starts with more.
	leastKeyLimit, greatestKeyLimit = 16, 256
	// Under fewBytes, a locale's weight table costs more to build than it saves.
	fewBytes = 8 << 10
)

// sortLevel sorts two or more words that tie at all earlier levels and are in input order.
func (s *Sorter) sortLevel(words []int64, level, limit int) {
	if level == len(s.levels) {
		for i := 1; s.unique && i < len(words); i++ {
			words[i] = dropped
		}
		return
	}
	l := &s.levels[level]
	keys := keyTable{level: level, limit: limit}
	if l.Reverse {
		keys.flip = ^uint64(0)
	}
	switch {
	case l.Lossy && s.size < fewBytes:
		s.sortExactly(words, level)
	case l.Field == nil && l.Encode == nil:
		keys.bounds, keys.trim = s.starts, s.trim
		s.sortKeys(words, &keys, 0)
	default:
		mark := len(s.text)
		s.extract(words, l, limit)
		keys.bounds, keys.shift = s.keys, 1
		s.sortKeys(words, &keys, 0)
		s.text = s.text[:mark]
	}
}

// extract notes where each record's key lies, and appends to text those that are not part of it.
func (s *Sorter) extract(words []int64, l *order.Level, limit int) {
	s.keys = resized(s.keys, 2*len(s.words))
	text, records := s.text, s.text[:s.size]
	for _, word := range words {
		i := s.indexOf(word)
		field := l.Of(records[s.starts[i] : int(s.starts[i+1])-s.trim])
		start, end := len(text), 0
		switch at := cap(records) - cap(field); {
		case l.Encode != nil:
			text = l.Encode(text, field, limit)
			text = text[:min(len(text), start+limit)]
			end = len(text)
		case len(field) > 0 && uint(at) < uint(len(records)) && &records[at] == &field[0]:
			start, end = at, at+len(field)
		default:
			text = append(text, field...)
			end = len(text)
		}
		s.keys[2*i], s.keys[2*i+1] = uint32(start), uint32(end)
	}
	s.text = slices.Grow(text, slack)
}

// settle goes on with words whose keys, of the given length, are equal.
func (s *Sorter) settle(words []int64, keys *keyTable, length int) {
	l := &s.levels[keys.level]
	switch cut := l.Encode != nil && length == keys.limit; {
	case !cut && !l.Lossy:
		s.sortLevel(words, keys.level+1, s.keyLimit)
	case s.identical(words):
		s.sortLevel(words, len(s.levels), 0)
	case cut && keys.limit < order.MaxKey:
		s.encodedAgain += len(words)
		s.sortLevel(words, keys.level, order.MaxKey)
	default:
		s.sortExactly(words, keys.level)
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

type rival struct {
	field []byte
	index int
}

// sortExactly sorts by a level's comparison. That may be costly, so it sees each distinct field once.
func (s *Sorter) sortExactly(words []int64, level int) {
	l := &s.levels[level]
	rivals, classes := s.rivals[:0], s.classes[:0]
	for _, word := range words {
		rivals = append(rivals, rival{l.Of(s.record(word)), s.indexOf(word)})
	}
	slices.SortFunc(rivals, func(a, b rival) int { return bytes.Compare(a.field, b.field) })
	for start, i := 0, 1; i <= len(rivals); i++ {
		if i == len(rivals) || !bytes.Equal(rivals[i].field, rivals[start].field) {
			classes, start = append(classes, rivals[start:i]), i
		}
	}
	ties := false // a sort cannot place two equal classes without comparing some equal pair
	slices.SortFunc(classes, func(a, b []rival) int {
		c := l.Compare(a[0].field, b[0].field)
		ties = ties || c == 0
		return c
	})
	if l.Reverse {
		slices.Reverse(classes)
	}
	ranked, rank := words[:0], 0
	for i, class := range classes {
		if i > 0 && (!ties || l.Compare(classes[i-1][0].field, class[0].field) != 0) {
			rank++
		}
		for _, r := range class {
			ranked = append(ranked, int64(rank)<<s.indexBits|int64(r.index))
		}
	}
	s.rivals, s.classes = rivals, classes
	s.sortWords(words)
	for tied := range s.ties(words) {
		s.sortLevel(tied, level+1, s.keyLimit)
	}
}
