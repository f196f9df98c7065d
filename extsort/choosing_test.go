package extsort_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gsort/extsort"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// randomChoice returns options that work together.
func randomChoice(r *rand.Rand) (c sorttest.Choice) {
	often := func() bool { return r.IntN(5) < 2 }
	c.Unique, c.Repeated, c.Count, c.Shuffle = often(), often(), often(), r.IntN(5) == 0
	c.Top = sorttest.Pick(r, 0, 0, 1, 3, 500, 12_000)
	c.KeepLast = c.Unique && r.IntN(2) == 0
	c.ByCount = c.Count && !c.Shuffle && often()
	c.Per = c.Top > 0 && !c.Shuffle && r.IntN(2) == 0
	c.InputOrder = (c.Unique || c.Repeated || c.Top > 0) && often()
	c.Seed = fmt.Sprint(r.Int())
	return c
}

// randomItems has groups that are far larger than a slice, and many of one or two records. Their texts differ or repeat.
func randomItems(r *rand.Rand, isJSON bool) []sorttest.Item {
	items := make([]sorttest.Item, sorttest.Pick(r, 0, 1, 50, 30_000, 30_000, 30_000))
	keys, pers, variants := sorttest.Pick(r, 20, 20_000), sorttest.Pick(r, 2, 3000), sorttest.Pick(r, 2, 1<<30)
	pattern := "%05d %05d %d\n"
	if isJSON {
		pattern = `{"per":%d,"key":%d,"note":"long enough for keys to be carried, %d"}` + "\n"
	}
	for i := range items {
		per, key := min(r.IntN(pers), r.IntN(2*pers)), sorttest.Pick(r, 7, r.IntN(keys), r.IntN(keys))
		items[i] = sorttest.Item{Per: per, Key: key, Text: fmt.Sprintf(pattern, per, key, r.IntN(variants))}
	}
	return items
}

func textOf(items []sorttest.Item, isCounted bool) (text []byte) {
	for _, item := range items {
		if isCounted {
			text = fmt.Appendf(text, "%7d ", item.Count)
		}
		text = append(text, item.Text...)
	}
	return text
}

func optionsFor(t *testing.T, c sorttest.Choice, isJSON bool) extsort.Options {
	options := extsort.Options{KeepLast: c.KeepLast, Repeated: c.Repeated, Count: c.Count, ByCount: c.ByCount, Top: int64(c.Top),
		InputOrder: c.InputOrder, Shuffle: c.Shuffle, TempDirs: []string{t.TempDir()}}
	if c.Shuffle { // it takes no key from a Spec
		key, _ := order.ParseKey("2,2")
		options.Order = sorttest.Order(t, order.Options{Keys: []order.Key{key}, Stable: true, Unique: c.Unique})
		options.ShuffleSeed = &c.Seed
		return options
	}
	options.Spec = order.Spec{Per: []string{"1,1"}, Keys: []string{"2,2n"}, Stable: true, Unique: c.Unique}
	if isJSON {
		options.Spec.Format, options.Spec.Per, options.Spec.Keys = order.JSONLines, []string{".per"}, []string{".key"}
	}
	if !c.Per {
		options.Spec.Per = nil
	}
	return options
}

func TestEachChoiceGivesTheReferenceUnderAnyLimits(t *testing.T) {
	t.Parallel()
	for seed := range sorttest.Sample(500) {
		r := sorttest.Rand(seed)
		c := randomChoice(r)
		isJSON := !c.Shuffle && r.IntN(3) == 0
		items, options := randomItems(r, isJSON), optionsFor(t, c, isJSON)
		options.Memory, options.Threads = sorttest.Pick[int64](r, 0, 64<<10, 300<<10, 8<<20), 1+r.IntN(4)
		options.BatchSize = sorttest.Pick(r, 0, 2)
		call, parts := extsort.Sort, [][]sorttest.Item{items[:len(items)/3], items[len(items)/3 : len(items)/2], items[len(items)/2:]}
		if !c.Shuffle && !c.InputOrder && r.IntN(3) == 0 {
			call = extsort.Merge
			for i, part := range parts {
				parts[i] = c.Sorted(part)
			}
		}
		var inputs []io.Reader
		for _, part := range parts {
			inputs = append(inputs, bytes.NewReader(textOf(part, false)))
		}
		var got bytes.Buffer
		if err := call(t.Context(), &got, inputs, options); err != nil {
			t.Fatalf("seed %d, %+v: %v", seed, c, err)
		}
		sorttest.Equal(t, fmt.Sprintf("seed %d, %+v", seed, c), got.Bytes(), textOf(c.Choose(items), c.Count))
	}
}

func sorted(t *testing.T, input []byte, options extsort.Options) []byte {
	t.Helper()
	var got bytes.Buffer
	options.TempDirs = []string{t.TempDir()}
	if err := extsort.Sort(t.Context(), &got, []io.Reader{bytes.NewReader(input)}, options); err != nil {
		t.Fatal(err)
	}
	return got.Bytes()
}

// The fixture is a promise to users. If this test fails, mend the code.
func TestASeedGivesTheSamePermutationInEveryRelease(t *testing.T) {
	fixture, err := os.ReadFile("../testfiles/testdata/shuffles.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(fixture)) {
		var seed, positions string
		var records int
		if _, err := fmt.Sscanf(line, "seed %q, records %d, starts with %q", &seed, &records, &positions); err != nil {
			t.Fatal(line, err)
		}
		var lines, numbers []byte
		for i := range records {
			lines = append(strconv.AppendInt(lines, int64(i), 10), '\n')
			numbers = fmt.Appendf(numbers, "%8d", i)
		}
		want := strings.Fields(positions)
		ofLines := sorted(t, lines, extsort.Options{Shuffle: true, ShuffleSeed: &seed})
		ofNumbers := sorted(t, numbers, extsort.Options{Shuffle: true, ShuffleSeed: &seed, Format: layout.Fixed(8), Top: int64(len(want))})
		for _, got := range [][]byte{ofLines, ofNumbers} {
			if got := strings.Fields(string(got))[:len(want)]; !slices.Equal(got, want) {
				t.Errorf("%sgot %s", line, got)
			}
		}
	}
}

func TestWithoutASeedEachShuffleDiffers(t *testing.T) {
	input := textOf(slices.Repeat([]sorttest.Item{{Text: "a\n"}, {Text: "b\n"}}, 200), false)
	if first := sorted(t, input, extsort.Options{Shuffle: true}); bytes.Equal(first, sorted(t, input, extsort.Options{Shuffle: true})) {
		t.Errorf("got twice: %q", first)
	}
}

func TestAResultThatFitsIsNotSpilled(t *testing.T) {
	t.Parallel()
	const memory, records, lineBytes = 4 << 20, 600_000, 40
	const wanted = memory / 6 / lineBytes
	r := sorttest.Rand(1)
	var input []byte
	for i := range records {
		input = fmt.Appendf(input, "%06d %0*d\n", r.IntN(wanted/2), lineBytes-8, records-i)
	}
	for name, options := range map[string]extsort.Options{
		"per":     {Top: 2, Spec: order.Spec{Per: []string{"1,1"}}},
		"shuffle": {Top: wanted, Shuffle: true},
		"top":     {Top: wanted},
	} {
		var stats report.Stats
		options.Memory, options.Stats = memory, &stats
		if size := len(sorted(t, input, options)); stats.TempBytes > 0 || size < (wanted-1)*lineBytes {
			t.Errorf("%s: %d bytes were spilled for a result of %d", name, stats.TempBytes, size)
		}
	}
}

func TestACheckGoesByTheKeysOfPer(t *testing.T) {
	const early, late = "2024-03-01 10:00:01 b\n", "2024-03-01 10:00:02 a\n"
	for _, format := range []order.Format{order.Lines, order.Log} {
		options := extsort.Options{Top: 1, Spec: order.Spec{Format: format, Per: []string{"3,3"}}}
		if err := extsort.Check(t.Context(), strings.NewReader(late+early), options); err != nil {
			t.Errorf("format %q: %v", format, err)
		}
		if err := extsort.Check(t.Context(), strings.NewReader(early+late), options); !errors.As(err, new(*extsort.Disorder)) {
			t.Errorf("format %q, out of order: %v", format, err)
		}
	}
}

func TestValuesCanBeChosenToo(t *testing.T) {
	words := func(yield func(string, error) bool) {
		for _, word := range strings.Fields("plum fig pear apple fir peach") {
			yield(word, nil)
		}
	}
	byInitial := func(key *extsort.Key, word string) { key.String(word[:1]) }
	var got []string
	for word, err := range extsort.Values(t.Context(), words, extsort.StringCodec(), byInitial, extsort.Options{Unique: true, KeepLast: true, InputOrder: true}) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, word)
	}
	if want := []string{"apple", "fir", "peach"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
