package log

import (
	"bytes"
	"iter"
	"strings"
)

// A place is where a time stands in a line: after a label, or else in a field.
type place struct {
	// label is the name of a member with its punctuation, such as ts= or "time":
	label string
	// field counts from 0. Blanks separate fields, except within square brackets.
	field int
	// opener is the punctuation before the time, or 0 at the start of a field.
	opener byte
	// indented is set for the first field of a line that starts with a blank.
	indented bool
}

// severity stands for the letter that starts a line of glog, as the opener of its time.
const severity = 'I'

// reach is how far into a line a time without a label may start.
const reach = 512

func isDigit(b byte) bool  { return b-'0' <= 9 }
func isLetter(b byte) bool { return b|('a'-'A')-'a' < 26 }
func isBlank(b byte) bool  { return b == ' ' || b == '\t' }

// opens tells whether a time may start after the byte at i. A point or a dash joins the parts of a name, so neither opens.
func opens(line []byte, i int) bool {
	switch line[i] {
	case '[', ']', '(', '{', '<', '>', '"', '\'', '=', '|', ',', ';', '@', '#', '*':
		return true
	case ':':
		return i == 0 || !isDigit(line[i-1]) || i > 1 && isLetter(line[i-2]) || startsLikeDate(line[i+1:])
	}
	return false
}

// startsLikeDate tells whether text starts with a letter or a year, as the minutes or seconds of a time do not.
func startsLikeDate(text []byte) bool {
	const yearDigits = 4
	return len(text) > yearDigits && (isLetter(text[0]) || leadingDigits(text) == yearDigits && (text[yearDigits] == '-' || text[yearDigits] == '/'))
}

// skipDecoration returns the offset after a byte-order mark or a terminal's colour at i, or else i.
func skipDecoration(line []byte, i int) int {
	const mark, colour = "\ufeff", "\x1b["
	if bytes.HasPrefix(line[i:], []byte(mark)) {
		return i + len(mark)
	}
	if bytes.HasPrefix(line[i:], []byte(colour)) {
		return i + bytes.IndexByte(line[i:], 'm') + 1
	}
	return i
}

// starts yields each offset at which a time could start, with its place by fields.
func starts(line []byte) iter.Seq2[int, place] {
	return func(yield func(int, place) bool) {
		at := place{indented: len(line) > 0 && isBlank(line[0])}
		if len(line) > 1 && isDigit(line[1]) && strings.IndexByte("IWEF", line[0]) >= 0 && !yield(1, place{opener: severity}) {
			return
		}
		depth, mayStart, inField := 0, true, false
		for i := 0; i < len(line); i++ {
			b := line[i]
			switch {
			case isBlank(b):
				if depth == 0 && inField {
					at = place{field: at.field + 1}
					inField = false
				} else if !mayStart {
					at.opener = ' '
				}
				mayStart = true
				continue
			case (b == '\x1b' || b == "\ufeff"[0]) && skipDecoration(line, i) > i:
				i = skipDecoration(line, i) - 1
				continue
			case b == '[':
				depth++
			case b == ']' && depth > 0:
				depth--
			}
			if mayStart && (isDigit(b) || isLetter(b)) && !yield(i, at) {
				return
			}
			inField = true
			if mayStart = opens(line, i); mayStart {
				at.opener = b
			}
		}
	}
}

// labelBefore returns the label of the value at an offset, or "".
func labelBefore(line []byte, at int) string {
	const longestName = 40
	before := bytes.TrimSuffix(line[max(at-longestName, 0):at], []byte(`"`))
	if name, ok := bytes.CutSuffix(before, []byte("=")); ok {
		start := bytes.LastIndexAny(name, labelOpeners) + 1
		if start == len(name) {
			return ""
		}
		return string(before[start:])
	}
	before = bytes.TrimRight(before, " ")
	if name, ok := bytes.CutSuffix(before, []byte(`":`)); ok && bytes.IndexByte(name, '"') >= 0 {
		return string(before[bytes.LastIndexByte(name, '"'):])
	}
	return ""
}

// labelOpeners are the bytes that may stand before a label.
const labelOpeners = " \t{[(,;|\"\xbf"

// afterLabel returns the value after the first use of a label, and nil if there is none.
// In JSON, a member that is nested less deeply goes before an earlier one of the same name. In logfmt, one outside quotes does.
func afterLabel(line []byte, label string) (text []byte) {
	isJSON := label[0] == '"'
	shallowest := 0
	for from := 0; ; {
		i := bytes.Index(line[from:], []byte(label))
		if i < 0 {
			return text
		}
		at := from + i
		from = at + len(label)
		if at > 0 && strings.IndexByte(labelOpeners, line[at-1]) < 0 {
			continue
		}
		var depth int
		if isJSON {
			depth = bytes.Count(line[:at], []byte("{")) - bytes.Count(line[:at], []byte("}"))
		} else {
			quotes := bytes.Count(line[:at], []byte(`"`)) - bytes.Count(line[:at], []byte(`\"`))
			depth = 1 + quotes%2
		}
		if text == nil || depth < shallowest {
			text, shallowest = withoutOpeners(line[from:]), depth
		}
		if depth <= 1 {
			return text
		}
	}
}

func withoutOpeners(text []byte) []byte {
	for len(text) > 0 && (isBlank(text[0]) || text[0] == '"' || text[0] == '[' || text[0] == '(' || text[0] == '\'') {
		text = text[1:]
	}
	return text
}
