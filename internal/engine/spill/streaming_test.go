package spill

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
)

func storeAll(store *Store, data []byte) (*Run, error) {
	encoder := store.NewEncoder()
	return store.Write(func(write func([]byte) error) error {
		for piece := range slices.Chunk(data, 50_001) {
			if err := write(encoder.Encode(piece)); err != nil {
				return err
			}
		}
		return nil
	})
}

// The first runs go through the page cache, and the later ones past it.
func TestRunsBeyondTheCacheComeBackWhole(t *testing.T) {
	text := sorttest.Lines(sorttest.Rand(1), 30_000, ' ', '\n')
	for _, options := range []StoreOptions{{Compression: None}, {Compression: Zstd}, {Program: "gzip"}, {Compression: None, Dirs: []string{"/dev/shm"}}} {
		if _, err := os.Stat("/dev/shm"); err != nil && options.Dirs != nil {
			continue
		}
		options.CacheBytes = func() int64 { return 5000 }
		options.BehindBytes = 40_000
		store := NewStore(options)
		sizes := []int{1, 30_000, 0, 4096 - frameHeader, len(text), 7}
		var stored []*Run
		for _, size := range sizes {
			run, err := storeAll(store, text[:size])
			if err != nil {
				t.Fatal(err)
			}
			stored = append(stored, run)
		}
		for i, run := range stored {
			r, err := run.OpenAhead(i * 9000)
			if err != nil {
				t.Fatal(err)
			}
			got, err := io.ReadAll(r)
			if err := errors.Join(err, r.Close()); err != nil || !bytes.Equal(got, text[:sizes[i]]) {
				t.Errorf("%+v: run %d has %d of %d bytes: %v", options, i, len(got), sizes[i], err)
			}
		}
		if stored[0].file.streamed || !stored[len(stored)-1].file.streamed || store.Close() != nil {
			t.Errorf("%+v: the first run was streamed, the last was not, or closing failed", options)
		}
	}
}

func TestFailuresBehindAndAheadAreReported(t *testing.T) {
	store := NewStore(StoreOptions{Compression: None, CacheBytes: func() int64 { return -1 }})
	run, err := storeAll(store, make([]byte, 200_000))
	if err != nil {
		t.Fatal(err)
	}
	if err := store.files[0].Truncate(100_000); err != nil {
		t.Fatal(err)
	}
	r, _ := run.Open()
	if _, err := io.ReadAll(r); err == nil || !strings.Contains(err.Error(), "read failed: temporary file") {
		t.Errorf("a cut file: %v", err)
	}
	_ = r.Close()
	_ = store.files[0].Close()
	for _, size := range []int{1, 200_000} { // the failure shows at the end, or when a block is needed again
		if _, err := storeAll(store, make([]byte, size)); err == nil || !strings.Contains(err.Error(), "write failed: temporary file") {
			t.Errorf("%d bytes to a closed file: %v", size, err)
		}
	}
}

func TestARefusedDirectTransferIsRepeatedThroughTheCache(t *testing.T) {
	store := NewStore(StoreOptions{})
	defer func() { _ = store.Close() }()
	file, err := store.nextFile(true)
	if err != nil {
		t.Fatal(err)
	}
	if !file.direct.Load() {
		t.Skip("no direct I/O here")
	}
	if n, err := file.transfer(file.WriteAt, []byte("unaligned"), 1); n != 9 || err != nil {
		t.Errorf("%d bytes: %v", n, err)
	}
}

// A merge pass opens its runs and then writes one, which may be the first that the page cache cannot hold.
func TestARunThatIsOpenSurvivesTheEndOfTheCache(t *testing.T) {
	text := sorttest.Lines(sorttest.Rand(1), 30_000, ' ', '\n')
	store := NewStore(StoreOptions{Compression: None, CacheBytes: func() int64 { return 5000 }, BehindBytes: 40_000})
	defer func() { _ = store.Close() }()
	first, err := storeAll(store, text)
	if err != nil {
		t.Fatal(err)
	}
	r, _ := first.Open()
	if _, err := storeAll(store, text); err != nil {
		t.Fatal(err)
	}
	got, err := io.ReadAll(r)
	if err := errors.Join(err, r.Close()); err != nil || !bytes.Equal(got, text) {
		t.Errorf("%d of %d bytes: %v", len(got), len(text), err)
	}
}
