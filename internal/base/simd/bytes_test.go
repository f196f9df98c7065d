package simd

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomBytes(r *rand.Rand, values int) []byte {
	data := make([]byte, r.IntN(200), 200+r.IntN(2)*64)
	for i := range data[:cap(data)] {
		data[:cap(data)][i] = byte(r.IntN(values) * (255 / (values - 1)))
	}
	return data[min(len(data), r.IntN(2)*r.IntN(200)):]
}

func TestMatches(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		data := randomBytes(r, 4)
		want := make([][3]uint64, len(data)/Group+1)
		for i, b := range data {
			if b < 255 {
				want[i/Group][b/85] |= 1 << (i % Group)
			}
		}
		xs, ys := Match(data, 0, 85)
		if plainXs, plainYs := matchEach(data, 0, 85); [4]uint64{xs, ys, plainXs, plainYs} != [4]uint64{want[0][0], want[0][1], want[0][0], want[0][1]} {
			t.Fatalf("%x: got %x, %x and %x, %x", data, xs, ys, plainXs, plainYs)
		}
		for i, got := range MatchGroups(make([][3]uint64, 3), data, 0, 85, 170) {
			if got != want[i] {
				t.Fatalf("%x: group %d is %x", data, i, got)
			}
		}
	}
}

func TestBlanks(t *testing.T) {
	for b := range 256 {
		data, want := bytes.Repeat([]byte{byte(b)}, Group), uint64(0)
		if b == ' ' || b == '\t' || b == '\n' {
			want = 1<<40 - 1
		}
		if Blanks(data[:40]) != want || Blanks(data[:40:40]) != want {
			t.Errorf("byte %d: got %x", b, Blanks(data[:40]))
		}
	}
}

func TestTables(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		var table Table
		for i := range table {
			table[i] = byte(r.IntN(256) * min(r.IntN(4), 1))
		}
		data, want := randomBytes(r, 256), []byte("before")
		for i := range r.IntN(len(data) + 1) {
			data[i] &= 0x7f // AVX2 takes only the ASCII at the start
		}
		stop := 0
		for ; stop < len(data) && table[data[stop]] != Stop; stop++ {
			if table[data[stop]] != Drop {
				want = append(want, table[data[stop]])
			}
		}
		if got, read := table.Append([]byte("before"), data); read != stop || !bytes.Equal(got, want) {
			t.Fatalf("%x: got %x after %d bytes, want %x after %d", data, got, read, want, stop)
		}
	}
}

func TestLoadAgreesWithItsTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		text, bounds := append(randomBytes(r, 4), make([]byte, 200)...), []uint32{0}
		for range 16 {
			bounds = append(bounds, bounds[len(bounds)-1]+r.Uint32N(12))
		}
		l := Load{Text: &text[0], Bounds: &bounds[0], Shift: r.UintN(2), Before: r.IntN(4), Flip: -r.Uint64N(2), Skip: r.UintN(8), IndexMask: 31}
		got := []int64{7, 3 + 64, 0, 5, 1, 6, 2, 4, 7, 0, 3, 5, 6}[:1+r.IntN(13)]
		want := slices.Clone(got)
		differences, shortest, longest := l.Into(got)
		if d, s, g := l.intoEach(want); !slices.Equal(got, want) || d != differences || s != shortest || g != longest {
			t.Fatalf("%+v: got %x, want %x", l, got, want)
		}
	}
}

func TestRepeatsAreIdenticalAndMostAreFound(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		var pool [][]byte
		for range 20 {
			record := bytes.Repeat([]byte{'x'}, 1+r.IntN(1<<r.IntN(9)))
			pool = append(pool, bytes.Clone(record))
			record[r.IntN(len(record))]++ // mostly where the hash does not look
			pool = append(pool, record)
		}
		text, starts := []byte{}, []uint32{0}
		for range 1000 {
			text = append(text, pool[r.IntN(len(pool))]...)
			starts = append(starts, uint32(len(text)))
		}
		records := Records{Text: slices.Grow(text, Group), Starts: starts, Counts: make([]uint32, 1000)}
		repeats, distinct := Repeats{make([]uint32, 1024), make([]uint32, 1000)}, make([]int64, 1000)
		distinct = distinct[:repeats.Find(distinct, &records)]
		counts := make([]uint32, 1000)
		for i, first := range repeats.First {
			counts[first]++
			_, isFirst := slices.BinarySearch(distinct, int64(i))
			if !bytes.Equal(text[starts[i]:starts[i+1]], text[starts[first]:starts[first+1]]) || isFirst != (int(first) == i) {
				t.Fatalf("round %d: record %d is taken for record %d", round, i, first)
			}
		}
		if !slices.Equal(counts, records.Counts) || len(distinct) > 600 {
			t.Fatalf("round %d: %d distinct records, or wrong counts", round, len(distinct))
		}
	}
}

func TestDigits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		text := make([]byte, 2*DigitsBytes)
		for i := range text {
			text[i] = []byte{byte(r.IntN(256)), byte('0' + r.IntN(10))}[r.IntN(2)]
		}
		size := r.IntN(len(text))
		for _, text := range [][]byte{text[:size], text[:size:size]} {
			packed, digits, zeros := Digits(text)
			for i := range Group {
				isDigit := i < min(size, DigitsBytes) && text[i]-'0' < 10
				isZero := isDigit && text[i] == '0'
				if digits>>i&1 != uint64(one(isDigit)) || zeros>>i&1 != uint64(one(isZero)) || isDigit && byte(packed>>(60-4*i)&0xf) != text[i]-'0'+1 {
					t.Fatalf("%q: byte %d is wrong in %x, %b, %b", text, i, packed, digits, zeros)
				}
			}
		}
	}
}
