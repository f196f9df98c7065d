package npy

import (
	"strconv"
	"strings"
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
			if depth > 16 {
				return v, false
			}
			item, ok := p.value(depth + 1)
			if v.items = append(v.items, item); !ok {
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
	v.kind, v.text = word, string(p.text[v.at:p.at])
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
			s, p.at = append(s, string(r)...), p.at+len(escape)-len(rest)
		case p.latin1:
			s, p.at = append(s, string(rune(b))...), p.at+1
		default:
			s, p.at = append(s, b), p.at+1
		}
	}
	return "", false
}
