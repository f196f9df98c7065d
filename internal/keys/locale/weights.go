package locale

import (
	"bytes"
	"math/bits"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf16"
	"unicode/utf8"

	"gsort/internal/base/simd"
)

// A weightTable concatenates the primary weights of a text's elements, as
// strxfrm's first level does, without calling it for each text.
type weightTable struct {
	collator *Collator
	utf8     bool

	// simple has the code of each byte that is a character of at most one common weight.
	// It stops at any other, and at one that may continue a contraction.
	simple simd.Table
	pairs  *pairTable
	// common are the weights that get one-byte codes, in order.
	common []string

	// contractions maps a character to those that start with it, longest first.
	contractions      map[string][]contraction
	leads, continuing [256]bool       // first bytes of their first and their second characters
	seconds           map[string]bool // their second characters

	// pages caches codes by code point, packed as in a pairTable.
	pages [utf8.MaxRune>>8 + 1]atomic.Pointer[[256]atomic.Uint64]
	long  sync.Map // rune → []byte, for longer codes
}

// mostCommon is as many weights as have even codes between simd.Drop and simd.Stop.
const mostCommon = 126

type contraction struct{ text, code []byte }

func newWeightTable(c *Collator) *weightTable {
	if !c.isGlibc {
		return nil
	}
	codeset := c.text(glibcCollatedCodeset, c.handle)
	t := &weightTable{collator: c, utf8: codeset == "UTF-8", contractions: map[string][]contraction{}, seconds: map[string]bool{}}
	t.pairs = newPairTable(t.utf8)
	for _, wide := range []string{"EUC", "GB", "BIG5", "SHIFT", "WINDOWS-31J", "CP949", "JOHAB", "TCVN"} {
		if strings.HasPrefix(codeset, wide) {
			return nil
		}
	}
	t.weighBytes()
	if !c.sequences(t.addContractions) || !t.agreesWithLibrary() {
		return nil
	}
	return t
}

func (t *weightTable) weighBytes() {
	count := 256
	if t.utf8 {
		count = utf8.RuneSelf
	}
	weights := make([][]byte, count)
	for b := 1; b < count; b++ {
		weights[b] = t.collator.firstLevel([]byte{byte(b)})
		if len(weights[b]) > 0 {
			t.common = append(t.common, string(weights[b][:weightSize(weights[b])]))
		}
	}
	slices.Sort(t.common)
	t.common = slices.Compact(t.common)
	t.common = t.common[:min(len(t.common), mostCommon)]
	for b := range t.simple {
		t.simple[b] = simd.Stop
		if b > 0 && b < count {
			if code := t.encode(weights[b]); len(code) <= 1 {
				t.simple[b] = append(code, simd.Drop)[0]
			}
		}
	}
}

// weightSize is the length of the first weight; glibc writes them like UTF-8.
func weightSize(weights []byte) int {
	return min(len(weights), max(1, bits.LeadingZeros8(^weights[0])))
}

// encode shortens weights and keeps their order. Common weights get the even
// bytes; any other is the odd byte between its neighbours and then itself.
func (t *weightTable) encode(weights []byte) (code []byte) {
	for len(weights) > 0 {
		weight := weights[:weightSize(weights)]
		if rank, common := slices.BinarySearch(t.common, string(weight)); common {
			code = append(code, byte(2*rank+2))
		} else {
			code = append(append(code, byte(2*rank+1)), weight...)
		}
		weights = weights[len(weight):]
	}
	return code
}

func (t *weightTable) weigh(text []byte) []byte { return t.encode(t.collator.firstLevel(text)) }

func (t *weightTable) firstChar(text []byte) (r rune, size int) {
	if t.utf8 {
		return utf8.DecodeRune(text)
	}
	return rune(text[0]), 1
}

func (t *weightTable) addContractions(first, last []byte) {
	_, size := t.firstChar(first)
	end := len(first) - 1
	for b := int(first[end]); size < len(first) && b <= int(last[end]); b++ {
		text := append(first[:end:end], byte(b))
		t.leads[text[0]] = true
		t.continuing[text[size]] = true
		_, secondSize := t.firstChar(text[size:])
		t.seconds[string(text[size:size+secondSize])] = true
		t.simple[text[size]] = simd.Stop
		list := append(t.contractions[string(text[:size])], contraction{text, t.weigh(text)})
		slices.SortStableFunc(list, func(a, b contraction) int { return len(b.text) - len(a.text) })
		t.contractions[string(text[:size])] = list
	}
}

// agreesWithLibrary probes the table with every byte, with wide characters and with each contraction.
func (t *weightTable) agreesWithLibrary() bool {
	probe := []byte("aéßяω中한ก")
	for b := 1; b < 256; b++ {
		probe = append(probe, byte(b))
	}
	for _, list := range t.contractions {
		for _, c := range list {
			probe = append(append(probe, c.text...), '1')
		}
	}
	want := t.weigh(probe)
	return bytes.Equal(t.appendKey(nil, probe, len(want)+1), want)
}

// vectorWorthy is the length from which a text is first tried with vector instructions.
const vectorWorthy = 20

// appendKey takes the fastest of four ways for each stretch: for plain bytes, for alphabets, for East Asian scripts, and for anything.
func (t *weightTable) appendKey(dst, text []byte, limit int) []byte {
	end := len(dst) + limit
	for len(text) > 0 && len(dst) < end && text[0] != 0 { // what precedes a NUL decides first
		var read int
		if len(text) >= vectorWorthy && t.simple[text[0]] != simd.Stop {
			dst, read = t.appendSimple(dst, text, max(end-len(dst)+1, simd.Group))
			text = text[read:]
			if len(text) == 0 || len(dst) >= end {
				break
			}
		}
		if text[0] < firstLead+leadCount || !t.utf8 {
			dst, read = t.appendSomePairs(dst, text, max(end-len(dst)+4, simd.Group))
			text = text[read:]
		}
		if t.utf8 && len(text) > 0 && text[0] >= firstLead+leadCount {
			dst, read = t.appendTriples(dst, text, end)
			text = text[read:]
		}
		if len(text) > 0 && text[0] != 0 && len(dst) < end {
			dst, read = t.appendElement(dst, text)
			text = text[read:]
		}
	}
	return dst
}

// appendSimple weighs up to most simple bytes. It leaves the last if more follows, as they may be a contraction.
func (t *weightTable) appendSimple(dst, text []byte, most int) (_ []byte, read int) {
	dst, read = t.simple.Append(dst, text[:min(len(text), most)])
	if read == len(text) {
		return dst, read
	}
	read--
	if t.simple[text[read]] != simd.Drop {
		dst = dst[:len(dst)-1]
	}
	return dst, read
}

// appendSomePairs is appendPairs for up to most bytes.
func (t *weightTable) appendSomePairs(dst, text []byte, most int) (_ []byte, read int) {
	if len(text) <= most {
		return t.appendPairs(dst, text)
	}
	dst, read = t.appendPairs(dst, text[:most])
	if read == most {
		return t.backUp(dst, text[:most])
	}
	return dst, read
}

// appendTriples weighs characters of three bytes that have been weighed before and start no contraction, until dst is end bytes long.
func (t *weightTable) appendTriples(dst, text []byte, end int) (_ []byte, read int) {
	const size, marks, validMarks = 3, 0xf0c0c0, 0xe08080
	for ; read+size <= len(text) && len(dst) < end; read += size {
		char := text[read : read+size]
		bits := uint32(char[0])<<16 | uint32(char[1])<<8 | uint32(char[2])
		r := rune(bits>>4&0xf000 | bits>>2&0xfc0 | bits&0x3f)
		if bits&marks != validMarks || r < 0x800 || utf16.IsSurrogate(r) {
			break
		}
		if t.leads[char[0]] && read+size < len(text) && t.continuing[text[read+size]] {
			break
		}
		page := t.pages[r>>8].Load()
		if page == nil || page[r&0xff].Load() == 0 {
			break
		}
		dst = appendPacked(dst, page[r&0xff].Load())
	}
	return dst, read
}

// appendElement weighs the contraction, character or invalid byte that text starts with.
func (t *weightTable) appendElement(dst, text []byte) (_ []byte, size int) {
	r, size := t.firstChar(text)
	if size < len(text) && t.continuing[text[size]] && t.leads[text[0]] {
		for _, c := range t.contractions[string(text[:size])] {
			if bytes.HasPrefix(text, c.text) {
				return append(dst, c.code...), len(c.text)
			}
		}
	}
	if r == utf8.RuneError && size == 1 {
		r = 0xd800 + rune(text[0]) // a surrogate, which no valid text decodes to
	}
	page := &t.pages[r>>8]
	if page.Load() == nil {
		page.CompareAndSwap(nil, new([256]atomic.Uint64))
	}
	slot := &page.Load()[r&0xff]
	if packed := slot.Load(); packed != 0 {
		return appendPacked(dst, packed), size
	}
	if code, ok := t.long.Load(r); ok {
		return append(dst, code.([]byte)...), size
	}
	code := t.weigh(text[:size])
	if len(code) <= longestCode {
		slot.Store(pack(code))
	} else {
		t.long.Store(r, code)
	}
	return append(dst, code...), size
}
