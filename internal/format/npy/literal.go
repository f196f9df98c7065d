package npy

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// A literal is a Python value: a word, a string, or a tuple, list or dictionary of others.
type literal struct {
	kind  byte // word, quoted or the opening bracket
	text  string
	items []literal // for a dictionary, keys and values in turn
	at    int
}

const (
	word   = 'w'
	quoted = 'q'
)

// mostNesting is far beyond that of any real dtype.
const mostNesting = 32

type parser struct {
	text   []byte
	at     int
	latin1 bool
}

// peek skips white space and punctuation between items, and returns the next byte, or 0.
func (p *parser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if strings.IndexByte(" \t\n,:", p.text[p.at]) < 0 {
			return p.text[p.at]
		}
	}
	return 0
}

func (p *parser) value(depth int) (v literal, ok bool) {
	v = literal{kind: p.peek(), at: p.at}
	if bracket := strings.IndexByte("([{", v.kind); bracket >= 0 {
		for p.at++; p.peek() != ")]}"[bracket]; {
			if depth > mostNesting {
				return v, false
			}
			item, ok := p.value(depth + 1)
			v.items = append(v.items, item)
			if !ok {
				return v, false
			}
		}
		p.at++
		return v, true
	}
	if v.kind == '\'' || v.kind == '"' {
		v.text, ok = p.quoted(v.kind)
		v.kind = quoted
		return v, ok
	}
	for p.at < len(p.text) && strings.IndexByte(" \t\n,:()[]{}'\"", p.text[p.at]) < 0 {
		p.at++
	}
	v.kind = word
	v.text = string(p.text[v.at:p.at])
	return v, v.text != ""
}

func (p *parser) quoted(quote byte) (string, bool) {
	var s []byte
	for p.at++; p.at < len(p.text); {
		switch b := p.text[p.at]; {
		case b == quote:
			p.at++
			return string(s), true
		case b == '\\':
			escape := string(p.text[p.at:min(p.at+10, len(p.text))])
			r, _, rest, err := strconv.UnquoteChar(escape, quote)
			if err != nil {
				return "", false
			}
			s = utf8.AppendRune(s, r)
			p.at += len(escape) - len(rest)
		case p.latin1:
			s = utf8.AppendRune(s, rune(b))
			p.at++
		default:
			s = append(s, b)
			p.at++
		}
	}
	return "", false
}

// count reads a dimension. Python 2 wrote an L after a long one.
func (l literal) count() (int64, bool) {
	n, err := strconv.ParseUint(strings.TrimSuffix(l.text, "L"), 10, 63)
	return int64(n), err == nil && l.kind == word
}
