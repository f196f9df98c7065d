package locale

import (
	"unicode"
	"unicode/utf8"
)

// Width returns the terminal columns that text takes. Control characters take
// none, and invalid or unprintable ones take one, as does one that is cut short.
func (l *Locale) Width(text []byte) (columns int) {
	for len(text) > 0 {
		r, size := rune(text[0]), 1
		if l.UTF8 && !utf8.FullRune(text) {
			return columns + 1
		} else if l.UTF8 {
			r, size = utf8.DecodeRune(text)
		}
		text = text[size:]
		switch {
		case r < 256 && l.Printable[r]:
			columns++
		case unicode.IsControl(r) && (r < utf8.RuneSelf || l.handle != 0):
		case size == 1 || l.handle == 0:
			columns++
		default:
			c, _ := library() // a UTF-8 locale came from it
			width := c.runeWidth(r, l.handle)
			columns += max(width, -width)
		}
	}
	return columns
}
