package locale

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"
)

// A weightTable concatenates the primary weights of a text's elements, as
// strxfrm's first level does, without calling it for each text.
type weightTable struct {
	collator *Collator
	utf8     bool

	// simple has, for a byte that is a character of at most one common weight,
	// the weight's code and, above it, its length. Other bytes have hard.
	simple [256]uint16
	// common are the weights that get one-byte codes, in order.
	common []string

	// contractions maps a character to those that start with it, longest first.
	contractions      map[string][]contraction
	leads, continuing [256]bool // first bytes of their first and their second characters

	// pages caches codes by code point: up to seven bytes, and above them the length plus one.
	pages [utf8.MaxRune>>8 + 1]atomic.Pointer[[256]atomic.Uint64]
	long  sync.Map // rune → []byte, for longer codes
}

const hard = 0xffff

type contraction struct{ text, code []byte }

func newWeightTable(c *Collator) *weightTable {
	if !c.isGlibc {
		return nil
	}
	codeset := c.text(glibcCollatedCodeset, c.handle)
	t := &weightTable{collator: c, utf8: codeset == "UTF-8", contractions: map[string][]contraction{}}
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
		if weights[b] = t.collator.firstLevel([]byte{byte(b)}); len(weights[b]) > 0 {
			t.common = append(t.common, string(weights[b][:weightSize(weights[b])]))
		}
	}
	slices.Sort(t.common)
	t.common = slices.Compact(t.common)
	t.common = t.common[:min(len(t.common), 126)]
	for b := range t.simple {
		t.simple[b] = hard
		if b > 0 && b < count {
			if code := t.encode(weights[b]); len(code) <= 1 {
				t.simple[b] = uint16(len(code))<<8 | uint16(append(code, 0)[0])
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
		t.leads[text[0]], t.continuing[text[size]] = true, true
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

func (t *weightTable) appendKey(dst, text []byte, limit int) []byte {
	end := len(dst) + limit
	for len(text) > 0 && len(dst) < end {
		span := min(len(text), end-len(dst))
		dst = slices.Grow(dst, span+8)
		read, written := t.weighSimple(dst[len(dst):len(dst)+span], text, span)
		dst, text = dst[:len(dst)+written], text[read:]
		if read < span {
			if text[0] == 0 {
				break // what precedes a NUL decides first
			}
			dst, read = t.appendElement(dst, text)
			text = text[read:]
		}
	}
	return dst
}

// weighSimple weighs up to span bytes, and stops at one that needs appendElement.
func (t *weightTable) weighSimple(dst, text []byte, span int) (read, written int) {
	for i, b := range text[:span] {
		entry := t.simple[b]
		if entry == hard || i+1 < len(text) && t.continuing[text[i+1]] && t.leads[b] {
			return i, written
		}
		dst[written] = byte(entry)
		written += int(entry >> 8)
	}
	return span, written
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
		return binary.LittleEndian.AppendUint64(dst, packed)[:len(dst)+int(packed>>56)-1], size
	}
	if code, ok := t.long.Load(r); ok {
		return append(dst, code.([]byte)...), size
	}
	code := t.weigh(text[:size])
	if len(code) < 8 {
		packed := [8]byte{7: byte(len(code) + 1)}
		copy(packed[:], code)
		slot.Store(binary.LittleEndian.Uint64(packed[:]))
	} else {
		t.long.Store(r, code)
	}
	return append(dst, code...), size
}
