package jsonline

import (
	"errors"
	"fmt"
	"strconv"
)

// MaxDepth is how deeply arrays and objects may nest.
const MaxDepth = 1000

// ErrTooDeep is the fault of a line that nests more deeply.
var ErrTooDeep = errors.New("its arrays and objects nest more than " + strconv.Itoa(MaxDepth) + " deep")

// ErrUnfinished is the fault of a line that is the start of a value.
var ErrUnfinished = errors.New("it ends within a JSON value")

// Check fails unless a line is one JSON value, with or without white space around it.
func Check(line []byte) error {
	at, outcome := checkValue(line, skipSpace(line, 0), MaxDepth)
	if outcome == valid {
		at = skipSpace(line, at)
	}
	switch {
	case outcome == valid && at == len(line):
		return nil
	case outcome == tooDeep:
		return ErrTooDeep
	case at >= len(line):
		return ErrUnfinished
	}
	return fmt.Errorf("it is not JSON from byte %d on", at+1)
}

type outcome byte

const (
	valid outcome = iota
	invalid
	tooDeep
)

// checkValue returns the end of the value at a place, or the place of a fault. depth is how many levels it may have.
func checkValue(text []byte, at, depth int) (int, outcome) {
	if at >= len(text) {
		return at, invalid
	}
	switch text[at] {
	case '"':
		return checkString(text, at)
	case '{', '[':
		return checkContainer(text, at, depth)
	}
	if end, ok := checkNumber(text, at); ok {
		return end, valid
	}
	for _, word := range [...]string{"null", "true", "false", "NaN", "Infinity", "-Infinity"} {
		if end := at + len(word); end <= len(text) && text[at] == word[0] && string(text[at:end]) == word {
			return end, valid
		}
	}
	return at, invalid
}

func checkString(text []byte, at int) (int, outcome) {
	for at = nextSpecial(text, at+1); at < len(text); at = nextSpecial(text, at) {
		if text[at] == '"' {
			return at + 1, valid
		}
		at++
		if at == len(text) {
			break
		}
		_, size := unescape(text[at:])
		if size == 0 {
			break
		}
		at += size
	}
	return at, invalid
}

func skipDigits(text []byte, at int) int {
	for at < len(text) && text[at]-'0' < 10 {
		at++
	}
	return at
}

func checkNumber(text []byte, at int) (end int, ok bool) {
	if text[at] == '-' {
		at++
	}
	end = skipDigits(text, at)
	if end == at || text[at] == '0' && end > at+1 {
		return end, false
	}
	if end < len(text) && text[end] == '.' {
		at = end + 1
		end = skipDigits(text, at)
	}
	if end > at && end < len(text) && text[end]|0x20 == 'e' {
		at = end + 1
		if at < len(text) && (text[at] == '-' || text[at] == '+') {
			at++
		}
		end = skipDigits(text, at)
	}
	return end, end > at
}

func checkContainer(text []byte, at, depth int) (_ int, result outcome) {
	if depth == 0 {
		return at, tooDeep
	}
	isObject, closer := text[at] == '{', text[at]+2 // in ASCII, for both kinds
	at = skipSpace(text, at+1)
	if at < len(text) && text[at] == closer {
		return at + 1, valid
	}
	for {
		if isObject {
			if at, result = checkName(text, at); result != valid {
				return at, result
			}
		}
		if at, result = checkValue(text, at, depth-1); result != valid {
			return at, result
		}
		at = skipSpace(text, at)
		switch {
		case at < len(text) && text[at] == closer:
			return at + 1, valid
		case at == len(text) || text[at] != ',':
			return at, invalid
		}
		at = skipSpace(text, at+1)
	}
}

// checkName checks a member's name and its colon, and returns where its value starts.
func checkName(text []byte, at int) (_ int, result outcome) {
	if at == len(text) || text[at] != '"' {
		return at, invalid
	}
	if at, result = checkString(text, at); result != valid {
		return at, result
	}
	at = skipSpace(text, at)
	if at == len(text) || text[at] != ':' {
		return at, invalid
	}
	return skipSpace(text, at+1), valid
}
