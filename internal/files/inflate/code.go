package inflate

import "math/bits"

// A word is a Huffman code's word and its meaning. The zero value is a word that the code lacks.
//
//	bits   31 … 16   15 … 12   11 … 8           7 … 0
//	       value     kind      its own length   its length with the extra bits that are added to the value
type word uint32

// The kinds of word. In the code for a block's lengths, a match repeats the length before it. Only that code has zeros.
const (
	literal word = 1 << (12 + iota)
	match
	endOfBlock
	zeros
)

func meaning(kind word, value, extraBits int) word { return word(value)<<16 | kind | word(extraBits) }

func (w word) size() uint    { return uint(w & 63) }
func (w word) literal() byte { return byte(w >> 16) }

// number returns the value with the extra bits, given the input from the word's start on.
func (w word) number(input uint64) int {
	return int(w>>16) + int(input&(1<<w.size()-1)>>(w>>8&15))
}

const (
	// The symbols are the 256 literals, the block's end, and the lengths of matches.
	firstLength, symbolCount = 257, 286
	distanceCount            = 30
	shortestMatch            = 3
	longestMatch             = 258
)

func symbolMeaning(symbol int) word {
	switch {
	case symbol < firstLength-1:
		return meaning(literal, symbol, 0)
	case symbol < firstLength:
		return endOfBlock
	case symbol < symbolCount-1:
		return rangeMeaning(symbol-firstLength, 4, shortestMatch)
	case symbol < symbolCount:
		return meaning(match, longestMatch, 0)
	}
	return 0
}

func distanceMeaning(symbol int) word {
	if symbol >= distanceCount {
		return 0
	}
	return rangeMeaning(symbol, 2, 1)
}

// rangeMeaning is for the lengths and the distances. Their symbols come in groups, and from the third on, each group has a further extra bit.
func rangeMeaning(index, group, least int) word {
	extraBits := max(index/group-1, 0)
	return meaning(match, least+(index-extraBits*group)<<extraBits, extraBits)
}

func lengthMeaning(symbol int) word {
	switch symbol {
	case 16:
		return meaning(match, 3, 2)
	case 17:
		return meaning(zeros, 3, 3)
	case 18:
		return meaning(zeros, 11, 7)
	}
	return meaning(literal, symbol, 0)
}

const (
	// A table for the words of up to shortBits fits the first cache, and longer words are rare by their nature.
	shortBits, longestBits = 11, 15
	// mostWords is the size of the fixed code, which has two words without a meaning.
	mostWords = symbolCount + 2
)

// A code is a canonical Huffman code: its words count upwards, by length and then by symbol.
type code struct {
	// short has the word with which each pattern of bits starts, or zero if that word is longer.
	short [1 << shortBits]word
	// words are in their own order, and counts tells how many have each length.
	words  [mostWords]word
	counts [longestBits + 1]int
}

// build tells whether the lengths, one for each symbol, make a code.
func (c *code) build(lengths []byte, meaningOf func(symbol int) word) bool {
	clear(c.counts[:])
	for _, length := range lengths {
		c.counts[length]++
	}
	var next [longestBits + 1]int
	total, unused := 0, 1
	for length := 1; length <= longestBits; length++ {
		next[length] = total
		total += c.counts[length]
		unused = 2*unused - c.counts[length]
	}
	// A block with no matches, or with one distance, has a code that leaves patterns unused.
	if unused != 0 && total != 0 && (total != 1 || c.counts[1] != 1) {
		return false
	}
	for symbol, length := range lengths {
		if length > 0 {
			c.words[next[length]] = meaningOf(symbol) + word(length)<<8 + word(length)
			next[length]++
		}
	}
	c.fillShort()
	return true
}

// fillShort doubles the table for each length, and then adds that length's words. The input has their bits in reverse.
func (c *code) fillShort() {
	words, pattern := c.words[:], uint16(0)
	c.short[0] = 0
	for length := 1; length <= shortBits; length++ {
		half := 1 << (length - 1)
		copy(c.short[half:], c.short[:half])
		for _, w := range words[:c.counts[length]] {
			c.short[bits.Reverse16(pattern)>>(16-length)] = w
			pattern++
		}
		words = words[c.counts[length]:]
		pattern <<= 1
	}
}

// findShort returns the word with which the input starts, or zero if that is a long one.
func (c *code) findShort(input uint64) word { return c.short[input%(1<<shortBits)] }

// find returns the word with which the input starts.
func (c *code) find(input uint64) word {
	if w := c.findShort(input); w != 0 {
		return w
	}
	return c.search(input)
}

func (c *code) search(input uint64) word {
	// beyond is how far the pattern so far lies behind the words that are shorter.
	shorter, beyond := 0, 0
	for _, count := range c.counts[1:] {
		beyond = 2*beyond + int(input&1)
		if beyond < count {
			return c.words[shorter+beyond]
		}
		shorter += count
		beyond -= count
		input >>= 1
	}
	return 0
}
