// Package sorttest has what the tests of several packages share: a plain
// reference sort, and seeded lines and orders that reach the corners of each key.
package sorttest

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gsort/internal/keys/locale"
	"gsort/layout"
	"gsort/order"
)

// Rand returns a seeded source.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0x9507)) }

// Pick returns one of the choices.
func Pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Reference sorts by the exact comparison alone, with the standard library's stable sort.
func Reference(format layout.Format, o *order.Order, data []byte) []byte {
	compare := func(a, b []byte) int { return o.Compare(format.Trim(a), format.Trim(b)) }
	records := slices.SortedStableFunc(format.Records(data), compare)
	if o.Unique() {
		records = slices.CompactFunc(records, func(a, b []byte) bool { return compare(a, b) == 0 })
	}
	return bytes.Join(records, nil)
}

// Equal fails the test at the first difference.
func Equal(t testing.TB, what string, got, want []byte) {
	t.Helper()
	if bytes.Equal(got, want) {
		return
	}
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	near := func(b []byte) []byte { return b[max(0, at-40):min(len(b), at+60)] }
	t.Fatalf("%s: got %d bytes, want %d; near byte %d:\n got %q\nwant %q", what, len(got), len(want), at, near(got), near(want))
}

// A Skipper is a test, of Go or of a script.
type Skipper interface {
	Skip(...any)
	Fatal(...any)
}

// Missing skips a test that needs something installed. In CI it fails instead.
func Missing(t Skipper, what string) {
	if Thorough() {
		t.Fatal(what + " is not installed")
	}
	t.Skip(what + " is not installed")
}

// Locale returns a locale for all categories, if it is installed.
func Locale(t testing.TB, name string) order.Locale {
	t.Helper()
	names := locale.Names{Collate: name, Ctype: name, Numeric: name, Time: name}
	if _, err := locale.Open(names); err != nil {
		Missing(t, "locale "+name)
	}
	return order.Locale(names)
}

var tokens = [][]string{
	strings.Split("a|A|b|B|ab|Ab|aB|abc|abd|c|ch|Ch|cz|h|aa|z|Z|_|a_b|a-b|a b|9a|9-a|é|E|e|ë|ß|ss|ø|ж|Ж|語|?|~|\x02|\x7f|x\r|\xfe|\xc3", "|"),
	strings.Fields("0 -0 000 0.0 1 001 -1 +1 9 10 99 100 .25 0.250 -.25 3. . - 2,5 2,500 1.234,5 1,234.5 1,,2 -,1 4294967296 1234567890123 " +
		"12345678901234 12345678901234.5 99999999999999999999 100000000000000000000 -99999999999999999999.01 7up"),
	strings.Fields("2e2 2E+2 2e-2 2e 1e308 1e309 1e310 1e-330 1e4932 1e4933 1e-4960 0x1f 0X.8p1 0x INF -inf infinit 0.3 0.30000000000000001 " +
		"0.3000000000000000001 123456789012345678901 123456789012345678902 -1e-7 +7"),
	strings.Fields("1K 2k 999K 1M 0.5M 1.0G -3K -3G 0G 4T 4Ti 5P 6E 7Z 8Y 5000 1,5K 1.K K"),
	strings.Fields("Jan jan JUN July jul aug DEC dece Mai Okt févr. mars no nov"),
	strings.Fields("1.9 1.10 1.09 1.9.0 1.9~a 1.9~ 1.9a 1.9+b v2 x-1.tar.gz x-1.2.tar.gz x-1.tar x01 x1 x00 .x .. .1 x.~ x..y 2:1-1 123456 1234567"),
}

// Fields returns a source of fields from a few families: words, numbers, sizes, months or versions.
func Fields(r *rand.Rand) func() string {
	pool := []string{""}
	for range 1 + r.IntN(3) {
		pool = append(pool, Pick(r, tokens...)...)
	}
	glued := Pick(r, 0, 0, 3)
	return func() string {
		field := Pick(r, "", "", "", "", " ", "\t ") + Pick(r, pool...)
		for range r.IntN(glued + 1) {
			field += Pick(r, pool...)
		}
		return field
	}
}

// Lines returns count terminated lines of such fields. Some share a long prefix, and some hold the other terminator.
func Lines(r *rand.Rand, count int, separator, terminator byte) (data []byte) {
	field, prefix := Fields(r), strings.Repeat(Pick(r, "q", "7"), Pick(r, 0, 0, 0, 0, 5, 8, 17, 70, 200))
	odd := r.IntN(6) == 0
	for range count {
		data = append(data, prefix...)
		for i := range 1 + r.IntN(4) {
			if i > 0 {
				data = append(data, separator)
			}
			data = append(data, field()...)
			if odd && r.IntN(4) == 0 {
				data = append(data, terminator^'\n')
			}
		}
		data = append(data, terminator)
	}
	return data
}

func flags(r *rand.Rand) (f order.Flags) {
	f = Pick(r, 0, 0, 0, order.Numeric, order.General, order.Human, order.Month, order.Version, order.Dictionary, order.Printable, order.Random)
	for _, extra := range []order.Flags{order.Blanks, order.FoldCase, order.Reverse} {
		if r.IntN(5) == 0 {
			f |= extra
		}
	}
	return f
}

// Options returns valid options for an order of text. Its Separator suits Lines even if it has none.
func Options(r *rand.Rand) order.Options {
	o := order.Options{Flags: flags(r), Stable: r.IntN(3) == 0, Unique: r.IntN(4) == 0, Seed: r.Uint64(), Separator: ' '}
	o.HasSeparator = r.IntN(2) == 0
	if o.HasSeparator {
		o.Separator = Pick[byte](r, ',', '\t', ' ', ':')
	}
	for range Pick(r, 0, 0, 1, 1, 2, 3) {
		o.Keys = append(o.Keys, order.Key{Flags: flags(r),
			Start: order.Position{Field: 1 + r.IntN(3), Char: Pick(r, 1, 1, 1, 2, 4)},
			End:   order.Position{Field: r.IntN(4), Char: Pick(r, 0, 0, 0, 1, 3)}})
	}
	return o
}

// Order is order.New for options that must be valid.
func Order(t testing.TB, options order.Options) *order.Order {
	t.Helper()
	o, err := order.New(options)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// Records returns count binary records and an order for them.
func Records(t testing.TB, r *rand.Rand, count int) (layout.Format, *order.Order, []byte) {
	t.Helper()
	options := BinaryOptions(r)
	return layout.Fixed(options.Size), BinaryOrder(t, options), RecordData(r, count, options.Size)
}

// BinaryOptions returns valid options for an order of binary records.
func BinaryOptions(r *rand.Rand) order.BinaryOptions {
	options := order.BinaryOptions{Size: Pick(r, 1, 2, 4, 4, 8, 8, 8, 9, 16, 37, 100), Reverse: r.IntN(4) == 0, Stable: r.IntN(3) == 0, Unique: r.IntN(4) == 0}
	for range Pick(r, 0, 1, 1, 1, 2) {
		kind := order.Type{Kind: Pick(r, order.Unsigned, order.Signed, order.Float, order.Raw), Size: Pick(r, 1, 2, 4, 8, options.Size, options.Size), BigEndian: r.IntN(3) == 0}
		kind.Size = min(kind.Size, options.Size)
		if kind.Size > 8 || kind.Kind == order.Float && kind.Size < 4 {
			kind.Kind = order.Raw
		}
		options.Fields = append(options.Fields, order.Field{Offset: r.IntN(options.Size - kind.Size + 1), Type: kind, Reverse: r.IntN(4) == 0})
	}
	return options
}

// BinaryOrder is order.NewBinary for options that must be valid.
func BinaryOrder(t testing.TB, options order.BinaryOptions) *order.Order {
	t.Helper()
	o, err := order.NewBinary(options)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// RecordData returns count records. Their bytes take few values, so keys often tie.
func RecordData(r *rand.Rand, count, size int) []byte {
	data, values := make([]byte, count*size), Pick(r, 2, 6, 256)
	for i := range data {
		data[i] = byte(r.Uint32())
		if values < 256 {
			data[i] = []byte{0, 0xff, 0x80, 0x7f, 0xf0, 1}[r.IntN(values)]
		}
	}
	return data
}
