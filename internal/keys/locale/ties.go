package locale

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
	"slices"
	"unicode/utf8"

	"gsort/internal/base/simd"
)

// A tieTable orders plain texts that tie at the first level as strcoll does, by their later levels.
//
// A byte is plain if it is a character with at most one weight at each of the first
// three levels, the usual one at the second, and a weight of its own at the fourth.
// In most locales, that is all of printable ASCII.
type tieTable struct {
	// third and fourth have the ranks of those weights. A byte that is not plain stops the fourth.
	third, fourth simd.Table
	// Plain texts differ at the second level only by a habit of glibc's strcoll, which its strxfrm does not share.
	// Digits and punctuation are read backwards there, and of each stretch of them that a letter
	// follows, the one before the last is passed over. kinds has what that takes to know.
	kinds simd.Table
}

// The kinds of bytes at the second level.
const (
	forward = iota + 1
	backwardIgnored
	backwardWeighed
)

// levelCount is how many levels the locales have that a tieTable can serve.
const levelCount = 4

// newTieTable returns nil unless the library agrees with the table on a probe.
func newTieTable(w *weightTable) *tieTable {
	c, t := w.collator, new(tieTable)
	usualSecond := c.levels([]byte("a"))[1]
	var thirds, fourths [utf8.RuneSelf]string
	for b := byte(1); b < utf8.RuneSelf; b++ {
		levels := c.levels([]byte{b})
		weighed := levels[0] != ""
		regular := weighed && levels[1] == usualSecond && isOneWeight(levels[2]) || !weighed && levels[1] == "" && levels[2] == ""
		// What is ignored and yet read forwards, as the Ukrainian apostrophe is, changes how its neighbours count.
		regular = regular && (weighed || kindOf(c, b, weighed) != forward)
		if regular && w.simple[b] != simd.Stop && isOneWeight(levels[3]) {
			thirds[b] = levels[2]
			fourths[b] = levels[3]
		}
	}
	rank(&t.third, thirds[:], simd.Drop)
	rank(&t.fourth, fourths[:], simd.Stop)
	var plain []byte
	for b := range byte(utf8.RuneSelf) {
		if t.fourth[b] != simd.Stop {
			plain = append(plain, b)
			t.kinds[b] = kindOf(c, b, t.third[b] != simd.Drop)
		}
	}
	if len(plain) == 0 || !t.agreesWithLibrary(c, plain) {
		return nil
	}
	return t
}

// levels returns the weights of one character at each level, or none if the locale has other than four levels.
func (c *Collator) levels(char []byte) (levels [levelCount]string) {
	// At the last level, each weight follows its position, which is the byte that also ends a level.
	parts := bytes.SplitN(c.Transform(char), []byte{1}, levelCount+1)
	if len(parts) == levelCount+1 && len(parts[levelCount-1]) == 0 {
		return [levelCount]string{string(parts[0]), string(parts[1]), string(parts[2]), string(parts[levelCount])}
	}
	return levels
}

func isOneWeight(weights string) bool {
	return weights != "" && weightSize([]byte(weights)) == len(weights)
}

// rank gives each byte the rank of its weight, from 1, or none if it has no weight.
func rank(table *simd.Table, weights []string, none byte) {
	sorted := slices.Compact(slices.Sorted(slices.Values(weights)))
	for b := range table {
		table[b] = none
		if b < len(weights) && weights[b] != "" {
			i, _ := slices.BinarySearch(sorted, weights[b]) // the empty weight is first
			table[b] = byte(i)
		}
	}
}

// kindOf asks the library whether the digit before a hyphen is passed over when the byte follows.
// If not, the fourth level decides, at which the hyphen comes first.
func kindOf(c *Collator, b byte, weighed bool) byte {
	switch {
	case c.Compare([]byte{'9', '-', b}, []byte{'-', '9', b}) < 0:
		return forward
	case weighed:
		return backwardWeighed
	}
	return backwardIgnored
}

// agreesWithLibrary compares texts that differ in case and in what the first level ignores, with each plain byte in several.
func (t *tieTable) agreesWithLibrary(c *Collator, plain []byte) bool {
	const rounds, mostWeighed = 6, 5
	var ignored, weighed []byte
	for _, b := range plain {
		if t.third[b] == simd.Drop {
			ignored = append(ignored, b)
		} else {
			weighed = append(weighed, b)
		}
	}
	if len(ignored) == 0 || len(weighed) == 0 {
		return false
	}
	r := rand.New(rand.NewPCG(1, 1))
	variant := func(stem []byte) (text []byte) {
		for _, b := range stem {
			if r.IntN(4) == 0 {
				b = bytes.ToUpper([]byte{b})[0]
			}
			text = append(text, b)
			for r.IntN(3) == 0 {
				text = append(text, ignored[r.IntN(len(ignored))])
			}
		}
		return text
	}
	for _, b := range slices.Repeat(plain, rounds) {
		stem := []byte{b}
		for range r.IntN(mostWeighed) {
			others := []byte{'a', '9', weighed[r.IntN(len(weighed))]}
			stem = slices.Insert(stem, r.IntN(len(stem)+1), others[r.IntN(len(others))])
		}
		if !t.agreesOn(c, variant(stem), variant(stem)) {
			return false
		}
	}
	return true
}

func (t *tieTable) agreesOn(c *Collator, a, b []byte) bool {
	x, plainA := t.appendKey(nil, a)
	y, plainB := t.appendKey(nil, b)
	tied := bytes.Equal(c.AppendKey(nil, a, 8*len(a)), c.AppendKey(nil, b, 8*len(b)))
	return !plainA || !plainB || !tied || bytes.Compare(x, y) == c.Compare(a, b)
}

// longestTie keeps the count of the second level within two bytes.
const longestTie = 1 << 15

// appendKey appends the later levels. As the texts tie at the first, the third has one length in all of them.
func (t *tieTable) appendKey(dst, text []byte) ([]byte, bool) {
	if len(text) > longestTie {
		return dst, false
	}
	start := len(dst)
	dst, _ = t.kinds.Append(dst, text)
	passedOver := countPassedOver(dst[start:])
	dst = binary.BigEndian.AppendUint16(dst[:start], uint16(longestTie-passedOver))
	dst, _ = t.third.Append(dst, text)
	dst, read := t.fourth.Append(dst, text)
	return dst, read == len(text)
}

// countPassedOver counts the weighed bytes that are read backwards, and come two before a byte that is read forwards, with no other such between.
func countPassedOver(kinds []byte) (count int) {
	const pattern = 3 // groups overlap by all but one byte of it
	for at := 0; at+pattern <= len(kinds); at += simd.Group - pattern + 1 {
		weighed, forwards := simd.Match(kinds[at:], backwardWeighed, forward)
		count += bits.OnesCount64(weighed &^ (forwards >> 1) & (forwards >> 2))
	}
	return count
}
