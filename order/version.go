package order

import (
	"bytes"
	"cmp"
	"encoding/binary"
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
			return encodeVersion(dst, stem(name), limit)
		},
	}, {
		Compare: compareVersions,
		Encode:  encodeVersion,
	}}
}

// The bytes of a version's key, in order. A key alternates between text and
// numbers; a number's first byte tells its length and ends the text.
const (
	emptyName = iota
	dotName
	dotDotName
	hiddenName
	ordinaryName // not written: all that follows is greater
	tildeCode    = ordinaryName
	numberCode   = tildeCode + 1 // plus the count of digits
	longNumber   = 5             // this count or more is followed by the count
	letterCode   = numberCode + longNumber + 1
)

// versionCodes ranks the bytes that are no digits: the tilde, letters, all others.
var versionCodes = func() (codes [256]byte) {
	next := letterCode
	for _, letters := range []bool{true, false} {
		for b := range 256 {
			if c := byte(b); isLetter(c) == letters && !isDigit(c) && c != '~' {
				codes[b] = byte(next)
				next++
			}
		}
	}
	codes['~'] = tildeCode
	return codes
}()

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
		if len(text) == 0 || isDigit(text[0]) {
			return numberCode
		}
		return int(versionCodes[text[0]])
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

func encodeVersion(dst, text []byte, limit int) []byte {
	for end := len(dst) + limit; len(dst) < end; {
		at := 0
		for ; at < len(text) && at < limit && !isDigit(text[at]); at++ {
			dst = append(dst, versionCodes[text[at]])
		}
		var number []byte
		number, text = cutNumber(text[at:])
		dst = append(dst, numberCode+byte(min(len(number), longNumber)))
		if len(number) >= longNumber {
			dst = append(dst, byte(min(len(number), 0xff)))
			if len(number) >= 0xff {
				dst = binary.BigEndian.AppendUint64(dst, uint64(len(number)))
			}
		}
		for number = number[:min(len(number), 2*limit)]; len(number) >= 2; number = number[2:] {
			dst = append(dst, number[0]<<4|number[1]&0xf)
		}
		if len(number) == 1 {
			dst = append(dst, number[0])
		}
		if len(text) == 0 {
			return append(dst, numberCode) // the end counts as empty text and the number 0
		}
	}
	return dst
}
