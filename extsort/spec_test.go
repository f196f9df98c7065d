package extsort_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"gsort/extsort"
	"gsort/inplace"
	"gsort/internal/testing/sorttest"
	"gsort/order"
	"gsort/report"
)

func sortBy(t *testing.T, by order.Spec, inputs ...string) (string, error) {
	var readers []io.Reader
	for _, input := range inputs {
		readers = append(readers, iotest.OneByteReader(strings.NewReader(input))) // a wrapper must not hide any check
	}
	var out strings.Builder
	err := extsort.Sort(t.Context(), &out, readers, extsort.Options{Spec: by})
	return out.String(), err
}

func TestASpecSortsAsTheCommandDoes(t *testing.T) {
	for _, c := range sorttest.Described() {
		got, err := sortBy(t, c.By, c.Input)
		if c.Fault != "" && (err == nil || !strings.Contains(err.Error(), c.Fault) || got != "") || c.Fault == "" && (err != nil || got != c.Want) {
			t.Errorf("%s: got %q, %v", c.Name, got, err)
		}
	}
}

func TestSeveralInputsShareAHeader(t *testing.T) {
	by := order.Spec{Format: order.CSV, Keys: []string{"n:number"}}
	if got, err := sortBy(t, by, "", "n\n10\n", "n\n9"); got != "n\n9\n10\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := sortBy(t, by, "n\n10\n", "m\n9\n"); err == nil || !strings.Contains(err.Error(), "'input 2': line 1: its header") {
		t.Errorf("other columns: %v", err)
	}
	if got, err := sortBy(t, by); got != "" || err != nil {
		t.Errorf("no input: %q, %v", got, err)
	}
	var disorder *extsort.Disorder
	if err := extsort.Check(t.Context(), strings.NewReader("n\n10\n9\n"), extsort.Options{Spec: by}); !errors.As(err, &disorder) || disorder.Number != 3 {
		t.Errorf("Check: %v", err)
	}
}

func TestASpecTakesNoOrderBesideIt(t *testing.T) {
	options := extsort.Options{Spec: order.Spec{Unique: true}, Order: order.Bytes()}
	if err := extsort.Sort(t.Context(), io.Discard, nil, options); err == nil {
		t.Error("one of the two is ignored")
	}
}

func TestAnOrderRefusesDatesThatItCannotTellApart(t *testing.T) {
	const dates = "01/02/2024\nsoon\n02/01/2024\n"
	key := order.Key{Reading: order.Reading{Type: order.AsTime}}
	options := extsort.Options{Order: sorttest.Order(t, order.Options{Keys: []order.Key{key}})}
	if err := extsort.Sort(t.Context(), io.Discard, []io.Reader{strings.NewReader(dates)}, options); err == nil || !strings.Contains(err.Error(), "line 1") {
		t.Errorf("Sort: %v", err)
	}
	for _, err := range extsort.Records(t.Context(), bytes.FieldsSeq([]byte(dates)), options) {
		if err == nil {
			t.Error("Records has let them pass")
		}
	}
	key.Reading.DayFirst = true
	options.Order = sorttest.Order(t, order.Options{Keys: []order.Key{key}})
	var out strings.Builder
	if err := extsort.Sort(t.Context(), &out, []io.Reader{strings.NewReader(dates)}, options); err != nil || out.String() != "02/01/2024\n01/02/2024\nsoon\n" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func TestAFileThatIsRewrittenMeanwhileIsAnError(t *testing.T) {
	name := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(name, bytes.Repeat([]byte("b\na\n"), 2<<20), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rewrite := sync.OnceFunc(func() { _ = inplace.SortFile(t.Context(), name, inplace.Options{NoSync: true}) })
	options := extsort.Options{Threads: 1, Progress: func(p report.Progress) {
		if p.Done > 0 {
			rewrite()
		}
	}}
	if err := extsort.Sort(t.Context(), io.Discard, []io.Reader{f}, options); err == nil || !strings.Contains(err.Error(), "changed while it was being read") {
		t.Errorf("got %v", err)
	}
}
