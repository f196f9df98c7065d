package spill

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
)

func stored(t *testing.T, s *Store, data []byte) *Run {
	t.Helper()
	run, err := s.Write(func(write func([]byte) error) error { return write(s.NewEncoder().Encode(data)) })
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func read(run *Run) ([]byte, error) {
	r, err := run.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

func TestStore(t *testing.T) {
	data := sorttest.Lines(sorttest.Rand(1), 20000, ' ', '\n')
	for _, options := range []StoreOptions{{Compression: None}, {Compression: Zstd}, {Program: "gzip"}} {
		options.Dirs = []string{t.TempDir(), t.TempDir()}
		s := NewStore(options)
		all := []*Run{stored(t, s, data), stored(t, s, nil), stored(t, s, data[:100])}
		if shrunk := s.Written() < int64(len(data)); shrunk != (options.Compression != None) {
			t.Errorf("%+v: %d bytes take %d", options, len(data), s.Written())
		}
		for _, f := range s.files {
			names, _ := os.ReadDir(f.dir)
			if info, err := f.Stat(); err != nil || info.Mode().Perm()&0o077 != 0 || len(names) > 0 {
				t.Errorf("a temporary file is not private and nameless: %v, %v, %v", info.Mode(), names, err)
			}
		}
		for _, run := range all {
			got, err := read(run)
			if sorttest.Equal(t, "run", got, data[:run.Size()]); err != nil {
				t.Fatal(err)
			}
		}
		if err := s.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestDamageToARunIsFound(t *testing.T) {
	data := sorttest.Lines(sorttest.Rand(2), 30, ' ', '\n')
	for _, compression := range []Compression{None, Zstd} {
		s := NewStore(StoreOptions{Dirs: []string{t.TempDir()}, Compression: compression})
		for at := range stored(t, s, data).bytes {
			run, b := stored(t, s, data), []byte{0}
			_, _ = run.file.ReadAt(b, run.offset+at)
			_, _ = run.file.WriteAt([]byte{b[0] ^ 0x01}, run.offset+at)
			if got, err := read(run); !bytes.Equal(got, data) && (err == nil || !strings.Contains(err.Error(), "damaged")) {
				t.Fatalf("%s: a flipped bit in byte %d gives %v", compression, at, err)
			}
		}
		if err := s.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPlainRecordsAreNoFrames(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	s := NewStore(StoreOptions{})
	for _, plain := range []string{"a\n", "plain records, not frames\n"} {
		if _, err := s.Write(func(write func([]byte) error) error { return write([]byte(plain)) }); !errors.Is(err, errNotFrames) {
			t.Errorf("%q: got %v", plain, err)
		}
	}
	if err := s.Close(); err != nil {
		t.Error(err)
	}
}
