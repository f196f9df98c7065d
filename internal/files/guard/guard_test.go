//go:build linux

package guard

import (
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gsort/internal/base/sys"
)

func create(t *testing.T, content []byte) (*os.File, string) {
	name := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(name, content, 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f, name
}

func refusal(name string) error {
	f, _, err := Open(name)
	if err == nil {
		err = f.Close()
	}
	return err
}

func TestAReaderIsInNoOnesWay(t *testing.T) {
	sorter, name := create(t, []byte("a\n"))
	if err := sys.Lock(sorter); err != nil {
		t.Fatal(err)
	}
	reader, _, err := Open(name)
	if err != nil {
		t.Fatalf("a script's flock stands in the way: %v", err)
	}
	defer reader.Close()
	if err := sys.LockForSort(sorter); err != nil {
		t.Errorf("a reader holds a lock: %v", err)
	}
	if err := refusal(name); !errors.Is(err, ErrBusy) {
		t.Errorf("a reader starts beside a sort: %v", err)
	}
}

func TestASealIsSeenUnderAnyName(t *testing.T) {
	seal, other := NewSortSeal(), NewOverwriteSeal()
	for _, content := range []string{"data" + string(seal[:]), string(seal[:]) + "data", string(seal[:20]) + "appended", string(other[:])} {
		_, name := create(t, []byte(content))
		if err := refusal(name); !errors.As(err, new(*Unfinished)) || seal == NewSortSeal() {
			t.Errorf("%q: got %v", content, err)
		}
	}
}

func TestANoteCountsOnlyBesideASeal(t *testing.T) {
	seal := NewSortSeal()
	for content, unfinished := range map[string]bool{
		"a\n":                                   false,
		"data" + string(seal[:]) + "appended\n": true,
		string(seal[40:]):                       true,
		"result" + string(seal[60:]):            true,
		"result" + "\xc3\xa9\n":                 false,
	} {
		f, name := create(t, []byte(content))
		_, rest := create(t, []byte("result"))
		Note(f, rest)
		if sys.Note(f) == "" {
			t.Skip("no extended attributes here")
		}
		if err := refusal(name); errors.As(err, new(*Unfinished)) != unfinished {
			t.Errorf("%q: got %v", content, err)
		}
	}
}

func TestChecksumsJoin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	data := make([]byte, 100_000)
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	for range 100 {
		cut := r.IntN(len(data) + 1)
		if joinChecksums(crc32.ChecksumIEEE(data[:cut]), crc32.ChecksumIEEE(data[cut:]), int64(len(data)-cut)) != crc32.ChecksumIEEE(data) {
			t.Fatalf("the cut at %d gives another sum", cut)
		}
	}
}

func TestAReadingTellsAppendingFromRewriting(t *testing.T) {
	const content = "0123456789"
	seal := NewSortSeal()
	for name, c := range map[string]struct {
		at      int64
		written string
		whole   bool
	}{
		"untouched":     {0, "", true},
		"the same":      {2, "234", true},
		"appended":      {10, "more", true},
		"changed":       {7, "x", false},
		"changed, more": {9, "xmore", false},
		"sealed":        {10, string(seal[:]), false},
	} {
		f, path := create(t, []byte(content))
		reading, err := StartReading(f)
		for _, piece := range [][2]int{{6, 10}, {0, 3}, {3, 6}, {1, 4}} {
			reading.Add(int64(piece[0]), []byte(content[piece[0]:piece[1]]))
		}
		if _, writeErr := f.WriteAt([]byte(c.written), c.at); errors.Join(err, writeErr) != nil {
			t.Fatal(err, writeErr)
		}
		if err := reading.Verify(f, path); err == nil != c.whole || reading.End() != int64(len(content)) || len(reading.spans) != 2 {
			t.Errorf("%s: got %v, with the spans %v", name, err, reading.spans)
		}
	}
}
