// Package jsonline checks a line of JSON, and finds values in it, without building anything.
//
// It takes what people's programs write beside RFC 8259: NaN and Infinity, and
// control characters and bytes that are not UTF-8 within strings.
package jsonline

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

func isSpace(b byte) bool { return b <= ' ' && (b == ' ' || b == '\t' || b == '\r' || b == '\n') }

func skipSpace(text []byte, at int) int {
	for at < len(text) && isSpace(text[at]) {
		at++
	}
	return at
}

// Blank tells whether a line has only white space.
func Blank(line []byte) bool { return skipSpace(line, 0) == len(line) }

// nextSpecial returns the place of the next quote or backslash, or the length of the text.
func nextSpecial(text []byte, at int) int {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	// The last word may reach into the capacity, which saves a loop over the last bytes.
	for ; at < len(text) && at+8 <= cap(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at : at+8])
		quotes, backslashes := word^'"'*ones, word^'\\'*ones
		// A borrow can mark only bytes after one that is rightly marked.
		if marks := ((quotes-ones)&^quotes | (backslashes-ones)&^backslashes) & tops; marks != 0 {
			return min(at+bits.TrailingZeros64(marks)/8, len(text))
		}
	}
	for at < len(text) && text[at] != '"' && text[at] != '\\' {
		at++
	}
	return min(at, len(text))
}

// skipString returns the end of the string that opens at a place.
func skipString(text []byte, at int) int {
	at = nextSpecial(text, at+1)
	for at < len(text) && text[at] == '\\' {
		at = nextSpecial(text, at+2)
	}
	return min(at+1, len(text))
}

// skipValue returns the end of the value that starts at a place. For text that is not valid, that is just some later place.
func skipValue(text []byte, at int) int {
	if at >= len(text) {
		return len(text)
	}
	switch text[at] {
	case '"':
		return skipString(text, at)
	case '{', '[':
		return skipContainer(text, at)
	}
	for at++; at < len(text) && text[at] > ' ' && text[at] != ',' && text[at]|0x20 != '}'; {
		at++
	}
	return at
}

func skipContainer(text []byte, at int) int {
	for depth := 0; at < len(text); {
		switch text[at] {
		case '"':
			at = skipString(text, at)
			continue
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
		at++
		if depth == 0 {
			break
		}
	}
	return at
}

// afterMark returns where the next value starts, after a bracket, comma or colon at or beyond a place.
func afterMark(text []byte, at int) int {
	if at+1 < len(text) && text[at] > ' ' && text[at+1] > ' ' {
		return at + 1
	}
	return afterSpacedMark(text, at)
}

func afterSpacedMark(text []byte, at int) int {
	return skipSpace(text, min(skipSpace(text, at)+1, len(text)))
}

// Elements yields those of the array that text starts with.
func Elements(text []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for at := afterMark(text, 0); at < len(text) && text[at] != ']'; at = afterMark(text, at) {
			start := at
			at = skipValue(text, start)
			if !yield(text[start:at]) || !commaAt(text, at) {
				return
			}
		}
	}
}

// Members yields the names, in their quotes, and the values of the object that text starts with.
func Members(text []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(name, value []byte) bool) {
		for at := afterMark(text, 0); at < len(text) && text[at] == '"'; at = afterMark(text, at) {
			name := text[at:skipString(text, at)]
			start := afterMark(text, at+len(name))
			at = skipValue(text, start)
			if !yield(name, text[start:at]) || !commaAt(text, at) {
				return
			}
		}
	}
}

func commaAt(text []byte, at int) bool {
	at = skipSpace(text, at)
	return at < len(text) && text[at] == ','
}

// Unquote returns the text of a string. It allocates only if that has escapes.
func Unquote(quoted []byte) []byte {
	if len(quoted) < 2 {
		return nil
	}
	text := quoted[1 : len(quoted)-1]
	if bytes.IndexByte(text, '\\') < 0 {
		return text
	}
	plain := make([]byte, 0, len(text))
	for {
		before, escape, found := bytes.Cut(text, []byte{'\\'})
		plain = append(plain, before...)
		if !found || len(escape) == 0 {
			return plain
		}
		r, size := unescape(escape)
		plain = utf8.AppendRune(plain, r)
		text = escape[size:]
	}
}

// The escapes of one letter, and what they stand for.
const escapeLetters, escapedBytes = `"\/bfnrt`, "\"\\/\b\f\n\r\t"

// unitSize is the length of \u1234 without its backslash.
const unitSize = 5

// unescape reads what follows a backslash. Half a surrogate pair gives U+FFFD, and what is no escape a size of 0.
func unescape(text []byte) (r rune, size int) {
	if i := bytes.IndexByte([]byte(escapeLetters), text[0]); i >= 0 {
		return rune(escapedBytes[i]), 1
	}
	first, ok := codeUnit(text)
	if !ok {
		return utf8.RuneError, 0
	}
	if rest := text[unitSize:]; utf16.IsSurrogate(first) && len(rest) > 0 && rest[0] == '\\' {
		second, _ := codeUnit(rest[1:])
		if pair := utf16.DecodeRune(first, second); pair != utf8.RuneError {
			return pair, 2*unitSize + 1
		}
	}
	return first, unitSize
}

func codeUnit(text []byte) (rune, bool) {
	if len(text) < unitSize || text[0] != 'u' {
		return 0, false
	}
	unit, err := strconv.ParseUint(string(text[1:unitSize]), 16, 16)
	return rune(unit), err == nil
}
