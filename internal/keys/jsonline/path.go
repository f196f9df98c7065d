package jsonline

import (
	"bytes"
	"math/bits"
	"strconv"
	"strings"
	"unicode/utf8"

	"gsort/internal/base/diag"
	"gsort/internal/base/simd"
)

// A Path leads to a value within another, as in jq. The empty one leads to that itself.
type Path []step

// A step has a member's name, or else an index, which counts from the end if it is negative.
type step struct {
	isName bool
	name   []byte
	index  int
}

// CutPath reads the path that text starts with: .a.b[0], ."odd key" or .["odd key"]. It ends at a colon.
func CutPath(text string) (p Path, rest string, err error) {
	rest, ok := strings.CutPrefix(text, ".")
	ok = ok && utf8.ValidString(text)
	for first := true; ok && rest != "" && rest[0] != ':'; first = false {
		if !first && rest[0] != '[' {
			rest, ok = strings.CutPrefix(rest, ".")
		}
		var s step
		if ok {
			s, rest, ok = cutStep(rest)
		}
		p = append(p, s)
	}
	if !ok {
		return nil, "", diag.Errorf(`invalid path %s: write it as in .user.id, .tags[0] or ."odd key"`, diag.Quote(text))
	}
	return p, rest, nil
}

func cutStep(text string) (s step, rest string, ok bool) {
	inner, bracketed := strings.CutPrefix(text, "[")
	size := strings.IndexAny(inner+":", `.[]:"/ |`)
	switch {
	case strings.HasPrefix(inner, `"`):
		var result outcome
		size, result = checkString([]byte(inner), 0)
		s = named(Unquote([]byte(inner[:size])))
		ok = result == valid
	case bracketed:
		index, err := strconv.Atoi(inner[:size])
		s = step{index: index}
		ok = err == nil
	default:
		s = named([]byte(inner[:size]))
		ok = size > 0
	}
	rest = inner[size:]
	if bracketed && ok {
		rest, ok = strings.CutPrefix(rest, "]")
	}
	return s, rest, ok
}

func named(name []byte) step { return step{isName: true, name: name} }

// Find returns the value in a line, or nil if there is none. Of members with one name the last counts, as in jq.
func (p Path) Find(line []byte) []byte {
	text := line[skipSpace(line, 0):] // from the start of a value to anywhere after its end
	for i := range p {
		switch s := &p[i]; {
		case len(text) > 0 && text[0] == '{' && s.isName:
			text = s.member(text)
		case len(text) > 0 && text[0] == '[' && !s.isName:
			text = s.element(text)
		default:
			return nil
		}
	}
	if len(text) == 0 {
		return nil
	}
	return text[:skipValue(text, 0)]
}

// member returns the text from the step's member on.
func (s *step) member(text []byte) (found []byte) {
	for at := skipSpace(text, 1); at < len(text) && text[at] == '"'; at = skipSpace(text, at+1) {
		end := nextSpecial(text, at+1)
		name := text[at+1 : end]
		if end < len(text) && text[end] == '\\' {
			end = skipString(text, at) - 1
			name = Unquote(text[at : end+1])
		}
		at = afterMark(text, min(end+1, len(text)))
		if len(name) == len(s.name) && bytes.Equal(name, s.name) {
			found = text[at:]
			if !s.mayComeIn(found) {
				break
			}
		}
		at = skipSpace(text, skipValue(text, at))
		if at == len(text) || text[at] != ',' {
			break
		}
	}
	return found
}

// mayComeIn tells whether text has the step's name before a quote, or an escape, which could spell it.
func (s *step) mayComeIn(text []byte) bool {
	if len(s.name) == 0 {
		return true
	}
	var masks [4][3]uint64
	var carry uint64
	for at := 0; at < len(text); {
		for _, group := range simd.MatchGroups(masks[:], text[at:], s.name[len(s.name)-1], '"', '\\') {
			if group[2] != 0 {
				return true
			}
			for ends := (group[0]<<1 | carry) & group[1]; ends != 0; ends &= ends - 1 {
				if bytes.HasSuffix(text[:at+bits.TrailingZeros64(ends)], s.name) {
					return true
				}
			}
			carry = group[0] >> 63
			at += simd.Group
		}
	}
	return false
}

func (s *step) element(text []byte) []byte {
	before := s.index
	if before < 0 {
		for range Elements(text) {
			before++
		}
	}
	for element := range Elements(text) {
		if before == 0 {
			return element
		}
		before--
	}
	return nil
}
