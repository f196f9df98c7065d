package leaf

import (
	"bytes"
	"slices"

	"gsort/order"
)

// A field is the part of a record that a level looks at.
type field struct {
	text  []byte
	index int
	// refined, in the first of identical fields, is its refined key if it has one.
	refined []byte
}

// sortExactly sorts by a level's comparison. That may be costly, so it sees each distinct field once,
// and none that refine, if that is set, has keys for.
func (s *Sorter) sortExactly(words []int64, level int, refine func(dst, field []byte) ([]byte, bool)) {
	l := &s.levels[level]
	classes := s.classify(words, l)
	s.refinedKeys = s.refinedKeys[:0]
	for i := 0; refine != nil && i < len(classes); i++ {
		if keys, ok := refine(s.refinedKeys, classes[i][0].text); ok {
			classes[i][0].refined = keys[len(s.refinedKeys):]
			s.refinedKeys = keys
		}
	}
	compare := func(a, b []field) int {
		if a[0].refined != nil && b[0].refined != nil {
			return bytes.Compare(a[0].refined, b[0].refined)
		}
		return l.Compare(a[0].text, b[0].text)
	}
	ties := false // a sort cannot place two equal classes without comparing some equal pair
	slices.SortFunc(classes, func(a, b []field) int {
		c := compare(a, b)
		ties = ties || c == 0
		return c
	})
	if l.Reverse {
		slices.Reverse(classes)
	}
	ranked, rank := words[:0], 0
	for i, class := range classes {
		if i > 0 && (!ties || compare(classes[i-1], class) != 0) {
			rank++
		}
		for _, f := range class {
			ranked = append(ranked, int64(rank)<<s.indexBits|int64(f.index))
		}
	}
	s.sortWords(words)
	for tied := range s.ties(words) {
		s.sortLevel(tied, level+1)
	}
}

// classify returns the words' fields, with identical ones together.
func (s *Sorter) classify(words []int64, l *order.Level) [][]field {
	s.fields = s.fields[:0]
	for _, word := range words {
		s.fields = append(s.fields, field{text: l.Of(s.record(word)), index: s.indexOf(word)})
	}
	slices.SortFunc(s.fields, func(a, b field) int { return bytes.Compare(a.text, b.text) })
	s.classes = s.classes[:0]
	start := 0
	for i := 1; i <= len(s.fields); i++ {
		if i == len(s.fields) || !bytes.Equal(s.fields[i].text, s.fields[start].text) {
			s.classes = append(s.classes, s.fields[start:i])
			start = i
		}
	}
	return s.classes
}
