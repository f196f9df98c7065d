package locale

import (
	"fmt"
	"hash/crc64"
	"unicode/utf8"
)

// Fingerprint returns what tells two machines' locales apart if they would order differently.
// It covers the weights of all characters of the first three planes, and of all pairs of letters, which may be contractions.
func (l *Locale) Fingerprint() uint64 {
	const lastRune, perProbe = 0x2ffff, 256
	sum := crc64.New(crc64.MakeTable(crc64.ISO))
	_, _ = fmt.Fprint(sum, l.Blank, l.Alnum, l.Printable, l.Upper, l.UTF8, l.Decimal, l.Thousands, l.Months) // a hash takes anything
	if l.Collator == nil {
		return sum.Sum64()
	}
	var probe []byte
	weigh := func() {
		_, _ = sum.Write(l.Collator.Transform(probe))
		probe = probe[:0]
	}
	for r := rune(1); r <= lastRune; r++ {
		probe = utf8.AppendRune(probe, r)
		if r%perProbe == perProbe-1 {
			weigh()
		}
	}
	for first := 1; first < 256; first++ {
		for second := byte('A'); second <= 'z'; second++ {
			probe = append(probe, byte(first), second)
		}
		weigh()
	}
	return sum.Sum64()
}
