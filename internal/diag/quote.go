package diag

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// UTF8 tells whether messages may hold UTF-8. Set it before any is made.
var UTF8 bool

// nextChar splits off the first character and tells whether it is printable.
func nextChar(s string) (char, rest string, printable bool) {
	r, n := utf8.DecodeRuneInString(s)
	if r >= utf8.RuneSelf && UTF8 && n > 1 && unicode.IsGraphic(r) {
		return s[:n], s[n:], true
	}
	return s[:1], s[1:], s[0] >= ' ' && s[0] <= '~'
}

func escape(b byte) string {
	if i := strings.IndexByte("\a\b\t\n\v\f\r", b); i >= 0 {
		return `\` + "abtnvfr"[i:i+1]
	}
	return fmt.Sprintf(`\%03o`, b)
}

// Quote sets a value in the locale's quotation marks.
func Quote(s string) string {
	left, right := "'", "'"
	if UTF8 {
		left, right = "‘", "’"
	}
	out := left
	for s != "" {
		char, rest, printable := nextChar(s)
		switch {
		case !printable:
			char = escape(char[0])
		case char == right || char == `\`:
			char = `\` + char
		}
		out, s = out+char, rest
	}
	return out + right
}

// Name quotes a file name for the shell, if it needs that.
func Name(name string) string {
	plain := name != "" && name != "{" && name != "}" && name[0] != '#' && name[0] != '~' &&
		!strings.ContainsAny(name, " !\"$&'()*:;<=>?[\\^`|")
	if plain && allPrintable(name) {
		return name
	}
	return QuotedName(name)
}

func allPrintable(s string) bool {
	printable := true
	for s != "" && printable {
		_, s, printable = nextChar(s)
	}
	return printable
}

// QuotedName quotes a file name for the shell.
func QuotedName(name string) string {
	if strings.Contains(name, "'") && allPrintable(name) && !strings.ContainsAny(name, "!\"#$&()*;<=>?[\\^`{|}~") {
		return `"` + name + `"`
	}
	out, escaping := "'", false
	for name != "" {
		char, rest, printable := nextChar(name)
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
		out, name, escaping = out+char, rest, !printable
	}
	return out + "'"
}
