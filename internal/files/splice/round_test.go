package splice

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gsort/internal/files/guard"
)

const appendedLine = "an appended line\n"

// A syncedLog keeps what its file held at the last Sync, which is all that outlasts a power failure.
type syncedLog struct {
	*os.File
	durable []byte
}

func (l *syncedLog) Sync() (err error) {
	l.durable, err = os.ReadFile(l.Name())
	return err
}

// stored returns the durable bytes of a log with one round, which saves appendedLine.
func stored(t *testing.T, r round) []byte {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	log := &syncedLog{File: file}
	appended := chain{io.NewSectionReader(strings.NewReader(appendedLine), 0, int64(len(appendedLine)))}
	if err := writeEntry(log, 0, r, appended); err != nil {
		t.Fatal(err)
	}
	return log.durable
}

func soundRound() round {
	return round{Seal: guard.NewOverwriteSeal(), End: leastGap, Saved: int64(len(appendedLine))}
}

func wantNoRound(t *testing.T, log []byte, seal guard.Seal) {
	t.Helper()
	if got, err := readEntry[round](bytes.NewReader(log), 0, seal); got != nil || err != nil {
		t.Fatalf("in a log of %d bytes: found a round: %t; error: %v", len(log), got != nil, err)
	}
}

func TestAWrittenRoundIsDurable(t *testing.T) {
	want := soundRound()
	got, err := readEntry[round](bytes.NewReader(stored(t, want)), 0, want.Seal)
	if err != nil || got == nil || *got != want {
		t.Fatalf("the round was not read back; error: %v", err)
	}
}

func TestATornOrDamagedRoundIsIgnored(t *testing.T) {
	r := soundRound()
	log := stored(t, r)
	for i := range log {
		wantNoRound(t, log[:i], r.Seal)
		log[i] ^= 1
		wantNoRound(t, log, r.Seal)
		log[i] ^= 1
	}
}

func TestARoundOfAnotherSortIsIgnored(t *testing.T) {
	wantNoRound(t, stored(t, soundRound()), guard.NewOverwriteSeal())
}

func TestARoundWithNoRoomForItsGapIsIgnored(t *testing.T) {
	r := soundRound()
	r.End = leastGap - 1
	wantNoRound(t, stored(t, r), r.Seal)
}

func TestLastBlockStart(t *testing.T) {
	for size, want := range map[int64]int64{0: 0, 1: 0, Block: 0, Block + 1: Block, 2 * Block: Block} {
		if got := lastBlockStart(size); got != want {
			t.Errorf("size %d: got %d, want %d", size, got, want)
		}
	}
}
