package order

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"strings"
	"testing"

	"gsort/internal/base/simd"
)

// randomText joins pieces. Mostly, digits and other bytes lie beyond its end, where a shortcut may read but must not look.
func randomText(r *rand.Rand, most int, pieces ...string) []byte {
	var text []byte
	for range r.IntN(most) {
		text = append(text, pieces[r.IntN(1+r.IntN(len(pieces)))]...)
	}
	size := len(text)
	text = append(text, strings.Repeat("12345.a\xc3", simd.Group/8*min(r.IntN(4), 1))...)
	return text[:size:len(text)]
}

func TestShortNumberKeysAreTheLongOnes(t *testing.T) {
	r, taken := rand.New(rand.NewPCG(1, 2)), 0
	syntax := numberSyntax{blank: &[256]bool{' ': true}, decimal: '.', thousands: ','}
	for range 100_000 {
		field := randomText(r, 12, "0", "7", "19", "000", ".", "-", " ", ",", "/", ":", "\xb1")
		key, size, _ := syntax.shortKey(field)
		if size == 0 {
			continue
		}
		taken++
		if got, want := binary.BigEndian.AppendUint64(nil, key)[:size], syntax.longKey(nil, field, MaxKey); !bytes.Equal(got, want) {
			t.Fatalf("%q: got %x, want %x", field, got, want)
		}
	}
	if taken < 10_000 {
		t.Errorf("only %d numbers took the shortcut", taken)
	}
}

func TestVectorVersionKeysAreThePlainOnes(t *testing.T) {
	if !simd.HasVersionKeys() {
		t.Skip("this build or processor lacks AVX2")
	}
	r, taken := rand.New(rand.NewPCG(1, 2)), 0
	for range 100_000 {
		name := randomText(r, 1+r.IntN(45), ".", "0", "a", "9", ".tar", "~", "2024", "-", "Z", "00", "\x00", "\x7f", "\xc3")
		for withoutSuffixes, text := range map[bool][]byte{false: name, true: stem(name)} {
			got, ok := versionTable.AppendKey([]byte("before"), name, withoutSuffixes)
			if !ok {
				continue
			}
			taken++
			if want := encodeVersion([]byte("before"), text, MaxKey); !bytes.Equal(got, want) {
				t.Fatalf("%q as %q: got %x, want %x", name, text, got, want)
			}
		}
	}
	if taken < 100_000 {
		t.Errorf("only %d names took the shortcut", taken)
	}
}
