package simd

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
)

// repeatedLines returns lines of all lengths that come in runs, and that are often the start of their neighbours.
func repeatedLines(r *rand.Rand, runs int) (lines []byte) {
	for range runs {
		line := bytes.Repeat([]byte{'x'}, r.IntN(1<<r.IntN(9)))
		if len(line) > 0 && r.IntN(2) == 0 {
			line[r.IntN(len(line))]++
		}
		lines = append(lines, bytes.Repeat(append(line, '\n'), 1+r.IntN(1<<r.IntN(6)))...)
	}
	return lines
}

func TestCondensedLinesGatherToWhatTheyWere(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		runs := []int{1, 5, 40, 1500}[round%4]
		pieces := [][]byte{repeatedLines(r, runs), repeatedLines(r, runs)}
		want := slices.Concat(pieces...)
		records := Records{Text: make([]byte, 0, len(want)+Group), Starts: []uint32{0}}
		for _, piece := range pieces {
			// What follows a piece continues its last run, and must not be counted.
			records.AppendLines(slices.Concat(piece, piece[bytes.LastIndexByte(piece[:len(piece)-1], '\n')+1:])[:len(piece)], '\n')
		}
		if records.Len() > 2*(runs+1) {
			t.Fatalf("round %d: %d records for %d runs", round, records.Len(), 2*runs)
		}
		words := make([]int64, records.Len())
		for i := range words {
			words[i] = int64(i) | 5<<20
		}
		for _, gather := range []func(*Records, []byte, []int64, uint64) int{(*Records).Gather, gatherEach[[Group]byte], gatherEach[[Group / 2]byte]} {
			fenced := make([]byte, len(want)+Group)
			size := gather(&records, fenced[:len(want)], words, 1<<20-1)
			if size != len(want) || !bytes.Equal(fenced, slices.Concat(want, make([]byte, Group))) {
				t.Fatalf("round %d: gathered %d bytes of %d, or wrong ones", round, size, len(want))
			}
		}
	}
}

func TestHeadsArePaddedWithZeros(t *testing.T) {
	text := append(make([]byte, 0, 2*Group), "abcdefghijklmnopqrstuvwxyz"...)
	for length := 2; length < len(text); length++ {
		spans, heads := Spans{Text: text, Bounds: []uint32{0, 0, 1, uint32(length + 1)}, Shift: 1}, make([]Head, 1)
		twin := make([]Head, 1)
		spans.Heads(heads, []int64{1 + 8}, 7, 2, ^uint64(0))
		spans.eachHead(twin, []int64{1 + 8}, 7, 2, ^uint64(0))
		var padded [16]byte
		copy(padded[:], text[3:length+1])
		if want := (Head{^binary.BigEndian.Uint64(padded[:]), ^binary.BigEndian.Uint64(padded[8:])}); heads[0] != want || twin[0] != want {
			t.Errorf("length %d: got %x, want %x", length, heads[0], want)
		}
	}
}

func TestTiesAreNeighboursThatDifferOnlyBelowTheLimit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 500 {
		words, want := make([]int64, 1+round%80), uint64(0)
		for i := range words {
			words[i] = r.Int64N(2)<<r.IntN(62) | r.Int64N(32)
			if i > 0 && i <= 64 && words[i]>>5 == words[i-1]>>5 {
				want |= 1 << (i - 1)
			}
		}
		if got := Ties(words, 32); got != want {
			t.Fatalf("%x: got %b, want %b", words, got, want)
		}
	}
}

func TestTheKeysOfManyFieldsAreThoseOfEach(t *testing.T) {
	r, table := rand.New(rand.NewPCG(1, 2)), new(Table)
	for b := range table {
		table[b] = []byte{byte(b + 1), byte(b + 1), Drop}[b%3]
	}
	table['!'] = Stop
	for range 2000 {
		fields, limit := Spans{Bounds: []uint32{0}, Trim: 1}, []int{16, 100}[r.IntN(2)]
		words := make([]int64, 20)
		for i := range words {
			for range r.IntN(1 << r.IntN(9)) {
				fields.Text = append(fields.Text, []byte{'!', byte('a' + r.IntN(26))}[min(r.IntN(400), 1)])
			}
			fields.Text = append(fields.Text, '!')
			fields.Bounds = append(fields.Bounds, uint32(len(fields.Text)))
			words[i] = int64(i)
		}
		fields.Text = slices.Grow(fields.Text, Group)
		keys := Spans{Text: []byte("earlier"), Bounds: make([]uint32, 2*len(words)), Shift: 1}
		done := table.AppendKeys(&keys, &fields, words, 31, limit)
		for i := range done {
			want, read := table.Append(nil, fields.At(i))
			if read < len(fields.At(i)) && len(want) <= limit || !bytes.Equal(keys.At(i), want[:min(len(want), limit)]) {
				t.Fatalf("%q up to %d: got %q, want %q", fields.At(i), limit, keys.At(i), want)
			}
		}
		if hasAVX2 && done < len(words) && len(fields.At(done)) <= limit && !bytes.Contains(fields.At(done), []byte{'!'}) {
			t.Fatalf("stopped at %q", fields.At(done))
		}
	}
}
