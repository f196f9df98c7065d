package archive

import (
	"bytes"
	"errors"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gsort/internal/testing/sorttest"
)

func compressed(t *testing.T, data []byte, command ...string) []byte {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin = bytes.NewReader(data)
	out, err := cmd.Output()
	if err != nil {
		sorttest.Missing(t, command[0])
	}
	return out
}

func roomOf(bytes int64) *Room { return &Room{Available: func() int64 { return bytes }} }

func read(data []byte, room *Room) ([]byte, error) {
	r, _, err := Decompress(bytes.NewReader(data), room)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(r)
	return content, errors.Join(err, r.Close())
}

func TestEachFormatWholeJoinedAndCut(t *testing.T) {
	text := sorttest.Lines(sorttest.Rand(1), 40, ' ', '\n')
	for _, format := range []string{"gzip", "zstd", "xz", "bzip2", "lz4"} {
		t.Run(format, func(t *testing.T) {
			one, empty := compressed(t, text, format), compressed(t, nil, format)
			got, err := read(slices.Concat(one, empty, one), roomOf(1<<30))
			if err != nil || !bytes.Equal(got, slices.Concat(text, text)) || Format(empty) != format {
				t.Errorf("three streams in a row gave %d bytes: %v", len(got), err)
			}
			for size := 10; size < len(one); size++ {
				if _, err := read(one[:size], roomOf(1<<30)); err == nil {
					t.Fatalf("%d of %d bytes pass for whole", size, len(one))
				}
			}
			if _, err := read(append(one, "and some more text"...), roomOf(1<<30)); err == nil {
				t.Error("text after the stream is dropped in silence")
			}
		})
	}
}

func TestGzipPaddedWithZeros(t *testing.T) {
	member, zeros := compressed(t, []byte("a\n"), "gzip"), make([]byte, 100_000)
	if got, err := read(slices.Concat(member, zeros, member, zeros), roomOf(1<<30)); err != nil || string(got) != "a\na\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWindowsShareTheRoom(t *testing.T) {
	for window, command := range map[int64][]string{128 << 20: {"zstd", "--long=27"}, 48 << 20: {"xz", "--lzma2=dict=48MiB,mf=hc3"}} {
		data, room := compressed(t, []byte("a\n"), command...), roomOf(3*window)
		first, taken, err := Decompress(bytes.NewReader(data), room)
		if err != nil || taken != window {
			t.Fatalf("%v: a window of %d: %v", command, taken, err)
		}
		if _, err := read(data, room); !errors.Is(err, ErrNoRoom) {
			t.Errorf("%v: a second stream: %v", command, err)
		}
		if _, err := read(data, room); errors.Join(first.Close(), err) == nil || room.taken.Load() != 0 {
			t.Errorf("%v: %d bytes stay taken", command, room.taken.Load())
		}
	}
}

func TestContainersAreRefusedByName(t *testing.T) {
	tar := compressed(t, nil, "tar", "-c", "known.go")
	for format, data := range map[string][]byte{"tar": tar, "zip": []byte("PK\x03\x04..."), "within its gzip": compressed(t, tar, "gzip")} {
		if _, err := read(data, roomOf(1<<30)); err == nil || !strings.Contains(err.Error(), format) {
			t.Errorf("%s: got %v", format, err)
		}
	}
	for _, text := range []string{"BZh9 is text\n", "PK\n", "070701\n", "PAR1\n", ""} {
		if got, err := read([]byte(text), roomOf(0)); err != nil || string(got) != text {
			t.Errorf("%q became %q: %v", text, got, err)
		}
	}
}
