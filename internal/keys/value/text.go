package value

import "unicode/utf8"

// isPlain reports whether a byte is ASCII and neither white space nor a quote.
func isPlain(b byte) bool { return b > '"' && b < utf8.RuneSelf }

// isWord compares text in any case with a word in lower case.
func isWord(text []byte, word string) bool {
	if len(text) != len(word) {
		return false
	}
	for i, b := range text {
		if b != word[i] && (!isLetter(b) || b|lowerCase != word[i]) {
			return false
		}
	}
	return true
}

// lowerCase is the bit that makes an ASCII letter small.
const lowerCase = 0x20

func isDigit(b byte) bool { return b-'0' < 10 }

func isLetter(b byte) bool { return b|lowerCase-'a' < 26 }

func skipDigits(text []byte, at int) int {
	for at < len(text) && isDigit(text[at]) {
		at++
	}
	return at
}

// cutAny removes the first of the prefixes that text has.
func cutAny(text []byte, prefixes []string) ([]byte, bool) {
	for _, prefix := range prefixes {
		if len(text) >= len(prefix) && text[0] == prefix[0] && string(text[:len(prefix)]) == prefix {
			return text[len(prefix):], true
		}
	}
	return text, false
}

// spaces are the kinds of space that people put within numbers and times. The last is the no-break space of the Western code pages.
var spaces = []string{" ", "\t", "\u00a0", "\u202f", "\u2009", "\xa0"}

func skipSpaces(text []byte) []byte {
	for more := true; more && len(text) > 0 && !isPlain(text[0]); {
		text, more = cutAny(text, spaces)
	}
	return text
}

// isDottedDigits reports whether text is one or more runs of digits with a point between each two, such as 1.10.
func isDottedDigits(text []byte) bool {
	for at := 0; ; at++ {
		end := skipDigits(text, at)
		if end == at || end < len(text) && text[end] != '.' {
			return false
		}
		if end == len(text) {
			return true
		}
		at = end
	}
}
