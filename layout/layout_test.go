package layout_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"gsort/internal/testing/sorttest"
	"gsort/layout"
)

var quoted = layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ','}

// ends finds where records end, a byte at a time.
func ends(f layout.Format, b []byte) (ends []int) {
	inside, mayOpen := false, true
	for i, c := range b {
		switch {
		case f.Size > 0:
			if (i+1)%f.Size == 0 {
				ends = append(ends, i+1)
			}
		case inside:
			inside, mayOpen = c != '"', true
		case c == '"' && mayOpen && f.Quoted:
			inside = true
		default:
			if mayOpen = c == f.Separator || c == f.Terminator; c == f.Terminator {
				ends = append(ends, i+1)
			}
		}
	}
	return ends
}

func FuzzFormats(f *testing.F) {
	for seed := range 300 {
		r := sorttest.Rand(seed)
		data := make([]byte, r.IntN(80))
		for i := range data {
			data[i] = "aaa,\"\n\x00"[r.IntN(7)]
		}
		f.Add(data, uint8(r.IntN(20)))
	}
	f.Fuzz(func(t *testing.T, data []byte, size uint8) {
		for _, format := range []layout.Format{layout.Lines('\n'), layout.Lines(0), layout.Fixed(3), quoted} {
			want := append([]int{0}, ends(format, data)...)
			whole, got := want[len(want)-1], []int{0}
			for record := range format.Records(data) {
				got = append(got, got[len(got)-1]+len(record))
			}
			if !slices.Equal(got, want) || format.Whole(data) != whole || format.Count(data[:whole]) != len(want)-1 {
				t.Fatalf("%+v of %q: ends %v, want %v", format, data, got, want)
			}
			if whole > 0 && !bytes.Equal(format.Last(data[:whole]), data[want[len(want)-2]:whole]) {
				t.Fatalf("%+v of %q: wrong last record", format, data)
			}
			w := layout.NewWindow(iotest.HalfReader(bytes.NewReader(data[:whole])), format, int(size))
			var seen []byte
			for len(seen) < whole {
				if err := w.Fill(); err != nil {
					t.Fatal(err)
				}
				n := format.First(w.Records())
				if seen = append(seen, w.Records()[:n]...); n == 0 || !slices.Contains(want, len(seen)) {
					t.Fatalf("%+v of %q: the window shows no whole record after %q", format, data, seen)
				}
				w.Discard(n)
			}
			sorttest.Equal(t, "window", seen, data[:whole])
		}
	})
}

func TestWindowErrors(t *testing.T) {
	w := layout.NewWindow(strings.NewReader("abc"), layout.Lines('\n'), 2)
	if err := w.Fill(); !errors.Is(err, layout.ErrPartialRecord) {
		t.Errorf("an unterminated line gives %v", err)
	}
	w = layout.NewWindow(strings.NewReader(strings.Repeat("a", 100)+"\n"), layout.Lines('\n'), 2)
	if w.Limit = 50; !errors.Is(w.Fill(), layout.ErrRecordTooLong) {
		t.Error("a line over the limit is accepted")
	}
}

func TestTerminate(t *testing.T) {
	for in, want := range map[string]string{"": "", "a": "a\r\n", "a\n": "a\n", "a\nb": "a\nb\r\n"} {
		if got, err := io.ReadAll(iotest.OneByteReader(layout.Terminate(strings.NewReader(in), []byte("\r\n")))); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v", in, got, err)
		}
	}
}

func TestUniform(t *testing.T) {
	for data, want := range map[string]int{"ab\ncd\n": 3, "ab\nc\n": 0, "abc\na\nb\n": 0, "\n\n": 1} {
		if got := layout.Lines('\n').Uniform([]byte(data)).Size; got != want {
			t.Errorf("%q: size %d, want %d", data, got, want)
		}
	}
}

func TestMasksAgreeWithTheWalk(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		f := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ',', Escape: []byte{0, 0, 0, '\\'}[r.IntN(4)], SkipSpaces: r.IntN(8) == 0}
		pieces := []string{",", "\n", `,"a,""b",`, "\n\"x\ny\"\n", "some text", `,"",`, ` "`, `\"`, `"`}[:5+r.IntN(5)]
		var data []byte
		for range r.IntN(1 << r.IntN(13)) {
			data = append(data, pieces[r.IntN(1+r.IntN(len(pieces)))]...)
		}
		want, end := []uint32{}, 0
		for record := range f.Records(data) {
			end += len(record)
			want = append(want, uint32(end))
		}
		many := slices.Collect(f.ManyRecords(data))
		if !slices.Equal(f.AppendEnds(nil, data), want) || f.Whole(data) != end || f.Count(data[:end]) != len(want) || len(many) != len(want) {
			t.Fatalf("%+v: the records of %q end at %v", f, data, want)
		}
	}
}
