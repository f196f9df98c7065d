package value

import (
	"cmp"
	"encoding/binary"
	"unicode/utf8"
)

// Length is the type that orders any text by its number of characters in UTF-8.
const Length = "length"

var lengthType = Type{
	Name:                Length,
	NoKeyGoesOnWithZero: true,
	Help:                "Any text, ordered by its number of characters.",
	ReadsAnyText:        true,
	newReader: func(Syntax) (Reader, error) {
		return readerOf(noShortcut, countCharacters, cmp.Compare[int], appendLength), nil
	},
}

func countCharacters(text []byte) (int, Traits, bool) { return utf8.RuneCount(text), 0, true }

// appendLength appends a key of one byte for a small number, and of nine bytes for a large number.
func appendLength(n int, dst []byte) []byte {
	const large = AboveAll - 1
	if n+1 < large {
		return append(dst, byte(n+1))
	}
	return binary.BigEndian.AppendUint64(append(dst, large), uint64(n))
}
