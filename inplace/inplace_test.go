package inplace_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gsort/extsort"
	"gsort/inplace"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

var lines = layout.Lines('\n')

func create(t *testing.T, content []byte) string {
	name := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(name, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

func wantFinished(t *testing.T, name string, want []byte) {
	t.Helper()
	got, _ := os.ReadFile(name)
	sorttest.Equal(t, "the file", got, want)
	if entries, _ := os.ReadDir(filepath.Dir(name)); len(entries) != 1 {
		t.Errorf("files are left: %v", entries)
	}
}

func textLines(count int) []byte {
	return bytes.ReplaceAll(sorttest.Lines(sorttest.Rand(1), count, ' ', '\n'), []byte{0}, nil)
}

// interrupt cancels a sort in the midst of its merge.
func interrupt(t *testing.T, name string, options inplace.Options) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options.Progress = func(p report.Progress) {
		if p.Phase == report.Merging && p.Done > p.Total/2 {
			cancel()
		}
	}
	if err := inplace.SortFile(ctx, name, options); !errors.Is(err, context.Canceled) || !errors.Is(err, inplace.ErrUnfinished) {
		t.Fatalf("got %v", err)
	}
}

func TestAnyFormatAndOrder(t *testing.T) {
	for seed := range sorttest.Sample(40) {
		r := sorttest.Rand(seed)
		format, o, data := sorttest.Records(t, r, r.IntN(20000))
		if seed%2 == 0 {
			format, o, data = lines, sorttest.Order(t, sorttest.Options(r)), textLines(r.IntN(20000))
		}
		name, head := create(t, data), format.First(data)
		if err := inplace.SortFile(t.Context(), name, inplace.Options{Order: o, Header: 1, Spare: 128 << 10, NoSync: true}); err != nil {
			t.Fatal(seed, err)
		}
		wantFinished(t, name, append(data[:head:head], sorttest.Reference(format, o, data[head:])...))
	}
}

func TestEachWayToFinish(t *testing.T) {
	data, reverse := textLines(50000), sorttest.Order(t, order.Options{Flags: order.Reverse})
	options, want := inplace.Options{Order: reverse, Spare: 128 << 10, NoSync: true}, sorttest.Reference(lines, reverse, data)
	for _, finish := range []func(name string) error{
		func(name string) error { return inplace.SortFile(t.Context(), name, options) },
		func(name string) error { return inplace.Recover(t.Context(), name, inplace.Options{NoSync: true}) },
	} {
		name := create(t, data)
		interrupt(t, name, options)
		if err := inplace.SortFile(t.Context(), name, inplace.Options{}); !errors.Is(err, inplace.ErrOtherOrder) {
			t.Errorf("another order: %v", err)
		}
		var elsewhere bytes.Buffer
		if err := errors.Join(inplace.RecoverTo(t.Context(), &elsewhere, name, inplace.Options{}), finish(name)); err != nil {
			t.Fatal(err)
		}
		sorttest.Equal(t, "RecoverTo", elsewhere.Bytes(), want)
		wantFinished(t, name, want)
		if err := inplace.Recover(t.Context(), name, options); !errors.Is(err, inplace.ErrNoJournal) {
			t.Errorf("once more: %v", err)
		}
	}
}

// Nothing says that the second function is the first, so the runs that it has made must not be trusted.
func TestAnOrderOfFunctionsStartsAfresh(t *testing.T) {
	data := textLines(50000)
	name := create(t, data)
	interrupt(t, name, inplace.Options{Order: order.FromCompare(func(a, b []byte) int { return bytes.Compare(b, a) }), Spare: 128 << 10, NoSync: true})
	if err := inplace.Recover(t.Context(), name, inplace.Options{}); !errors.Is(err, inplace.ErrNeedsOrder) {
		t.Errorf("without the order: %v", err)
	}
	ascending := order.FromKey(func(dst, record []byte) []byte { return append(dst, record...) })
	if err := inplace.Recover(t.Context(), name, inplace.Options{Order: ascending, NoSync: true}); err != nil {
		t.Fatal(err)
	}
	wantFinished(t, name, sorttest.Reference(lines, order.Bytes(), data))
}

func TestRefusalsLeaveTheFileAlone(t *testing.T) {
	const content = "b\n\x00a\n\"c\n"
	for what, options := range map[string]inplace.Options{
		"binary": {}, "size": {Format: layout.Fixed(3)}, "algorithm": {Format: layout.Lines(0), Algorithm: "bogosort"}, "spare": {Spare: -1},
		"veto":  {Format: layout.Fixed(2), BeforeWrite: func() error { return errors.New("no") }},
		"quote": {Format: layout.Format{Terminated: true, Quoted: true, Separator: '\n'}},
	} {
		name := create(t, []byte(content))
		if err := inplace.SortFile(t.Context(), name, options); err == nil || errors.Is(err, inplace.ErrUnfinished) {
			t.Errorf("%s: got %v", what, err)
		}
		wantFinished(t, name, []byte(content))
	}
}

func TestASpecSortsAsTheCommandDoes(t *testing.T) {
	for _, c := range sorttest.Described() {
		name := create(t, []byte(c.Input))
		err := inplace.SortFile(t.Context(), name, inplace.Options{Spec: c.By, NoSync: true})
		if (err == nil) != (c.Fault == "") || err != nil && !strings.Contains(err.Error(), c.Fault) {
			t.Errorf("%s: got %v", c.Name, err)
		}
		wantFinished(t, name, []byte(cmp.Or(c.Want, c.Input)))
	}
}

func TestResumingComparesTheHeader(t *testing.T) {
	data := textLines(50000)
	head := lines.First(data)
	for _, header := range []func(records int) inplace.Options{
		func(records int) inplace.Options {
			return inplace.Options{Header: records, Spare: 128 << 10, NoSync: true}
		},
		func(records int) inplace.Options {
			return inplace.Options{Spec: order.Spec{Header: records}, Spare: 128 << 10, NoSync: true}
		},
	} {
		name := create(t, data)
		interrupt(t, name, header(1))
		for _, other := range []int{0, 2} {
			if err := inplace.SortFile(t.Context(), name, header(other)); !errors.Is(err, inplace.ErrOtherOrder) {
				t.Errorf("a header of %d: %v", other, err)
			}
		}
		if err := inplace.SortFile(t.Context(), name, inplace.Options{Header: 1, NoSync: true}); err != nil {
			t.Fatal(err)
		}
		wantFinished(t, name, append(data[:head:head], sorttest.Reference(lines, order.Bytes(), data[head:])...))
	}
}

// Each of these orders once lost its format, or its name in the journal.
func TestOrdersKeepTheirRecordsAndCanBeRecovered(t *testing.T) {
	numbers, _ := order.NewBinary(order.BinaryOptions{Size: 4})
	quoted := layout.Format{Terminated: true, Terminator: '\n', Quoted: true, Separator: ','}
	var rows []byte
	for _, n := range sorttest.Rand(1).Perm(30000) {
		rows = fmt.Appendf(rows, "%d,\"x\ny\"\n", n)
	}
	for _, c := range []struct {
		format layout.Format
		order  *order.Order
		data   []byte
	}{
		{layout.Fixed(4), numbers.WithUnique(), rows[:len(rows)/4*4]},
		{lines, order.Bytes().WithUnique(), rows},
		{quoted, sorttest.Order(t, order.Options{CSV: true, Separator: ','}), rows},
	} {
		name := create(t, c.data)
		interrupt(t, name, inplace.Options{Order: c.order, Spare: 128 << 10, NoSync: true})
		if err := inplace.Recover(t.Context(), name, inplace.Options{NoSync: true}); err != nil {
			t.Fatal(err)
		}
		wantFinished(t, name, sorttest.Reference(c.format, c.order, c.data))
	}
}

func TestAPanicReachesTheCallerAndLosesNothing(t *testing.T) {
	data := textLines(50000)
	name := create(t, data)
	options := inplace.Options{Spare: 128 << 10, NoSync: true, Progress: func(p report.Progress) {
		if p.Phase == report.Merging {
			panic("mine")
		}
	}}
	func() {
		defer func() {
			if raised, ok := recover().(*extsort.Panic); !ok || raised.Value != "mine" {
				t.Errorf("got %v", raised)
			}
		}()
		_ = inplace.SortFile(t.Context(), name, options)
	}()
	if err := inplace.Recover(t.Context(), name, inplace.Options{NoSync: true}); err != nil {
		t.Fatal(err)
	}
	wantFinished(t, name, sorttest.Reference(lines, order.Bytes(), data))
}
