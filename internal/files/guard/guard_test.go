//go:build linux

package guard

import (
	"errors"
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

func TestReadersAndASortExcludeEachOther(t *testing.T) {
	sorter, name := create(t, []byte("a\n"))
	if err := sys.Lock(sorter); err != nil {
		t.Fatal(err)
	}
	reader, _, err := Open(name)
	if err != nil {
		t.Fatalf("a script's flock stands in the way: %v", err)
	}
	if err := sys.Exclude(sorter); !errors.Is(err, sys.ErrLocked) {
		t.Errorf("a sort starts beside a reader: %v", err)
	}
	if err := errors.Join(reader.Close(), sys.Exclude(sorter)); err != nil {
		t.Fatal(err)
	}
	if err := refusal(name); !errors.Is(err, ErrBusy) {
		t.Errorf("a reader starts beside a sort: %v", err)
	}
}

func TestASealIsSeenUnderAnyName(t *testing.T) {
	seal := NewSeal()
	_, name := create(t, append([]byte("data"), seal[:]...))
	if err := refusal(name); !errors.As(err, new(*Unfinished)) || seal == NewSeal() {
		t.Errorf("got %v", err)
	}
}

func TestANoteCountsWhileTheRestExists(t *testing.T) {
	f, name := create(t, []byte("a\n"))
	_, rest := create(t, nil)
	info, _ := f.Stat()
	Note(f, info, rest)
	if sys.Note(f) == "" {
		t.Skip("no extended attributes here")
	}
	var unfinished *Unfinished
	if err := refusal(name); !errors.As(err, &unfinished) || unfinished.Rest != rest {
		t.Errorf("got %v", err)
	}
	if err := errors.Join(os.Remove(rest), refusal(name)); err != nil {
		t.Errorf("a stale note counts: %v", err)
	}
}
