package locale

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// Thai has contractions of characters of three bytes, as a leading vowel is weighed after its consonant.
func TestCharactersOfThreeBytesWeighAsEachElementDoes(t *testing.T) {
	l, err := Open(Names{Collate: "th_TH.UTF-8", Ctype: "th_TH.UTF-8"})
	if err != nil {
		t.Skip("the locale th_TH.UTF-8 is not installed")
	}
	table := newWeightTable(l.Collator)
	if table == nil {
		t.Skip("this C library's weights cannot be tabulated")
	}
	r, pieces := rand.New(rand.NewPCG(1, 2)), []string{"เ", "แ", "ก", "ข", "า", "語", "a", "\xe0\x80\x80", "\xed\xb2\x80", "\xed\xa3\xa0", "\xe0", "\xe0\xb8"}
	for range 3000 {
		var text, want []byte
		for range r.IntN(8) {
			text = append(text, pieces[r.IntN(len(pieces))]...)
		}
		for rest, size := text, 0; len(rest) > 0; rest = rest[size:] {
			want, size = table.appendElement(want, rest)
		}
		if got := table.appendKey(nil, text, 1000); !bytes.Equal(got, want) {
			t.Fatalf("%q: got %x, want %x", text, got, want)
		}
	}
}
