package simd

import (
	"encoding/binary"
	"slices"
)

// DigitsBytes is how many bytes [Digits] looks at.
const DigitsBytes = 16

// Digits returns a bit for each digit, and a bit for each '0', among the first DigitsBytes of text.
// packed has a half byte for each of those bytes, with the first on top. For a digit that is its value plus one, and for any other byte it means nothing.
// Digits is fastest if text has the capacity for DigitsBytes.
func Digits(text []byte) (packed, digits, zeros uint64) {
	if hasAVX2 && cap(text) >= DigitsBytes {
		packed, digits, zeros = digitsAVX2(&text[:1][0]) // sound as in Match
	} else {
		packed, digits, zeros = digitsByWords(text)
	}
	within := uint64(1)<<(min(len(text), DigitsBytes)&63) - 1
	return packed, digits & within, zeros & within
}

func digitsByWords(text []byte) (packed, digits, zeros uint64) {
	var padded [DigitsBytes]byte
	copy(padded[:], text)
	for at := 0; at < DigitsBytes; at += 8 {
		packed = packed<<32 | packEight(binary.BigEndian.Uint64(padded[at:]))
		word := binary.LittleEndian.Uint64(padded[at:])
		digits |= digitsInWord(word) << at
		zeros |= matchInWord(word, '0') << at
	}
	return packed, digits, zeros
}

// digitsInWord returns a bit for each digit. Its high half is 3, and adding 6 to its low half does not carry.
func digitsInWord(word uint64) uint64 {
	const highHalves, sixes = 0xf0f0f0f0f0f0f0f0, 0x0606060606060606
	carries := (word&^highHalves + sixes) & highHalves
	return matchInWord(word&highHalves|carries>>4, '0')
}

// packEight packs the low halves of a word's bytes, each plus one.
func packEight(word uint64) uint64 {
	const lowHalves, ones = 0x0f0f0f0f0f0f0f0f, 0x0101010101010101
	x := (word&lowHalves + ones) & lowHalves
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return (x | x>>16) & 0xffffffff
}

// ShortNumber is the most digits of a number that [VersionTable.AppendKey] takes.
const ShortNumber = 8

// The bits of a byte's class in a VersionTable.
const (
	LetterClass = 1 << iota
	DotClass
	DigitClass
	ZeroClass
)

// A VersionTable has the code and the class of each ASCII byte. NUL must have no class.
type VersionTable struct{ Codes, Classes [128]byte }

// HasVersionKeys tells whether [VersionTable.AppendKey] can succeed on this processor.
func HasVersionKeys() bool { return hasAVX2 }

// AppendKey appends the key of a version, which is the code of each of its bytes, with these changes:
//
//   - With stem, the suffixes are left out. A suffix is a dot, a letter, and any more letters and digits.
//   - A number loses its leading zeros, and each digit's code is raised by ten for every digit that follows in its number.
//   - The code of '0' follows once if the name ends in a digit, and else twice.
//
// It fails without AVX2, and for a name that is long, is not ASCII, or has more than ShortNumber digits in a number.
// It may also fail if name lacks the capacity for a Group.
func (t *VersionTable) AppendKey(dst, name []byte, stem bool) (_ []byte, ok bool) {
	const endCodes = 2
	if !HasVersionKeys() || len(name) == 0 || len(name) > Group-endCodes {
		return dst, false
	}
	dst = slices.Grow(dst, Group)
	room, written := &dst[:len(dst)+1][len(dst)], -1
	switch {
	case hasVBMI2: // sound because it reads only the name, and writes one Group
		written = versionKeyAVX512(room, &name[0], len(name), &t.Codes[0], uint64(one(stem)))
	case cap(name) >= Group: // sound because it reads and writes one Group
		written = versionKeyAVX2(room, &name[0], len(name), &t.Codes[0], uint64(one(stem)))
	}
	return dst[:len(dst)+max(written, 0)], written >= 0
}
