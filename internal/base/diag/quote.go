package diag

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Quote sets a value in the locale's quotation marks.
func Quote(value string) Text { return Text{func(s Style) string { return s.Quote(value) }} }

// Name quotes a file name for the shell, if it needs that.
func Name(name string) Text { return Text{func(s Style) string { return s.name(name) }} }

// QuotedName quotes a file name for the shell.
func QuotedName(name string) Text { return Text{func(s Style) string { return s.quotedName(name) }} }

// nextChar splits off the first character and tells whether it is printable.
func (s Style) nextChar(text string) (char, rest string, printable bool) {
	r, size := utf8.DecodeRuneInString(text)
	if s == UTF8 && size > 1 && unicode.IsGraphic(r) {
		return text[:size], text[size:], true
	}
	return text[:1], text[1:], text[0] >= ' ' && text[0] <= '~'
}

func escape(b byte) string {
	if i := strings.IndexByte("\a\b\t\n\v\f\r", b); i >= 0 {
		return `\` + "abtnvfr"[i:i+1]
	}
	return fmt.Sprintf(`\%03o`, b)
}

// Quote sets a value in the style's quotation marks.
func (s Style) Quote(value string) string {
	left, right := "'", "'"
	if s == UTF8 {
		left = "‘"
		right = "’"
	}
	out := left
	for value != "" {
		char, rest, printable := s.nextChar(value)
		switch {
		case !printable:
			char = escape(char[0])
		case char == right || char == `\`:
			char = `\` + char
		}
		out += char
		value = rest
	}
	return out + right
}

func (s Style) name(name string) string {
	plain := name != "" && name != "{" && name != "}" && name[0] != '#' && name[0] != '~' &&
		!strings.ContainsAny(name, " !\"$&'()*:;<=>?[\\^`|")
	if plain && s.allPrintable(name) {
		return name
	}
	return s.quotedName(name)
}

func (s Style) allPrintable(text string) bool {
	printable := true
	for text != "" && printable {
		_, text, printable = s.nextChar(text)
	}
	return printable
}

func (s Style) quotedName(name string) string {
	if strings.Contains(name, "'") && s.allPrintable(name) && !strings.ContainsAny(name, "!\"#$&()*;<=>?[\\^`{|}~") {
		return `"` + name + `"`
	}
	out := "'"
	escaping := false // within $'...'
	for name != "" {
		char, rest, printable := s.nextChar(name)
		switch {
		case !printable && escaping:
			char = escape(char[0])
		case !printable:
			char = "'$'" + escape(char[0])
		case char == "'":
			char = `'\''`
		case escaping:
			char = "''" + char
		}
		out += char
		name = rest
		escaping = !printable
	}
	return out + "'"
}
