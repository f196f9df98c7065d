package order_test

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
	"gsort/order"
)

func sign(n int) int { return cmp.Compare(n, 0) }

// compare returns the exact comparison, and wants the one by keys to agree.
func compare(t *testing.T, o *order.Order, a, b string) int {
	t.Helper()
	var x, y order.Keyed
	o.Load(&x, []byte(a))
	o.Load(&y, []byte(b))
	exact := sign(o.Compare([]byte(a), []byte(b)))
	if keyed, back := sign(o.CompareKeyed(&x, &y)), sign(o.Compare([]byte(b), []byte(a))); keyed != exact || back != -exact {
		t.Fatalf("%q and %q compare as %d, by keys as %d, and turned around as %d", a, b, exact, keyed, back)
	}
	return exact
}

func stable(t testing.TB, flags order.Flags) *order.Order {
	return sorttest.Order(t, order.Options{Flags: flags, Stable: true})
}

func TestChains(t *testing.T) {
	nines := strings.Repeat("9", 300)
	for flags, chain := range map[order.Flags]string{
		order.Numeric:    "-1" + nines + " < -" + nines + " < -10 < -9.5 < -.5 < -0 = x = +3 = 0.00 < .05 < .5 = 0.50 < 1 = 01 = 1e9 < 1." + nines + " < 2 < " + nines,
		order.Human:      "-1G < -9K < -5 < 0 = 0M < 2000 < 1K = 1k < 9999K < 1M < 1Y < 1R < 1Q",
		order.General:    "x < nan < -nan < -inf = -1e5000 < -1e4000 < -1 < -0 = 0 = 1e-5000 < 1e-4940 < 0.1 < 0.10000000000000001 < 0x1p4 = 16 = +1.6e1 < 1e400 < INF",
		order.Month:      "x = ja < jan = January < FEB < dec",
		order.Version:    ". < .. < .a < 1~ < 1 < 1.02 = 1.2 < 1.10 < a.tar.gz < a1.tar.gz < a1.1.tar.gz < a" + nines,
		order.FoldCase:   "a = A < b < _",
		order.Dictionary: "a = -a! < b",
		order.Printable:  "a = \x01a < a!",
	} {
		o, words := stable(t, flags), strings.Fields(chain)
		for i := 0; i < len(words); i += 2 {
			want := 0
			for j := i + 2; j < len(words); j += 2 {
				if words[j-1] == "<" {
					want = -1
				}
				if got := compare(t, o, words[i], words[j]); got != want {
					t.Errorf("-%v: %.20q and %.20q compare as %d, want %d", flags, words[i], words[j], got, want)
				}
			}
		}
	}
}

var (
	decimalSyntax = regexp.MustCompile(`^[ \t\n]*(-?[0-9]*\.?[0-9]*)`)
	generalSyntax = regexp.MustCompile(`^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?$`)
)

func rational(text string) *big.Rat {
	if r, ok := new(big.Rat).SetString(text); ok {
		return r
	}
	return new(big.Rat)
}

func FuzzNumbers(f *testing.F) {
	for seed := range 1500 {
		r := sorttest.Rand(seed)
		field := sorttest.Fields(r)
		f.Add(field(), field())
		digits, exponent := fmt.Sprint(r.Uint64(), r.Uint64()), fmt.Sprint("e", r.IntN(80)-40+sorttest.Pick(r, 0, 0, -320, 320))
		digits = strings.ReplaceAll(digits, " ", "")[:1+r.IntN(25)]
		cut := r.IntN(len(digits) + 1)
		digits = sorttest.Pick(r, "", "-") + digits[:cut] + sorttest.Pick(r, "", ".") + digits[cut:]
		f.Add(digits+exponent, digits[:len(digits)-1]+fmt.Sprint(r.IntN(100))[:1]+sorttest.Pick(r, "", "", ".0", "0")+exponent)
	}
	orders := map[order.Flags]*order.Order{}
	for _, flags := range []order.Flags{order.Numeric, order.General, order.Human, order.Version, order.Month, order.Version | order.FoldCase} {
		orders[flags] = stable(f, flags)
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		for _, o := range orders {
			compare(t, o, a, b)
		}
		if got, want := compare(t, orders[order.Numeric], a, b), rational(decimalSyntax.FindStringSubmatch(a)[1]).Cmp(rational(decimalSyntax.FindStringSubmatch(b)[1])); got != want {
			t.Errorf("-n: %q and %q compare as %d, want %d", a, b, got, want)
		}
		if generalSyntax.MatchString(a) && generalSyntax.MatchString(b) && len(a)+len(b) < 1000 {
			extended := func(text string) *big.Float { return new(big.Float).SetPrec(64).SetRat(rational(text)) }
			if got, want := compare(t, orders[order.General], a, b), extended(a).Cmp(extended(b)); got != want {
				t.Errorf("-g: %q and %q compare as %d, want %d", a, b, got, want)
			}
		}
	})
}

func TestParseKey(t *testing.T) {
	at := func(field, char int) order.Position { return order.Position{Field: field, Char: char} }
	for spec, want := range map[string]order.Key{
		"2":                       {Start: at(2, 1)},
		"2.3b,4.5nr":              {Start: at(2, 3), End: at(4, 5), Flags: order.Blanks | order.Numeric | order.Reverse},
		"1,1.0b":                  {Start: at(1, 1), End: at(1, 0), Flags: order.EndBlanks},
		"99999999999999999999999": {Start: at(math.MaxInt, 1)},
	} {
		if got, err := order.ParseKey(spec); err != nil || got != want {
			t.Errorf("%q: got %+v, %v", spec, got, err)
		}
	}
	for _, spec := range []string{"", "0", "1.0", "1,0", "1,", "x", "1x", "1.", "-1"} {
		if _, err := order.ParseKey(spec); err == nil {
			t.Errorf("%q: no error", spec)
		}
	}
}

func FuzzKeys(f *testing.F) {
	for _, spec := range []string{"1", "2.2b,3.1bn", "3,2", "1.9,1.2V", "9999999999999999999999.9999999999999999999999,1", "+1.2n", "0:u32be:r", "4:bytes3"} {
		f.Add(spec, "-2", "a 10 b", " a  9")
	}
	f.Fuzz(func(t *testing.T, spec, end, a, b string) {
		key, err := order.ParseKey(spec)
		if err != nil {
			key, err = order.ParseObsoleteKey(spec, end)
		}
		if o, conflict := order.New(order.Options{Keys: []order.Key{key}, Separator: ' ', HasSeparator: len(end)%2 == 1}); err == nil && conflict == nil {
			if (compare(t, o, a, b) == 0) != (a == b) {
				t.Errorf("%q: the last resort fails on %q and %q", spec, a, b)
			}
			for _, m := range o.Matches([]byte(a)) {
				if m.Start < 0 || m.End < m.Start || m.End > len(a) {
					t.Errorf("%q matches %v of %q", spec, m, a)
				}
			}
		}
		if field, err := order.ParseField(spec); err == nil && len(a) > 0 && len(b) >= len(a) {
			if o, err := order.NewBinary(order.BinaryOptions{Size: len(a), Fields: []order.Field{field}}); err == nil {
				compare(t, o, a, b[:len(a)])
			}
		}
	})
}

func chainOf[T any](t *testing.T, name string, values ...T) {
	t.Helper()
	for suffix, byteOrder := range map[string]binary.ByteOrder{"": binary.LittleEndian, "be": binary.BigEndian} {
		field, err := order.ParseField("0:" + name + suffix)
		if err != nil {
			t.Fatal(err)
		}
		o, _ := order.NewBinary(order.BinaryOptions{Size: field.Type.Size, Fields: []order.Field{field}, Stable: true})
		for i := 1; i < len(values); i++ {
			a, _ := binary.Append(nil, byteOrder, values[i-1])
			b, _ := binary.Append(nil, byteOrder, values[i])
			if compare(t, o, string(a), string(b)) >= 0 {
				t.Errorf("%s: %v does not precede %v", name+suffix, values[i-1], values[i])
			}
		}
	}
}

func TestBinaryTypes(t *testing.T) {
	chainOf[uint8](t, "u8", 0, 127, 128, 255)
	chainOf[uint16](t, "u16", 1, 255, 256, 1<<15)
	chainOf[uint32](t, "u32", 1, 255, 256, 1<<31)
	chainOf[uint64](t, "u64", 1, 255, 256, 1<<63)
	chainOf[int8](t, "i8", -128, -1, 0, 127)
	chainOf[int16](t, "i16", -256, -1, 0, 255, 256)
	chainOf[int32](t, "i32", math.MinInt32, -1, 0, 255, 256)
	chainOf[int64](t, "i64", math.MinInt64, -1, 0, 255, 256)
	inf, minusZero, minusNaN := math.Inf(1), math.Copysign(0, -1), math.Copysign(math.NaN(), -1)
	chainOf(t, "f64", -inf, -2, -1, minusZero, 0, 5e-324, 1, inf, minusNaN)
	chainOf(t, "f32", float32(-inf), -2, -1, float32(minusZero), 0, 1, float32(inf), float32(minusNaN))
}

func TestFieldsByMasks(t *testing.T) {
	r := sorttest.Rand(1)
	for range 5000 {
		line := make([]byte, r.IntN(200), 200+r.IntN(2)*64)
		for i := range line {
			line[i] = "abcdefgh ,\t\n"[r.IntN(12)]
		}
		field := 1 + r.IntN(30)
		options := order.Options{Keys: []order.Key{{Start: order.Position{Field: field, Char: 1}, End: order.Position{Field: field}}}, Separator: sorttest.Pick[byte](r, 0, ',')}
		fields := regexp.MustCompile(`[ \t\n]*[^ \t\n]*`).FindAllString(string(line), -1)
		if options.Separator != 0 { // HasSeparator is not needed
			fields = strings.Split(string(line), ",")
		}
		want := append(fields, make([]string, field)...)[field-1]
		if got := sorttest.Order(t, options).Levels()[0].Of(line); string(got) != want {
			t.Fatalf("field %d of %q is %q, want %q", field, line, got, want)
		}
	}
}
