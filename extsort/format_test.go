package extsort_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"gsort/extsort"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

func TestAnOrderBringsItsFormat(t *testing.T) {
	csv := sorttest.Order(t, order.Options{CSV: true, Separator: ','})
	binary := sorttest.BinaryOrder(t, order.BinaryOptions{Size: 2, Fields: []order.Field{{Type: order.Type{Kind: order.Raw, Size: 1}}}})
	for name, c := range map[string]struct {
		options  extsort.Options
		in, want string
	}{
		"CSV":           {extsort.Options{Order: csv}, "c,\"z\na\"\nb,1\n", "b,1\nc,\"z\na\"\n"},
		"unique CSV":    {extsort.Options{Order: csv.WithUnique()}, "c,\"z\na\"\nb,1\nb,1\n", "b,1\nc,\"z\na\"\n"},
		"unique binary": {extsort.Options{Order: binary.WithUnique()}, "b\na2a1b\n", "a1a2b\n"},
		"unique count":  {extsort.Options{Order: order.Bytes().WithUnique(), Count: true}, "a\na\n", "      2 a\n"},
	} {
		var got bytes.Buffer
		if err := extsort.Sort(t.Context(), &got, readers([]byte(c.in)), c.options); err != nil || got.String() != c.want {
			t.Errorf("%s: %q, %v", name, &got, err)
		}
	}
	semicolons := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ';'}
	for name, options := range map[string]extsort.Options{
		"CSV as lines":    {Order: csv, Format: lines},
		"other separator": {Order: csv, Format: semicolons},
		"no separator":    {Order: sorttest.Order(t, order.Options{CSV: true})},
		"binary as lines": {Order: binary.WithUnique(), Format: lines},
		"other size":      {Order: binary.WithUnique(), Format: layout.Fixed(4)},
		"Unique":          {Unique: true},
	} {
		if extsort.Sort(t.Context(), io.Discard, nil, options) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestWithUniqueOfBinaryRecordsAgainstTheReference(t *testing.T) {
	for seed := range 200 {
		format, o, data := sorttest.Records(t, sorttest.Rand(seed), 300)
		var got bytes.Buffer
		if err := extsort.Sort(t.Context(), &got, readers(data, data), extsort.Options{Order: o.WithUnique()}); err != nil {
			t.Fatal(err)
		}
		sorttest.Equal(t, "Sort", got.Bytes(), sorttest.Reference(format, order.FromLevels(o.Levels(), true), data))
	}
}

func TestStatsHaveTheRecordsWritten(t *testing.T) {
	data := sorttest.Lines(sorttest.Rand(1), 50_000, ' ', '\n')
	name := filepath.Join(t.TempDir(), "out")
	for _, options := range []extsort.Options{{}, {Order: order.Bytes().WithUnique()}, {Top: 7}, {Count: true}, {Count: true, ByCount: true}} {
		f, err := os.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		options.Stats = new(report.Stats)
		sortErr := extsort.Sort(t.Context(), f, readers(data, data), options)
		_ = f.Close()
		result, err := os.ReadFile(name)
		if want := int64(lines.Count(result)); sortErr != nil || err != nil || options.Stats.WrittenRecords != want {
			t.Errorf("%d instead of %d: %v, %v", options.Stats.WrittenRecords, want, sortErr, err)
		}
	}
}

func TestStatsHaveTheBytesWritten(t *testing.T) {
	data := sorttest.Lines(sorttest.Rand(1), 5000, ' ', '\n')
	for _, options := range []extsort.Options{{Spec: order.Spec{Header: 3, Footer: 2}}, {Memory: 16 << 10}} {
		var out bytes.Buffer
		options.Stats = new(report.Stats)
		err := extsort.Sort(t.Context(), &out, readers(data), options)
		if err != nil || options.Stats.WrittenBytes != int64(out.Len())+options.Stats.TempBytes {
			t.Errorf("%d instead of %d: %v", options.Stats.WrittenBytes-options.Stats.TempBytes, out.Len(), err)
		}
	}
}
