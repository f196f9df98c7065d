package leaf_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gsort/internal/leaf"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

// check sorts data in every way that a leaf can: where it lies, to another place, as a pair of leaves, and as sorted pieces.
func check(t *testing.T, what string, format layout.Format, o *order.Order, data []byte) {
	t.Helper()
	s, want := leaf.New(o, o.Unique()), sorttest.Reference(format, o, data) // its scratch space is reused
	lent, cut := slices.Grow(slices.Clone(data), 100), format.Whole(data[:len(data)*(1+len(data)%3)/4])
	pieces := [][]byte{sorttest.Reference(format, o, data[:cut]), sorttest.Reference(format, o, data[cut:])}
	for _, way := range []struct {
		name string
		sort func(dst []byte) int
	}{
		{"a pair", func(dst []byte) int { return s.SortPair(format, dst, lent, cut) }},
		{"in place", func(dst []byte) int { return s.Sort(format, dst, dst) }},
		{"pieces", func(dst []byte) int { return s.Merge(format, dst, pieces) }},
		{"lent", func(dst []byte) int { return s.Sort(format, dst, lent) }},
	} {
		fenced := append(slices.Grow(slices.Clone(data), 100), "fence"...)
		n := way.sort(fenced[:len(data)])
		sorttest.Equal(t, what+", "+way.name, fenced[:n], want)
		sorttest.Equal(t, "fence", fenced[len(data):], []byte("fence"))
		sorttest.Equal(t, "what was lent", lent, data)
	}
}

func TestKeyPrefixesAgreeWithExactComparison(t *testing.T) {
	for _, name := range []string{"", "en_US.UTF-8", "cs_CZ.UTF-8", "da_DK.UTF-8", "de_DE"} {
		t.Run(name, func(t *testing.T) {
			l, seeds := sorttest.Locale(t, name), 100
			if name == "" {
				seeds = 1500
			}
			for seed := range sorttest.Sample(seeds) {
				r := sorttest.Rand(seed)
				options, terminator := sorttest.Options(r), sorttest.Pick[byte](r, '\n', '\n', 0)
				options.Locale = l
				data := sorttest.Lines(r, sorttest.Pick(r, r.IntN(10), r.IntN(200), 900), options.Separator, terminator)
				check(t, fmt.Sprintf("seed %d, %+v", seed, options), layout.Lines(terminator), sorttest.Order(t, options), data)
			}
		})
	}
}

func TestKeysOfFewByteValues(t *testing.T) {
	for seed := range 600 {
		r := sorttest.Rand(seed)
		alphabet, longest := sorttest.Pick(r, "\x00\x01", "\x00\xff", "\x00", "ab", "0123456789", "\xff\xfe"), sorttest.Pick(r, 2, 9, 20, 40)
		var data []byte
		for range sorttest.Pick(r, r.IntN(300), r.IntN(3000)) {
			for range r.IntN(longest) {
				data = append(data, alphabet[r.IntN(len(alphabet))*r.IntN(2)])
			}
			data = append(data, '\n')
		}
		options := order.Options{Flags: sorttest.Pick(r, 0, order.Reverse), Unique: r.IntN(3) == 0}
		check(t, fmt.Sprint("seed ", seed), layout.Lines('\n'), sorttest.Order(t, options), data)
	}
}

func TestKeysLongerThanAreEncoded(t *testing.T) {
	for _, flags := range []order.Flags{0, order.Numeric, order.Human, order.General, order.Version, order.FoldCase, order.Dictionary | order.Reverse} {
		for _, length := range []int{60, 125, 130, 2 * order.MaxKey, 5 * order.MaxKey} {
			r := sorttest.Rand(length)
			var data []byte
			for range 40 {
				data = fmt.Appendf(data, "%s%s%d\n", sorttest.Pick(r, "", "-", "0."), strings.Repeat("1", length), r.IntN(30))
			}
			check(t, fmt.Sprint(flags, length), layout.Lines('\n'), sorttest.Order(t, order.Options{Flags: flags, Stable: true}), data)
		}
	}
}

func TestBinaryRecords(t *testing.T) {
	for seed := range 500 {
		r := sorttest.Rand(seed)
		format, o, data := sorttest.Records(t, r, r.IntN(500))
		check(t, fmt.Sprint("seed ", seed), format, o, data)
	}
}

func TestNoAllocationPerRecord(t *testing.T) {
	data := sorttest.Lines(sorttest.Rand(1), 5000, ' ', '\n')
	for _, flags := range []order.Flags{0, order.Numeric, order.Version, order.FoldCase} {
		s, dst := leaf.New(sorttest.Order(t, order.Options{Flags: flags}), false), make([]byte, len(data))
		if n := testing.AllocsPerRun(3, func() { s.Sort(layout.Lines('\n'), dst, data) }); n > 10 {
			t.Errorf("-%v: %v allocations for one leaf", flags, n)
		}
	}
}

func TestAnIncompleteRecordEndsTheScans(t *testing.T) {
	if ends := layout.Fixed(2).AppendEnds(nil, []byte("abcde")); len(ends) != 2 || ends[1] != 4 {
		t.Errorf("ends %v, want [2 4]", ends)
	}
	dst := make([]byte, 5)
	if n := leaf.New(order.Bytes(), false).Merge(layout.Lines('\n'), dst, [][]byte{[]byte("b\n"), []byte("a\nc")}); string(dst[:n]) != "a\nb\n" {
		t.Errorf("merged %q", dst[:n])
	}
	if _, ok := leaf.Ascending(layout.Lines('\n'), []byte("a\nb")); ok {
		t.Error("an unterminated line counts as in order")
	}
}

func TestAscendingFindsEverySwap(t *testing.T) {
	format := layout.Lines('\n')
	for seed := range sorttest.Sample(400) {
		r := sorttest.Rand(seed)
		sorted := sorttest.Reference(format, order.Bytes(), sorttest.Lines(r, 2+r.IntN(300), '\t', '\n'))
		if count, ok := leaf.Ascending(format, sorted); !ok || count != format.Count(sorted) {
			t.Fatalf("seed %d: %d sorted lines, %v", seed, count, ok)
		}
		records := slices.Collect(format.Records(sorted))
		i := 1 + r.IntN(len(records)-1)
		records[i-1], records[i] = records[i], records[i-1]
		if _, ok := leaf.Ascending(format, slices.Concat(records...)); ok != bytes.Equal(records[i-1], records[i]) {
			t.Fatalf("seed %d: %q before %q is in order: %v", seed, records[i-1], records[i], ok)
		}
	}
}

func BenchmarkSort(b *testing.B) {
	for name, c := range map[string]struct {
		flags order.Flags
		line  string
	}{"bytes": {0, "%x some more text\n"}, "numeric": {order.Numeric, "%d\n"}, "general": {order.General, "0.%de-5\n"}, "version": {order.Version, "pkg-1.%d.tar\n"}} {
		b.Run(name, func(b *testing.B) {
			r := sorttest.Rand(1)
			var data []byte
			for range 30000 {
				data = fmt.Appendf(data, c.line, r.Int32())
			}
			s, dst := leaf.New(sorttest.Order(b, order.Options{Flags: c.flags}), false), bytes.Clone(data)
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				s.Sort(layout.Lines('\n'), dst, data)
			}
		})
	}
}

// Repeats get no words, which must not show: not among ties in a stable order, nor among those of a locale.
func TestManyRepeats(t *testing.T) {
	for seed := range sorttest.Sample(300) {
		r := sorttest.Rand(seed)
		options := sorttest.Options(r)
		if seed%4 == 0 {
			options.Locale = sorttest.Locale(t, "en_US.UTF-8")
		}
		pool := slices.Collect(layout.Lines('\n').Records(sorttest.Lines(r, 1+r.IntN(200), options.Separator, '\n')))
		var data []byte
		for range 1500 {
			data = append(data, pool[r.IntN(1+r.IntN(len(pool)))]...)
		}
		check(t, fmt.Sprintf("seed %d, %+v", seed, options), layout.Lines('\n'), sorttest.Order(t, options), data)
	}
}
