package inflate

import (
	"bufio"
	"bytes"
	"compress/flate"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

const trailer = "8 bytes."

// content has runs of rare bytes, which get long words, and repeats at every distance and of every length.
func content(random *rand.Rand, size int) (data []byte) {
	for len(data) < size {
		if len(data) == 0 || random.IntN(3) == 0 {
			for range random.IntN(40) {
				data = append(data, byte(random.ExpFloat64()*12))
			}
			continue
		}
		from := len(data) - 1 - random.IntN(min(len(data), 1<<random.IntN(16)))
		for i := range random.IntN(1 << random.IntN(10)) {
			data = append(data, data[from+i])
		}
	}
	return data
}

func deflated(data []byte, level, flushEvery int) []byte {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, level)
	for ; len(data) > flushEvery; data = data[flushEvery:] {
		_, _ = w.Write(data[:flushEvery])
		_ = w.Flush()
	}
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

func inflated(r *Reader, source io.Reader) (data, rest []byte, err error) {
	buffered := bufio.NewReader(source)
	r.Reset(buffered)
	data, err = io.ReadAll(r)
	rest, _ = io.ReadAll(buffered)
	return data, rest, err
}

func TestEachKindOfBlockIsDecodedAndTheTrailerIsLeft(t *testing.T) {
	random, r := rand.New(rand.NewPCG(1, 2)), new(Reader)
	for _, size := range []int{0, 1, 300, 400_000} {
		data := content(random, size)
		for _, level := range []int{flate.HuffmanOnly, flate.NoCompression, flate.BestSpeed, flate.BestCompression} {
			for _, flushEvery := range []int{50, 9000, 1 << 30} {
				packed := string(deflated(data, level, flushEvery)) + trailer
				for _, source := range []io.Reader{strings.NewReader(packed), iotest.OneByteReader(strings.NewReader(packed))} {
					got, rest, err := inflated(r, source)
					if err != nil || !bytes.Equal(got, data) || string(rest) != trailer {
						t.Fatalf("size %d, level %d, flushed every %d: %d bytes, rest %q, %v", size, level, flushEvery, len(got), rest, err)
					}
				}
			}
		}
	}
}

// A bitWriter writes what Go's deflater does not.
type bitWriter struct {
	data  []byte
	count int
}

func (w *bitWriter) number(value, bits int) {
	for i := range bits {
		if w.count%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.count/8] |= byte(value >> i & 1 << (w.count % 8))
		w.count++
	}
}

func (w *bitWriter) word(value, bits int) {
	for i := bits - 1; i >= 0; i-- {
		w.number(value>>i, 1)
	}
}

func TestEverySymbolOfTheFixedCodeMeansWhatItDoesInTheStandardLibrary(t *testing.T) {
	history := content(rand.New(rand.NewPCG(3, 4)), historyBytes)[:historyBytes]
	for symbol := firstLength; symbol < mostWords; symbol++ {
		for distance := range 32 {
			for _, extra := range []int{0, -1} {
				var w bitWriter
				for range 3 { // so that the window has moved
					w.number(storedBlock<<1, 8)
					w.number(historyBytes|^historyBytes<<16, 32)
					w.data = append(w.data, history...)
					w.count = 8 * len(w.data)
				}
				w.number(fixedBlock<<1|1, 3)
				if symbol < 280 {
					w.word(symbol-256, 7)
				} else {
					w.word(symbol-280+0b11000000, 8)
				}
				w.number(extra, int(symbolMeaning(symbol).size()))
				w.word(distance, 5)
				w.number(extra, int(distanceMeaning(distance).size()))
				w.word(0, 7)
				agrees(t, w.data)
			}
		}
	}
}

// agrees wants the standard library's content and rest, or a failure where it fails.
func agrees(t *testing.T, packed []byte) {
	t.Helper()
	source := bytes.NewReader(append(packed[:len(packed):len(packed)], trailer...))
	want, wantErr := io.ReadAll(flate.NewReader(source))
	wantRest := source.Len()
	_, _ = source.Seek(0, io.SeekStart)
	got, rest, err := inflated(new(Reader), source)
	switch {
	case err != nil && !errors.Is(err, ErrCorrupt) && !errors.Is(err, io.ErrUnexpectedEOF):
		t.Fatalf("%x: %v", packed, err)
	case (err == nil) != (wantErr == nil), err == nil && (!bytes.Equal(got, want) || len(rest) != wantRest):
		t.Fatalf("%.40x: %d bytes and %v, want %d and %v", packed, len(got), err, len(want), wantErr)
	}
}

func TestDamagedStreamsFareAsInTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 100 {
		packed := deflated(content(random, 3000), 1+random.IntN(9), 1+random.IntN(4000))
		for range 100 {
			damaged := bytes.Clone(packed)
			damaged[random.IntN(min(len(damaged), 1<<random.IntN(12)))] ^= 1 << random.IntN(8)
			agrees(t, damaged)
		}
	}
}

func TestAStreamThatEndsOrFailsEarlySaysWhy(t *testing.T) {
	dropped := fmt.Errorf("connection: %w", io.EOF)
	for _, level := range []int{flate.NoCompression, flate.DefaultCompression} {
		packed := deflated(content(rand.New(rand.NewPCG(7, 8)), 1000), level, 400)
		for size := range len(packed) {
			if _, _, err := inflated(new(Reader), bytes.NewReader(packed[:size])); !errors.Is(err, io.ErrUnexpectedEOF) {
				t.Fatalf("cut at %d: %v", size, err)
			}
			if _, _, err := inflated(new(Reader), io.MultiReader(bytes.NewReader(packed[:size]), iotest.ErrReader(dropped))); !errors.Is(err, dropped) {
				t.Fatalf("failed at %d: %v", size, err)
			}
		}
	}
}

func TestAllThatWasFlushedIsGivenBeforeTheSourceIsAskedForMore(t *testing.T) {
	random, waiting := rand.New(rand.NewPCG(13, 14)), errors.New("this read would wait")
	for _, level := range []int{flate.NoCompression, flate.DefaultCompression} {
		var packed bytes.Buffer
		var data []byte
		w, _ := flate.NewWriter(&packed, level)
		for range 200 {
			line := content(random, 1+random.IntN(200))
			data = append(data, line...)
			_, _ = w.Write(line)
			_ = w.Flush()
			got, _, err := inflated(new(Reader), io.MultiReader(bytes.NewReader(packed.Bytes()), iotest.ErrReader(waiting)))
			if !bytes.Equal(got, data) || !errors.Is(err, waiting) {
				t.Fatalf("level %d: %d of %d bytes, then %v", level, len(got), len(data), err)
			}
		}
	}
}

func FuzzReader(f *testing.F) {
	random := rand.New(rand.NewPCG(9, 10))
	for level := range 3 {
		f.Add(deflated(content(random, 600), level, 250))
	}
	f.Fuzz(agrees)
}

func BenchmarkReader(b *testing.B) {
	data := content(rand.New(rand.NewPCG(11, 12)), 8<<20)
	packed := append(deflated(data, flate.DefaultCompression, len(data)), trailer...)
	b.Run("inflate", func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		for r := new(Reader); b.Loop(); {
			r.Reset(bufio.NewReader(bytes.NewReader(packed)))
			_, _ = io.Copy(io.Discard, r)
		}
	})
	b.Run("standard", func(b *testing.B) {
		b.SetBytes(int64(len(data)))
		for b.Loop() {
			_, _ = io.Copy(io.Discard, flate.NewReader(bytes.NewReader(packed)))
		}
	})
}
