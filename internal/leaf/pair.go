package leaf

import (
	"bytes"
	"math/bits"
	"slices"

	"gsort/internal/base/simd"
)

// Two leaves are merged while the keys that sorted them are still at hand, so the merge parses nothing. It
// merges their words, and the records go straight from the input to their places in the merged run.
//
// The leaves and the merge go by the first key. Records that tie in it are only marked (=), and stay in input order.
// Each such group is finished once, after the merge, so no later key is parsed twice either:
//
//	leaves    a  b =b  d  │  b  c =c
//	merged    a  b =b =b  c =c  d

// tiesBefore marks a word whose key equals that of the word before it. No key bit lies that high.
const tiesBefore = 1 << wordBits

func markTied(words []int64) {
	for i := range words {
		words[i] |= tiesBefore
	}
}

// sortAndMerge sorts the words of the records before the offset cut, then the others, and merges the two.
func (s *Sorter) sortAndMerge(cut int) {
	middle, _ := slices.BinarySearchFunc(s.words, cut, func(word int64, cut int) int { return int(s.records.Starts[word]) - cut })
	keys := s.firstKeys()
	keys.marksTies = true
	for _, words := range [][]int64{s.words[:middle], s.words[middle:]} {
		if len(words) > 1 {
			s.sortKeys(words, &keys, 0)
		}
	}
	if middle > 0 && middle < len(s.words) {
		s.mergeWords(middle, &keys)
	}
	keys.marksTies = false
	s.resolveMarked(&keys)
}

// A side is what is left of a leaf in a merge. The heads of its next words are loaded a few at a time, so that their cache misses overlap.
type side struct {
	words  []int64
	heads  []simd.Head
	loaded [128]simd.Head
}

func (d *side) skip(words int) {
	d.words = d.words[words:]
	d.heads = d.heads[min(words, len(d.heads)):]
}

// refill loads heads from the byte at depth on, if none are left.
func (d *side) refill(keys *keyTable, depth int, indexMask uint64) {
	if len(d.heads) == 0 {
		d.heads = d.loaded[:min(len(d.loaded), len(d.words))]
		keys.Heads(d.heads, d.words, indexMask, depth, keys.flip)
	}
}

// mergeWords merges the words before middle with those from there on. Ties go to the former.
func (s *Sorter) mergeWords(middle int, keys *keyTable) {
	depth, merged := s.sharedByAll(middle, keys), s.words
	a, b := &s.sides[0], &s.sides[1]
	a.words = s.integers.Borrow(middle)
	copy(a.words, s.words)
	b.words = s.words[middle:]
	a.heads, b.heads = nil, nil
	for len(a.words) > 0 && len(b.words) > 0 {
		a.refill(keys, depth, s.indexMask())
		b.refill(keys, depth, s.indexMask())
		merged = merged[mergeByHeads(merged, a, b):]
		if len(a.heads) == 0 || len(b.heads) == 0 {
			continue
		}
		comparison := bytes.Compare(s.key(keys, a.words[0]), s.key(keys, b.words[0]))
		if keys.flip != 0 {
			comparison = -comparison
		}
		if comparison == 0 {
			b.words[0] |= tiesBefore
		}
		if comparison <= 0 {
			merged = a.moveGroup(merged)
		}
		if comparison >= 0 {
			merged = b.moveGroup(merged)
		}
	}
	copy(merged, a.words) // what is left of b is in its place
}

// mergeByHeads merges until two heads are equal, or a side has none left. It returns how many words that was.
func mergeByHeads(merged []int64, a, b *side) int {
	aHeads, bHeads := a.heads, b.heads
	aWords, bWords := a.words[:len(aHeads)], b.words[:len(bHeads)]
	i, j := 0, 0
	for uint(i) < uint(len(aHeads)) && uint(j) < uint(len(bHeads)) {
		x, y := aHeads[i], bHeads[j]
		if x.High^y.High|(x.Low^y.Low) == 0 {
			break
		}
		// This is arithmetic, as a branch would be mispredicted half of the time.
		_, takeB := bits.Sub64(y.Low, x.Low, 0)
		_, takeB = bits.Sub64(y.High, x.High, takeB)
		merged[i+j] = aWords[i] ^ (aWords[i]^bWords[j])&-int64(takeB)
		i += 1 - int(takeB)
		j += int(takeB)
	}
	a.skip(i)
	b.skip(j)
	return i + j
}

// moveGroup moves the next word, and those that tie with it, to the start of merged. It returns the rest of merged.
func (d *side) moveGroup(merged []int64) []int64 {
	size := endOfTies(d.words, 0)
	copy(merged, d.words[:size])
	d.skip(size)
	return merged[size:]
}

// sharedByAll returns how many bytes the keys of two sorted leaves all start with.
func (s *Sorter) sharedByAll(middle int, keys *keyTable) int {
	ends := []int64{s.words[0], s.words[middle-1], s.words[middle], s.words[len(s.words)-1]}
	shortest := len(s.key(keys, ends[0]))
	for _, word := range ends {
		shortest = min(shortest, len(s.key(keys, word)))
	}
	return s.commonPrefix(ends, keys, 0, shortest)
}

// endOfTies returns where the group ends that starts with the word at start.
func endOfTies(words []int64, start int) int {
	end := start + 1
	for end < len(words) && words[end]&tiesBefore != 0 {
		end++
	}
	return end
}

// resolveMarked finishes the groups that tie in their first keys.
func (s *Sorter) resolveMarked(keys *keyTable) {
	words := s.words
	for at := 1; at < len(words); at++ {
		if words[at]&tiesBefore != 0 {
			group := words[at-1 : endOfTies(words, at)]
			at += len(group) - 1
			s.resolveTie(group, keys, len(s.key(keys, group[0])))
		}
	}
}
