package input

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gsort/internal/base/diag"
	"gsort/internal/engine/plan"
	"gsort/internal/format"
	"gsort/internal/format/given"
	"gsort/internal/testing/sorttest"
	"gsort/layout"
	"gsort/order"
)

var (
	lines   = layout.Lines('\n')
	machine = plan.Machine{Available: func() int64 { return 1 << 30 }}
)

func newTestSet(t *testing.T, inspect diag.Inspector, contents ...[]byte) *Set {
	var names []string
	for i, content := range contents {
		names = append(names, filepath.Join(t.TempDir(), fmt.Sprint("f", i)))
		if err := os.WriteFile(names[i], content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s := NewSet(Arguments(names, nil), Options{Format: given.New(lines, order.Bytes(), 1, format.Env{}), Machine: machine})
	if err := errors.Join(s.Survey(), s.Resolve()); err != nil {
		t.Fatal(err)
	}
	s.Plan.Inspector = format.ForAll(inspect)
	return s
}

func scanAll(t *testing.T, s *Set, chunkBytes int) (all []byte, err error) {
	err = NewChunker(t.Context(), s.Inputs(), lines, machine).Scan(3, chunkBytes, func() Scanner {
		var chunk []byte
		return Scanner{
			Work: func(data []byte) error { chunk = append(chunk[:0], data...); return nil },
			Put:  func() error { all = append(all, chunk...); return nil },
		}
	})
	return all, err
}

func TestChunksAreTheRecordsOfAllInputs(t *testing.T) {
	mapped := bytes.Repeat([]byte("a line\n"+strings.Repeat("long", 3000)+"\n"), worthMapping/12000+1)
	for _, chunkBytes := range []int{1, 5000, 1 << 20} {
		s := newTestSet(t, nil, nil, []byte("head\nx"), slices.Concat([]byte("head\n"), mapped, []byte("y")), []byte("head"), []byte("head\nz\n"))
		got, err := scanAll(t, s, chunkBytes)
		if err != nil || string(s.Plan.Head) != "head\n" {
			t.Fatalf("%q, %v", s.Plan.Head, err)
		}
		sorttest.Equal(t, fmt.Sprint("chunks of ", chunkBytes), got, slices.Concat([]byte("x\n"), mapped, []byte("y\nz\n")))
	}
}

func TestAFaultIsGivenItsLine(t *testing.T) {
	for _, before := range []int{0, 3000, worthMapping / 2} {
		inspect := func(data []byte) (warning, fault diag.Finding) {
			if at := bytes.Index(data, []byte("bad")); at >= 0 {
				fault = diag.Finding{At: at, Err: errors.New("no good")}
			}
			return warning, fault
		}
		s := newTestSet(t, inspect, []byte("head\nok\n"), []byte("head\n"+strings.Repeat("ok\n", before)+"bad\nbad\n"))
		if _, err := scanAll(t, s, 4000); err == nil || !strings.HasSuffix(err.Error(), fmt.Sprintf("f1: line %d: no good", before+2)) {
			t.Errorf("after %d lines: %v", before, err)
		}
	}
}
