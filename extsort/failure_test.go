package extsort_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"gsort/extsort"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

var errExplosion = errors.New("explosion")

//go:noinline
func explode() int { panic(errExplosion) }

type explosive struct{}

func (explosive) Read([]byte) (int, error)  { return explode(), nil }
func (explosive) Write([]byte) (int, error) { return explode(), nil }

func recovered(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

func TestAPanicReachesTheCallerAndLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	data := sorttest.Lines(sorttest.Rand(1), 100_000, ' ', '\n')
	if err := os.WriteFile(filepath.Join(dir, "in"), data, 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(filepath.Join(dir, "in"))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close() //nolint:errcheck // it is only read
	sort := func(w io.Writer, r io.Reader, options extsort.Options) func() {
		options.Memory = 1 << 20
		options.TempDirs = []string{dir}
		return func() { t.Log(extsort.Sort(t.Context(), w, []io.Reader{r}, options)) }
	}
	byKey := extsort.Options{Order: order.FromKey(func(dst, _ []byte) []byte { return dst[:explode()] })}
	whileMerging := extsort.Options{Progress: func(p report.Progress) {
		if p.Phase == report.Merging && p.Done > 0 {
			explode()
		}
	}}
	before := leftovers(dir)
	for name, call := range map[string]func(){
		"key":      sort(io.Discard, f, byKey),
		"compare":  sort(io.Discard, bytes.NewReader(data), extsort.Options{Order: order.FromCompare(func(_, _ []byte) int { return explode() })}),
		"progress": sort(io.Discard, bytes.NewReader(data), whileMerging),
		"warn":     sort(io.Discard, bytes.NewReader(data), extsort.Options{CompressProgram: filepath.Join(dir, "missing"), Warn: func(error) { explode() }}),
		"reader":   sort(io.Discard, io.MultiReader(bytes.NewReader(data), explosive{}), extsort.Options{}),
		"writer":   sort(explosive{}, bytes.NewReader(data), extsort.Options{}),
		"ranking":  sort(io.Discard, explosive{}, extsort.Options{Count: true, ByCount: true}),
		"merge":    func() { t.Log(extsort.Merge(t.Context(), io.Discard, readers(data, data), byKey)) },
		"check":    func() { t.Log(extsort.Check(t.Context(), bytes.NewReader(data), byKey)) },
		"records":  func() { t.Log(collect(extsort.Records(t.Context(), bytes.Lines(data), byKey))) },
	} {
		p, ok := recovered(call).(*extsort.Panic)
		if !ok || !errors.Is(p, errExplosion) || !strings.Contains(p.Error(), "extsort_test.explode") {
			t.Errorf("%s: %v", name, p)
		}
		wantNoLeftovers(t, dir, before)
	}
	undecodable := extsort.StringCodec()
	undecodable.Decode = func([]byte) (string, error) { panic(errExplosion) }
	for name, call := range map[string]func(){
		"iterator": func() {
			t.Log(collect(extsort.Records(t.Context(), func(func([]byte) bool) { explode() }, extsort.Options{})))
		},
		"codec": func() {
			t.Log(collect(extsort.Values(t.Context(), infallible([]string{"a"}), undecodable, byString, extsort.Options{})))
		},
	} {
		if value := recovered(call); value != any(errExplosion) {
			t.Errorf("%s: %v", name, value)
		}
		wantNoLeftovers(t, dir, before)
	}
}

func TestGoexitInAKeyIsNoSuccess(t *testing.T) {
	exits := order.FromKey(func(dst, _ []byte) []byte {
		runtime.Goexit()
		return dst
	})
	if _, err := collect(extsort.Records(t.Context(), bytes.Lines([]byte("b\na\n")), extsort.Options{Order: exits})); err == nil {
		t.Error("no error")
	}
}

func TestAKeyThatDoesNotAppendIsNamed(t *testing.T) {
	for name, key := range map[string]func(dst, record []byte) []byte{
		"record":    func(_, record []byte) []byte { return record },
		"copy":      func(_, record []byte) []byte { return slices.Concat(record, record) },
		"overwrite": func(dst, record []byte) []byte { return append(dst[:0], record...) },
		"nil":       func(_, _ []byte) []byte { return nil },
	} {
		const text = "the second line\nthe first line\n"
		options := extsort.Options{Order: order.FromKey(key)}
		sortErr := extsort.Sort(t.Context(), io.Discard, readers([]byte(text)), options)
		checkErr := extsort.Check(t.Context(), strings.NewReader(text), options)
		if !errors.Is(sortErr, order.ErrKeyNotAppended) || !errors.Is(checkErr, order.ErrKeyNotAppended) {
			t.Errorf("%s: %v, and %v", name, sortErr, checkErr)
		}
	}
}

func TestCancellingGivesTheCauseAndLeavesNoDeadline(t *testing.T) {
	ours, theirs := net.Pipe()
	cause := errors.New("shutting down")
	ctx, cancel := context.WithCancelCause(t.Context())
	go func() {
		_, _ = theirs.Write([]byte("a\n")) // returns once the sort is reading
		cancel(cause)
	}()
	err := extsort.Sort(ctx, ours, []io.Reader{ours}, extsort.Options{})
	_, valuesErr := collect(extsort.Values(ctx, infallible([]string{"a"}), extsort.StringCodec(), byString, extsort.Options{}))
	for _, err := range []error{err, valuesErr} {
		if !errors.Is(err, cause) || !errors.Is(err, context.Canceled) {
			t.Error(err)
		}
	}
	go func() { _, _ = io.CopyN(theirs, theirs, 1) }()
	_, writeErr := ours.Write([]byte("x"))
	_, readErr := ours.Read(make([]byte, 1))
	if err := errors.Join(writeErr, readErr); err != nil {
		t.Error(err)
	}
}

func TestAnErrorThatWrapsEOFIsAFailure(t *testing.T) {
	dropped := fmt.Errorf("connection dropped: %w", io.EOF)
	for _, format := range []layout.Format{lines, layout.Fixed(2)} {
		for _, count := range []int{0, 2, 200_000} {
			input := func() io.Reader {
				return io.MultiReader(strings.NewReader(strings.Repeat("a\n", count)), iotest.ErrReader(dropped))
			}
			options := extsort.Options{Format: format}
			for name, err := range map[string]error{
				"Sort":  extsort.Sort(t.Context(), io.Discard, []io.Reader{input()}, options),
				"Merge": extsort.Merge(t.Context(), io.Discard, []io.Reader{input()}, options),
				"Check": extsort.Check(t.Context(), input(), options),
			} {
				if !errors.Is(err, dropped) {
					t.Errorf("%s of %d records as %+v: %v", name, count, format, err)
				}
			}
		}
	}
}
