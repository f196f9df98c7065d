package order

import (
	"bytes"
	"cmp"
	"encoding/binary"

	"gsort/internal/base/simd"
)

// versionLevels are the two steps of -V: names without their suffixes, then whole.
func versionLevels() []Level {
	return []Level{{
		Compare: func(a, b []byte) int {
			return cmp.Or(int(dotClass(a))-int(dotClass(b)), compareVersions(stem(a), stem(b)))
		},
		Encode: func(dst, name []byte, limit int) []byte {
			if class := dotClass(name); class != ordinaryName {
				dst = append(dst, class)
			}
			if key, ok := versionTable.AppendKey(dst, name, true); ok {
				return key
			}
			return encodeVersion(dst, stem(name), limit)
		},
	}, {
		Compare: compareVersions,
		Encode: func(dst, name []byte, limit int) []byte {
			if key, ok := versionTable.AppendKey(dst, name, false); ok {
				return key
			}
			return encodeVersion(dst, name, limit)
		},
	}}
}

// The bytes of a version's key, in order. A key alternates between text and numbers.
// The code of a digit also tells how many digits follow in its number, so a longer number is greater from its first byte on.
const (
	emptyName = iota
	dotName
	dotDotName
	hiddenName
	ordinaryName   // not written: all that follows is greater
	tildeCode      = ordinaryName
	numberCode     = tildeCode + 1                    // plus the digit, plus ten for each digit that follows
	longNumberCode = numberCode + 10*simd.ShortNumber // followed by the count of digits, and by the digits in pairs
	letterCode     = longNumberCode + 1
	beyondASCII    = 0xff // followed by the byte itself
)

// versionTable ranks the ASCII bytes: the tilde, digits, letters, and then all others.
var versionTable = func() (t simd.VersionTable) {
	const letters = 2 * 26
	nextLetter, nextOther := byte(letterCode), byte(letterCode+letters)
	for b := range byte(len(t.Codes)) {
		switch {
		case b == '~':
			t.Codes[b] = tildeCode
			t.Classes[b] = simd.LetterClass
		case isDigit(b):
			t.Codes[b] = numberCode + b - '0'
			t.Classes[b] = simd.DigitClass
		case isLetter(b):
			t.Codes[b] = nextLetter
			t.Classes[b] = simd.LetterClass
			nextLetter++
		default:
			t.Codes[b] = nextOther
			nextOther++
		}
	}
	t.Classes['.'] = simd.DotClass
	t.Classes['0'] |= simd.ZeroClass
	return t
}()

func isASCII(b byte) bool { return int(b) < len(versionTable.Codes) }

func dotClass(name []byte) byte {
	switch {
	case len(name) == 0:
		return emptyName
	case name[0] != '.':
		return ordinaryName
	case len(name) == 1:
		return dotName
	case string(name) == "..":
		return dotDotName
	}
	return hiddenName
}

// stem removes the suffix that matches (\.[A-Za-z~][A-Za-z0-9~]*)*$.
func stem(name []byte) []byte {
	for {
		at := len(name)
		for at > 0 && (isLetter(name[at-1]) || isDigit(name[at-1]) || name[at-1] == '~') {
			at--
		}
		if at == 0 || at == len(name) || name[at-1] != '.' || isDigit(name[at]) {
			return name
		}
		name = name[:at-1]
	}
}

// cutNumber splits off leading digits, and drops their leading zeros.
func cutNumber(text []byte) (number, rest []byte) {
	start := 0
	for start < len(text) && text[start] == '0' {
		start++
	}
	end := skipDigits(text, start)
	return text[start:end], text[end:]
}

func compareVersions(a, b []byte) int {
	rank := func(text []byte) int {
		switch {
		case len(text) == 0 || isDigit(text[0]):
			return numberCode
		case isASCII(text[0]):
			return int(versionTable.Codes[text[0]])
		}
		return beyondASCII + int(text[0])
	}
	for len(a)+len(b) > 0 {
		if x, y := rank(a), rank(b); x != y {
			return x - y
		} else if x != numberCode {
			a = a[1:]
			b = b[1:]
			continue
		}
		var x, y []byte
		x, a = cutNumber(a)
		y, b = cutNumber(b)
		if c := cmp.Or(len(x)-len(y), bytes.Compare(x, y)); c != 0 {
			return c
		}
	}
	return 0
}

// encodeVersion gives the same key as versionTable.AppendKey, and takes any name.
func encodeVersion(dst, text []byte, limit int) []byte {
	for end := len(dst) + limit; len(dst) < end; {
		at := 0
		for ; at < len(text) && at < limit && !isDigit(text[at]); at++ {
			if b := text[at]; isASCII(b) {
				dst = append(dst, versionTable.Codes[b])
			} else {
				dst = append(dst, beyondASCII, b)
			}
		}
		var number []byte
		number, text = cutNumber(text[at:])
		dst = appendVersionNumber(dst, number, limit)
		if len(text) == 0 {
			return append(dst, numberCode) // the end counts as empty text and the number 0
		}
	}
	return dst
}

// appendVersionNumber appends the key of digits without leading zeros.
func appendVersionNumber(dst, number []byte, limit int) []byte {
	if len(number) == 0 {
		return append(dst, numberCode)
	}
	if len(number) <= simd.ShortNumber {
		for i, digit := range number {
			dst = append(dst, numberCode+digit-'0'+10*byte(len(number)-1-i))
		}
		return dst
	}
	dst = append(dst, longNumberCode, byte(min(len(number), 0xff)))
	if len(number) >= 0xff {
		dst = binary.BigEndian.AppendUint64(dst, uint64(len(number)))
	}
	for number = number[:min(len(number), 2*limit)]; len(number) >= 2; number = number[2:] {
		dst = append(dst, number[0]<<4|number[1]&0xf)
	}
	return append(dst, number...)
}
