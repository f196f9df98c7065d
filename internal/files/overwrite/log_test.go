package overwrite

import (
	"bytes"
	"hash/crc32"
	"io"
	"path/filepath"
	"testing"

	"gsort/internal/files/guard"
)

func soundHeader() header {
	h := header{Version: logVersion, Seal: guard.NewOverwriteSeal(), OldSize: 1000, ResultSize: 900}
	copy(h.Magic[:], logMagic)
	return h
}

// stored returns the bytes of a new log with the header.
func stored(t *testing.T, h header) []byte {
	t.Helper()
	log, err := draftLog(filepath.Join(t.TempDir(), "target"), h)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }() // the draft is only discarded
	data, err := io.ReadAll(io.NewSectionReader(log, 0, roundsOffset))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestOnlyAWholeHeaderIsRead(t *testing.T) {
	want := soundHeader()
	log := stored(t, want)
	if got, err := readHeader(bytes.NewReader(log)); err != nil || got != want {
		t.Fatal("the header was not read back")
	}
	for i := range log {
		if _, err := readHeader(bytes.NewReader(log[:i])); err == nil {
			t.Fatalf("accepted the first %d bytes", i)
		}
		log[i] ^= 1
		if _, err := readHeader(bytes.NewReader(log)); err == nil {
			t.Fatalf("accepted damage at byte %d", i)
		}
		log[i] ^= 1
	}
}

func TestAForeignHeaderIsRefusedDespiteItsChecksum(t *testing.T) {
	for name, change := range map[string]func(*header){
		"another magic":          func(h *header) { h.Magic[0]++ },
		"a later version":        func(h *header) { h.Version++ },
		"a negative old size":    func(h *header) { h.OldSize = -1 },
		"a negative result size": func(h *header) { h.ResultSize = -1 },
	} {
		h := soundHeader()
		change(&h)
		if _, err := readHeader(bytes.NewReader(stored(t, h))); err == nil {
			t.Errorf("accepted %s", name)
		}
	}
}

func TestTheSealsNeitherOverlapNorLeaveTheFile(t *testing.T) {
	for size := range int64(3 * guard.SealSize) {
		h := header{OldSize: size}
		if h.headSize() > h.endOffset() || h.endOffset() > size {
			t.Fatalf("size %d: the first seal ends at %d, and the last starts at %d", size, h.headSize(), h.endOffset())
		}
	}
}

func TestAChecksumNeedsTheWholeRange(t *testing.T) {
	data := []byte("some records")
	file, size, sum := bytes.NewReader(data), int64(len(data)), crc32.ChecksumIEEE(data)
	if expectChecksum(file, 0, size, sum) != nil {
		t.Error("refused the right checksum")
	}
	if expectChecksum(file, 0, size, sum+1) == nil {
		t.Error("accepted a wrong checksum")
	}
	if expectChecksum(file, 0, size+1, sum) == nil {
		t.Error("accepted a file that ends within the range")
	}
}
