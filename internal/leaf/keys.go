package leaf

import (
	"bytes"
	"iter"
	"math"
	"math/bits"

	"gsort/internal/base/simd"
)

const (
	wordBits = 62 // what simd.NewInt62 sorts
	// loadBits is what a load of eight bytes yields at any bit offset.
	loadBits     = 57
	minIndexBits = wordBits - loadBits
)

// A keyTable locates the keys of one level.
type keyTable struct {
	*simd.Spans
	flip         uint64 // all ones for a reversed level
	level, limit int
	// marksTies is set if records with equal keys are only marked, and left in input order.
	marksTies bool
}

func (s *Sorter) key(keys *keyTable, word int64) []byte { return keys.At(s.indexOf(word)) }

// sortKeys sorts words whose keys, padded with zeros, agree in their first depth bits.
func (s *Sorter) sortKeys(words []int64, keys *keyTable, depth int) {
	for len(words) > 2 {
		differences, shortest, longest := s.load(words, keys, depth)
		shared := bits.LeadingZeros64(differences)
		switch {
		case shared == 64 && shortest == longest && 8*longest <= depth&^7+64:
			s.resolveTie(words, keys, longest)
			return
		case shortest < depth/8:
			s.sortEnded(words, keys, depth)
			return
		case shared == 64:
			depth = 8 * s.commonPrefix(words, keys, depth/8+8, shortest)
		case shared >= 24:
			depth += shared
		default:
			s.sortWords(words)
			for tied := range s.ties(words) {
				s.sortKeys(tied, keys, depth+wordBits-int(s.indexBits))
			}
			return
		}
	}
	a, b := s.key(keys, words[0]), s.key(keys, words[1])
	if c := bytes.Compare(a, b); c == 0 {
		s.resolveTie(words, keys, len(a))
	} else if c > 0 == (keys.flip == 0) {
		words[0], words[1] = words[1], words[0]
	}
}

// load puts into each word its key's bits from depth on. It returns where the
// eight bytes loaded differ between any two keys, and the range of the keys' lengths.
func (s *Sorter) load(words []int64, keys *keyTable, depth int) (differences uint64, shortest, longest int) {
	at := depth >> 3
	// Each index has its bounds. No key ends more than 16 bytes before at,
	// since sortEnded takes those out, and text has slack after the last.
	l := simd.Load{Text: &keys.Text[:at+1][at], Bounds: &keys.Bounds[0], Shift: keys.Shift, Before: at + keys.Trim,
		Flip: keys.flip, Skip: uint(depth) & 7, IndexMask: s.indexMask()}
	differences, shortest, longest = l.Into(words)
	return differences, shortest + at, longest + at
}

// commonPrefix extends a prefix that all keys share, up to most bytes.
func (s *Sorter) commonPrefix(words []int64, keys *keyTable, known, most int) int {
	first := s.key(keys, words[0])
	for _, word := range words[1:] {
		if most <= known {
			break
		}
		if key := s.key(keys, word); !bytes.Equal(first[known:most], key[known:most]) {
			for most = known; first[most] == key[most]; {
				most++
			}
		}
	}
	return max(known, most)
}

// sortEnded sorts keys of which some have ended before depth. They tied with
// the others' zero bytes, so their lengths decide.
func (s *Sorter) sortEnded(words []int64, keys *keyTable, depth int) {
	rank := func(word int64) int { return min(len(s.key(keys, word)), depth/8) }
	for i, word := range words {
		words[i] = int64(uint32(rank(word))^uint32(keys.flip))<<s.indexBits | int64(s.indexOf(word))
	}
	s.sortWords(words)
	for tied := range s.ties(words) {
		if length := rank(tied[0]); length < depth/8 {
			s.resolveTie(tied, keys, length)
		} else {
			s.sortKeys(tied, keys, depth)
		}
	}
}

func (s *Sorter) sortWords(words []int64) {
	if len(words) <= 4 {
		last := len(words) - 1
		a, b, c, d := words[0], words[1], int64(math.MaxInt64), int64(math.MaxInt64)
		if last >= 2 {
			c = words[2]
		}
		if last == 3 {
			d = words[3]
		}
		a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
		a, b, c, d = min(a, c), min(b, d), max(a, c), max(b, d)
		copy(words, []int64{a, min(b, c), max(b, c), d})
		return
	}
	s.integers.Sort(words)
}

// ties yields each stretch of two or more words that differ only in their indexes. The stretch may be changed meanwhile.
func (s *Sorter) ties(words []int64) iter.Seq[[]int64] {
	const block = 64
	return func(yield func([]int64) bool) {
		limit := int64(1) << (s.indexBits & 63)
		for base := 0; base < len(words)-1; {
			next, tied := base+block, simd.Ties(words[base:], limit)
			for tied != 0 {
				start := base + bits.TrailingZeros64(tied)
				tied += tied & -tied // which clears the stretch, and sets the bit of its last word
				end := base + bits.TrailingZeros64(tied) + 1
				tied &= tied - 1
				if end > base+block {
					for end < len(words) && words[end]^words[start] < limit {
						end++
					}
					next = end
				}
				if !yield(words[start:end]) {
					return
				}
			}
			base = next
		}
	}
}
