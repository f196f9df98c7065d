package extsort_test

import (
	"bytes"
	"cmp"
	"errors"
	"iter"
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"gsort/extsort"
	"gsort/internal/testing/sorttest"
	"gsort/report"
)

func infallible[T any](values []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, value := range values {
			if !yield(value, nil) {
				return
			}
		}
	}
}

func collect[T any](result iter.Seq2[T, error]) (values []T, err error) {
	for value, err := range result {
		if err != nil {
			return values, err
		}
		values = append(values, value)
	}
	return values, nil
}

func byString(k *extsort.Key, s string) { k.String(s) }

// checkPart sorts all pairs of the samples, in each direction, and compares with a stable sort.
func checkPart[T any](t *testing.T, add func(*extsort.Key, T) *extsort.Key, compare func(a, b T) int, samples ...T) {
	t.Helper()
	n := len(samples)
	pairs := sorttest.Rand(1).Perm(n * n)
	for _, direction := range []int{1, -1} {
		key := func(k *extsort.Key, pair int) {
			if direction < 0 {
				k.Descending()
			}
			add(add(k, samples[pair/n]), samples[pair%n])
		}
		want := slices.SortedStableFunc(slices.Values(pairs), func(a, b int) int {
			return cmp.Or(direction*compare(samples[a/n], samples[b/n]), compare(samples[a%n], samples[b%n]))
		})
		got, err := collect(extsort.Values(t.Context(), infallible(pairs), extsort.JSONCodec[int](), key, extsort.Options{}))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%T in direction %d: wrong order, %v", samples[0], direction, err)
		}
	}
}

func TestKeysOrderAsGoDoes(t *testing.T) {
	var signed []int64
	var unsigned []uint64
	for shift := range 64 {
		signed = append(signed, 1<<shift, 1<<shift-1, -1<<shift, -1<<shift-1)
		unsigned = append(unsigned, 1<<shift, math.MaxUint64>>shift, 0xf9<<shift)
	}
	checkPart(t, (*extsort.Key).Int64, cmp.Compare, signed...)
	checkPart(t, (*extsort.Key).Uint64, cmp.Compare, unsigned...)
	checkPart(t, (*extsort.Key).Int, cmp.Compare, 0, -1, 1, math.MinInt, math.MaxInt)
	checkPart(t, (*extsort.Key).Float64, cmp.Compare, 0, math.Copysign(0, -1), math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), 1.5, -1.5, 5e-324, -5e-324)
	checkPart(t, (*extsort.Key).String, cmp.Compare, "", "\x00", "\x00\x00", "\x01", "\x02", "\x06", "a", "a\x00", "ab", "\xf7", "\xf8", "\xf9", "\xfa", "\xfb", "\xfc", "\xff")
	checkPart(t, (*extsort.Key).Bytes, bytes.Compare, nil, []byte{}, []byte{0}, []byte{1, 0}, []byte{255})
	checkPart(t, (*extsort.Key).Bool, func(a, b bool) int { return cmp.Compare(strconv.FormatBool(a), strconv.FormatBool(b)) }, true, false)
	noon := time.Date(2020, 1, 1, 12, 0, 0, 0, time.UTC)
	checkPart(t, (*extsort.Key).Time, time.Time.Compare, time.Time{}, noon, noon.In(time.FixedZone("", 3600)), noon.Add(1), noon.Add(-1), noon.AddDate(9000, 0, 0), time.Unix(-1, 5))
}

func TestValuesSpillStablyWithTopAndUnique(t *testing.T) {
	r := sorttest.Rand(1)
	values := make([]string, 30000)
	for i := range values {
		value := make([]byte, 2+r.IntN(30))
		for j := range value {
			value[j] = sorttest.Pick(r, byte(r.Uint32()), 0xf7+byte(r.IntN(6)))
		}
		values[i] = string(value)
	}
	sorted := slices.SortedStableFunc(slices.Values(values), func(a, b string) int { return cmp.Compare(a[:2], b[:2]) })
	distinct := slices.CompactFunc(slices.Clone(sorted), func(a, b string) bool { return a[:2] == b[:2] })
	for name, c := range map[string]struct {
		options extsort.Options
		want    []string
	}{
		"all":    {extsort.Options{}, sorted},
		"top":    {extsort.Options{Top: 20000}, sorted[:20000]},
		"unique": {extsort.Options{Unique: true}, distinct},
	} {
		var stats report.Stats
		c.options.Memory = 128 << 10
		c.options.Stats = &stats
		calls := 0
		key := func(k *extsort.Key, s string) {
			calls++
			k.String(s[:2])
		}
		got, err := collect(extsort.Values(t.Context(), infallible(values), extsort.StringCodec(), key, c.options))
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: wrong result, %v", name, err)
		}
		if calls != len(values) || stats.TempBytes == 0 || stats.WrittenRecords != int64(len(c.want)) {
			t.Errorf("%s: %d keys, %+v", name, calls, stats)
		}
	}
}

func TestFailuresOfValuesGiveNoPartialResult(t *testing.T) {
	before, trouble := leftovers("none"), errors.New("trouble")
	good := infallible([]string{"b", "a"})
	broken := func(yield func(string, error) bool) { _ = yield("a", nil) && yield("", trouble) }
	unencodable, undecodable := extsort.StringCodec(), extsort.StringCodec()
	unencodable.Append = func([]byte, string) ([]byte, error) { return nil, trouble }
	undecodable.Decode = func([]byte) (string, error) { return "", trouble }
	for name, result := range map[string]iter.Seq2[string, error]{
		"source": extsort.Values(t.Context(), broken, extsort.StringCodec(), byString, extsort.Options{}),
		"append": extsort.Values(t.Context(), good, unencodable, byString, extsort.Options{}),
		"decode": extsort.Values(t.Context(), good, undecodable, byString, extsort.Options{}),
	} {
		if got, err := collect(result); len(got) > 0 || !errors.Is(err, trouble) {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
	for _, options := range []extsort.Options{{Format: lines}, {Count: true}, {Memory: -1}} {
		if _, err := collect(extsort.Values(t.Context(), good, extsort.StringCodec(), byString, options)); err == nil {
			t.Errorf("%+v: no error", options)
		}
	}
	wantNoLeftovers(t, "none", before)
}

func TestASorterIsReadOnce(t *testing.T) {
	sorter := extsort.NewSorter(t.Context(), extsort.BinaryCodec[time.Time](), func(k *extsort.Key, at time.Time) { k.Time(at) }, extsort.Options{})
	defer sorter.Close()
	want := []time.Time{time.Unix(1, 0), time.Unix(2, 0)}
	if err := errors.Join(sorter.Add(want[1]), sorter.Add(want[0])); err != nil {
		t.Fatal(err)
	}
	if got, err := collect(sorter.Sorted()); err != nil || !slices.EqualFunc(got, want, time.Time.Equal) {
		t.Error(got, err)
	}
	if _, err := collect(sorter.Sorted()); err == nil || sorter.Add(want[0]) == nil {
		t.Error("a Sorter that has been read gives no error")
	}
}
