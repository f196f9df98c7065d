package value

import (
	"bytes"
	"cmp"
)

// Semver is the type of versions under Semantic Versioning 2.0.0.
const Semver = "semver"

var semverType = Type{
	Name: Semver,
	Noun: "a semantic version",
	Help: "A semantic version, such as v1.2.0-rc.1.",
	newReader: func(Syntax) (Reader, error) {
		return readerOf(quickVersion, parseVersion, version.compare, version.appendKey), nil
	},
	explain:    explainVersion,
	adviceRank: 6,
}

// explainVersion suggests the letter V only for plain numbers such as 1.9. V would put 1.0.0 before 1.0.0-rc.1, and 2.0 before v1.0.
func explainVersion(_ Traits, column Column) string {
	hasV := func(text []byte) bool { return len(text) > 0 && text[0] == 'v' && isDottedDigits(text[1:]) }
	if column.all(isDottedDigits) || column.all(hasV) {
		return "is not a semantic version, but the letter V would order it, as in -k COLUMN:V"
	}
	return ""
}

// A version is a semantic version without its build metadata, which has no effect on the order.
type version struct {
	// Both are identifiers with dots between them. A release has no prerelease.
	core, prerelease []byte
}

func parseVersion(text []byte) (v version, _ Traits, ok bool) {
	const coreNumbers = 3
	if len(text) == 0 || len(text) > MaxBytes {
		return v, 0, false
	}
	if text[0]|lowerCase == 'v' {
		text = text[1:]
	}
	end := 0
	for i := range coreNumbers {
		if i > 0 && (end == len(text) || text[end] != '.') {
			return v, 0, false
		}
		start := end + min(i, 1)
		end = skipDigits(text, start)
		if end == start || hasLeadingZero(text[start:end]) {
			return v, 0, false
		}
	}
	v.core = text[:end]
	if end == len(text) {
		return v, 0, true
	}
	prerelease, build, hasBuild := bytes.Cut(text[end:], []byte{'+'})
	if len(prerelease) > 0 {
		v.prerelease = prerelease[1:]
		if prerelease[0] != '-' || !validIdentifiers(v.prerelease, false) {
			return v, 0, false
		}
	}
	return v, 0, !hasBuild || validIdentifiers(build, true)
}

func hasLeadingZero(digits []byte) bool { return len(digits) > 1 && digits[0] == '0' }

func isNumeric(identifier []byte) bool { return skipDigits(identifier, 0) == len(identifier) }

func cutIdentifier(text []byte) (identifier, rest []byte, more bool) {
	for i, b := range text {
		if b == '.' {
			return text[:i], text[i+1:], true
		}
	}
	return text, nil, false
}

func validIdentifiers(text []byte, leadingZeros bool) bool {
	for more := true; more; {
		var identifier []byte
		identifier, text, more = cutIdentifier(text)
		if len(identifier) == 0 || !leadingZeros && hasLeadingZero(identifier) && isNumeric(identifier) {
			return false
		}
		for _, b := range identifier {
			if !isDigit(b) && !isLetter(b) && b != '-' {
				return false
			}
		}
	}
	return true
}

func (v version) compare(other version) int {
	return cmp.Or(compareIdentifiers(v.core, other.core),
		compareBools(v.prerelease == nil, other.prerelease == nil),
		compareIdentifiers(v.prerelease, other.prerelease))
}

func compareIdentifiers(a, b []byte) int {
	for len(a) > 0 && len(b) > 0 {
		var x, y []byte
		x, a, _ = cutIdentifier(a)
		y, b, _ = cutIdentifier(b)
		c := compareBools(!isNumeric(x), !isNumeric(y))
		if c == 0 && isNumeric(x) {
			c = cmp.Compare(len(x), len(y))
		}
		c = cmp.Or(c, bytes.Compare(x, y))
		if c != 0 {
			return c
		}
	}
	return cmp.Compare(len(a), len(b))
}

// An identifier that is a number under smallNumbers has a key of two bytes, the first from 1 to 4.
// The key of any other identifier starts with one of the other constants.
const (
	smallNumbers = 1000
	largeNumber  = 0xf1 // its length and its digits follow
	word         = 0xf2 // its bytes and a 0 follow
	release      = 0xf3 // stands for the prerelease that a release lacks
)

func (v version) appendKey(dst []byte) []byte {
	dst = appendIdentifiers(dst, v.core)
	if v.prerelease == nil {
		return append(dst, release)
	}
	return appendIdentifiers(dst, v.prerelease)
}

func appendSmallNumber(dst []byte, n int) []byte { return append(dst, byte(n>>8+1), byte(n)) }

func appendIdentifiers(dst, text []byte) []byte {
	for len(text) > 0 {
		var identifier []byte
		identifier, text, _ = cutIdentifier(text)
		n := 0
		for _, digit := range identifier {
			n = min(10*n+int(digit-'0'), smallNumbers)
		}
		switch {
		case !isNumeric(identifier):
			dst = append(dst, word)
			dst = append(dst, identifier...)
			dst = append(dst, 0)
		case n < smallNumbers:
			dst = appendSmallNumber(dst, n)
		default:
			dst = appendLength(len(identifier), append(dst, largeNumber))
			dst = appendDigits(dst, identifier)
		}
	}
	return dst
}

// quickVersion reads a version whose three numbers are under 1000, and that has no build metadata.
func quickVersion(dst, text []byte) ([]byte, Traits, bool) {
	const numbers = 3
	at, key := 0, dst
	if len(text) > 0 && text[0] == 'v' {
		at++
	}
	for i := range numbers {
		if i > 0 && (at == len(text) || text[at] != '.') {
			return dst, 0, false
		}
		at += min(i, 1)
		n, digits := smallNumber(text, at)
		if digits == 0 {
			return dst, 0, false
		}
		if dst != nil {
			key = appendSmallNumber(key, n)
		}
		at += digits
	}
	isRelease := at == len(text)
	switch {
	case !isRelease && (text[at] != '-' || len(text) > MaxBytes || !validIdentifiers(text[at+1:], false)):
		return dst, 0, false
	case dst == nil:
		return nil, 0, true
	case isRelease:
		return append(key, release), 0, true
	}
	return appendIdentifiers(key, text[at+1:]), 0, true
}
