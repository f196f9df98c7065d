package leaf

import (
	"math"
	"runtime"
	"slices"

	"gsort/internal/base/simd"
	"gsort/internal/base/sys"
	"gsort/internal/keys/hint"
	"gsort/order"
)

// A keyStore has a place for the key of each record. That lies either in a text of its own, or within the record. The two share their bounds.
type keyStore struct{ made, located simd.Spans }

func (k *keyStore) prepare(records *simd.Records) {
	k.made.Bounds = sys.Resized(k.made.Bounds, 2*records.Len())
	k.made.Shift = 1
	k.located = simd.Spans{Text: records.Text, Bounds: k.made.Bounds, Shift: 1}
}

// A group with less than one in sparseShare of a leaf's records is too scattered for the processor to fetch it ahead.
const sparseShare = 4

// makeKeys returns where the words' keys of a level lie.
func (s *Sorter) makeKeys(store *keyStore, words []int64, level, limit int) *simd.Spans {
	l := &s.levels[level]
	if l.Field == nil && l.Encode == nil {
		return &s.whole
	}
	store.prepare(&s.records)
	if len(words) < s.records.Len()/sparseShare {
		s.prefetch(words)
	}
	if l.Encode == nil && s.locate(&store.located, words, l) {
		return &store.located
	}
	s.makeRoom(&store.made, len(words)*min(limit, len(s.records.Text)/s.records.Len()+1))
	switch bulk := s.bulk[level]; {
	case bulk != nil && l.Field == nil:
		s.encodeInBulk(&store.made, &s.whole, words, bulk, l, limit)
	case bulk != nil && s.locate(&store.located, words, l):
		s.encodeInBulk(&store.made, &store.located, words, bulk, l, limit)
	default:
		s.encode(&store.made, words, l, limit)
	}
	return &store.made
}

// prefetch reads both ends of each record. In this short loop the cache misses overlap, which they cannot while keys are parsed.
func (s *Sorter) prefetch(words []int64) {
	var touched byte
	text, starts := s.records.Text, s.records.Starts
	for _, word := range words {
		i := s.indexOf(word)
		touched ^= text[starts[i]] ^ text[starts[i+1]-1]
	}
	runtime.KeepAlive(touched)
}

// makeRoom gives keys the capacity for so many more bytes, on large pages.
func (s *Sorter) makeRoom(keys *simd.Spans, more int) {
	if wanted := len(keys.Text) + more + 2*slack; wanted > cap(keys.Text) {
		keys.Text = append(sys.Scratch[byte](0, wanted+wanted/8), keys.Text...)
	}
}

// locate notes where each record's field lies, and tells whether all are parts of their records.
func (s *Sorter) locate(fields *simd.Spans, words []int64, l *order.Level) bool {
	text, starts, trim := s.records.Text, s.records.Starts, s.trim
	bounds, mask, fieldOf := fields.Bounds, int64(s.indexMask()), l.Field
	for _, word := range words {
		i := word & mask
		field := fieldOf(text[starts[i] : int(starts[i+1])-trim])
		start := cap(text) - cap(field)
		if len(field) == 0 {
			start = 0
		} else if uint(start) >= uint(len(text)) || &text[start] != &field[0] {
			return false
		}
		bounds[2*i] = uint32(start)
		bounds[2*i+1] = uint32(start + len(field))
	}
	return true
}

// encode appends each record's key to keys. A field that is its own key is appended whole.
func (s *Sorter) encode(keys *simd.Spans, words []int64, l *order.Level, limit int) {
	records, starts, trim := s.records.Text, s.records.Starts, s.trim
	text, bounds, mask := keys.Text, keys.Bounds, int64(s.indexMask())
	fieldOf, encode := l.Field, l.Encode
	if encode == nil {
		encode = func(dst, field []byte, _ int) []byte { return append(dst, field...) }
		limit = math.MaxInt32
	}
	for _, word := range words {
		i := word & mask
		field := records[starts[i] : int(starts[i+1])-trim]
		if fieldOf != nil {
			field = fieldOf(field)
		}
		start := len(text)
		text = encode(text, field, limit)
		text = text[:start+min(len(text)-start, limit)]
		bounds[2*i] = uint32(start)
		bounds[2*i+1] = uint32(len(text))
	}
	keys.Text = slices.Grow(text, slack)
}

// encodeInBulk is encode for a level that can make its usual keys many at a time.
func (s *Sorter) encodeInBulk(keys, fields *simd.Spans, words []int64, bulk hint.Bulk, l *order.Level, limit int) {
	// A call costs as much as a few keys. Where it makes fewer than worthCall, the next unusualStretch are not tried.
	const worthCall, unusualStretch = 4, 32
	for len(words) > 0 {
		done, unusual := bulk(keys, fields, words, s.indexMask(), limit), 1
		if done < worthCall {
			unusual = unusualStretch
		}
		end := min(done+unusual, len(words))
		s.encode(keys, words[done:end], l, limit)
		words = words[end:]
	}
}

// refine appends each record's refined key to the later keys, and tells whether all have one.
func (s *Sorter) refine(words []int64, l *order.Level) bool {
	s.later.prepare(&s.records)
	keys := &s.later.made
	text := keys.Text
	for _, word := range words {
		i, start := s.indexOf(word), len(text)
		var ok bool
		if text, ok = l.Refine(text, l.Of(s.record(word))); !ok {
			return false
		}
		keys.Bounds[2*i] = uint32(start)
		keys.Bounds[2*i+1] = uint32(len(text))
	}
	keys.Text = slices.Grow(text, slack)
	return true
}
