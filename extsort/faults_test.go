package extsort_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"gsort/extsort"
	"gsort/order"
	"gsort/report"
)

// yearless is a log that is too long for its sample, so that a stream of it is copied. Its second entry is out of order.
var yearless = "Mar  2 10:00:00 h late\n" + strings.Repeat("Mar  1 10:00:00 h early\n", 200_000)

var asLog = order.Spec{Format: order.Log}

func TestTheCopyOfALogIsClosedHoweverItsSortEnds(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a finalizer would close the file
	dir := t.TempDir()
	var stats report.Stats
	options := extsort.Options{Spec: asLog, TempDirs: []string{dir}, Stats: &stats}
	var disorder *extsort.Disorder
	if err := extsort.Check(t.Context(), strings.NewReader(yearless), options); !errors.As(err, &disorder) || disorder.Number != 2 {
		t.Fatal(err)
	}
	if stats.TempBytes != int64(len(yearless)) {
		t.Errorf("the copy had %d bytes", stats.TempBytes)
	}
	if extsort.Merge(t.Context(), shortWriter{}, []io.Reader{strings.NewReader(yearless)}, options) == nil {
		t.Error("the merge has not failed")
	}
	options.Algorithm = "unknown"
	if extsort.Sort(t.Context(), io.Discard, []io.Reader{strings.NewReader(yearless)}, options) == nil {
		t.Error("the sort has not failed")
	}
	descriptors, _ := filepath.Glob("/proc/self/fd/*")
	for _, descriptor := range descriptors {
		if target, _ := os.Readlink(descriptor); strings.HasPrefix(target, dir) {
			t.Errorf("%s is still open", target)
		}
	}
}

func TestAMissingDirectoryForTheCopyOfALogIsNamed(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	err := extsort.Sort(t.Context(), io.Discard, []io.Reader{strings.NewReader(yearless)}, extsort.Options{Spec: asLog, TempDirs: []string{missing}})
	if err == nil || !strings.Contains(err.Error(), missing) {
		t.Errorf("got %v", err)
	}
}

// A shortWriter breaks the contract of io.Writer: it drops a byte, and reports no error.
type shortWriter struct{}

func (shortWriter) Write(p []byte) (int, error) { return max(len(p)-1, 0), nil }

func TestAShortWriteIsAnError(t *testing.T) {
	ctx, text := t.Context(), []byte("a\nb\n")
	for name, err := range map[string]error{
		"Sort":      extsort.Sort(ctx, shortWriter{}, readers(text), extsort.Options{}),
		"header":    extsort.Sort(ctx, shortWriter{}, readers(text), extsort.Options{Spec: order.Spec{Header: 2}}),
		"Merge":     extsort.Merge(ctx, shortWriter{}, readers(text), extsort.Options{Count: true}),
		"FormRuns":  extsort.FormRuns(ctx, shortWriter{}, func() error { return nil }, readers(text), extsort.Options{}),
		"MergeRuns": extsort.MergeRuns(ctx, shortWriter{}, []*io.SectionReader{io.NewSectionReader(bytes.NewReader(text), 0, 4)}, extsort.Options{}),
	} {
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestHalvesAreCutByTheOrderOfTheirRuns(t *testing.T) {
	for _, count := range []bool{false, true} {
		options := extsort.Options{Count: count}
		var run bytes.Buffer
		err := extsort.FormRuns(t.Context(), &run, func() error { return nil }, readers([]byte("b\na\na\n")), options)
		o, whole, orderErr := extsort.RunOrder(options)
		records := bytes.Split(bytes.TrimSuffix(run.Bytes(), []byte("\n")), []byte("\n"))
		if err != nil || orderErr != nil || whole != count || o.Compare(records[0], records[len(records)-1]) >= 0 {
			t.Errorf("count %v: %q, whole %v: %v, %v", count, records, whole, err, orderErr)
		}
	}
}

func TestACheckIgnoresTheReducersOfASortButRefusesWrongOnes(t *testing.T) {
	check := func(options extsort.Options) error {
		return extsort.Check(t.Context(), strings.NewReader("a\na\nb\n"), options)
	}
	if err := check(extsort.Options{Count: true, ByCount: true, Top: 1}); err != nil {
		t.Error(err)
	}
	for _, options := range []extsort.Options{{Top: -2}, {ByCount: true}, {Count: true, Spec: order.Spec{RecordSize: 6}}} {
		if check(options) == nil {
			t.Errorf("%+v is accepted", options)
		}
	}
}
