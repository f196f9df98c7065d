package order

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"gsort/internal/base/simd"
)

func TestKeysOfManyNumbersAreThoseOfEach(t *testing.T) {
	r, made := rand.New(rand.NewPCG(1, 2)), 0
	blanks := [256]bool{' ': true, '\t': true}
	for round := range 200_000 {
		syntax := []numberSyntax{{&blanks, '.', -1}, {&blanks, '.', ','}, {&blanks, ',', '.'}}[round%3]
		text := make([]byte, 20, 20+simd.Group)
		for i := range text {
			const alphabet = "0000123456789999.,- \tx"
			text[i] = alphabet[r.IntN(len(alphabet)-r.IntN(2)*6*min(i, 1))]
		}
		field := text[:r.IntN(len(text))]
		fields := simd.Spans{Text: text, Bounds: []uint32{0, uint32(len(field) + 1)}, Trim: 1}
		keys := simd.Spans{Text: []byte("earlier"), Bounds: make([]uint32, 2), Shift: 1}
		if (simd.NumberSyntax{Decimal: int(syntax.decimal), Thousands: syntax.thousands}).AppendKeys(&keys, &fields, []int64{0}, 31, MaxKey) == 0 {
			continue
		}
		made++
		if want := syntax.longKey(nil, field, MaxKey); !bytes.Equal(keys.At(0), want) {
			t.Fatalf("%q with the mark %c: got %x, want %x", field, syntax.decimal, keys.At(0), want)
		}
	}
	if simd.HasVersionKeys() && made < 100_000 {
		t.Errorf("only %d numbers took the fast path", made)
	}
}
