package archive

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"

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
	r, err := Decompress(bytes.NewReader(data), -1, room)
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
			const shortest = 10
			for missing := range sorttest.Sample(len(one) - shortest) {
				size := len(one) - 1 - missing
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

func TestGzipNoticesAChangeInAnyByteOfItsTrailer(t *testing.T) {
	member := compressed(t, []byte("a\n"), "gzip")
	for at := len(member) - 8; at < len(member); at++ {
		damaged := slices.Concat(member, member)
		damaged[at]++
		if _, err := read(damaged, roomOf(1<<30)); err == nil || !strings.Contains(err.Error(), "invalid checksum") {
			t.Errorf("byte %d: %v", at, err)
		}
	}
}

func TestGzipMayStartWithManyEmptyMembers(t *testing.T) {
	stream := append(bytes.Repeat(compressed(t, nil, "gzip"), 300), compressed(t, []byte("a\n"), "gzip")...)
	if got, err := read(stream, roomOf(1<<30)); err != nil || string(got) != "a\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestEachFieldOfAGzipHeaderIsSkippedWhateverItsLength(t *testing.T) {
	const flagsAt, fixedBytes = 3, 10
	member, long := compressed(t, []byte("a\n"), "gzip"), strings.Repeat("x", 70_000)
	fields := "\xff\xff" + long[:0xffff] + long + "\x00" + long + "\x00"
	header := append(slices.Clone(member[:fixedBytes]), fields...)
	header[flagsAt] = hasExtraField | hasName | hasComment | hasHeaderSum
	header = binary.LittleEndian.AppendUint16(header, uint16(crc32.ChecksumIEEE(header)))
	stream := append(header, member[fixedBytes:]...)
	if got, err := read(stream, roomOf(1<<30)); err != nil || string(got) != "a\n" {
		t.Errorf("got %q, %v", got, err)
	}
	stream[100]++
	if _, err := read(stream, roomOf(1<<30)); err == nil || !strings.Contains(err.Error(), "invalid header") {
		t.Errorf("a damaged header: %v", err)
	}
}

func TestTextAfterAGzipMemberIsNamedAsTheCause(t *testing.T) {
	for _, text := range []string{"x", "junk\n", "a longer line of text\n"} {
		_, err := read(append(compressed(t, []byte("a\n"), "gzip"), text...), roomOf(1<<30))
		if err == nil || !strings.Contains(err.Error(), "other data follows") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestWindowsShareTheRoom(t *testing.T) {
	for window, command := range map[int64][]string{128 << 20: {"zstd", "--long=27"}, 48 << 20: {"xz", "--lzma2=dict=48MiB,mf=hc3"}} {
		data, room := compressed(t, []byte("a\n"), command...), roomOf(3*window)
		first, err := Decompress(bytes.NewReader(data), -1, room)
		if taken := room.taken.Load(); err != nil || taken != window {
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

func TestWrittenStreamsAreReadByTheStandardTools(t *testing.T) {
	text := bytes.Repeat(sorttest.Lines(sorttest.Rand(1), 20_000, ' ', '\n'), 100)[:5<<20]
	for format, tool := range map[string]string{"gzip": "gzip", "bgzf": "gzip", "zstd": "zstd"} {
		for _, size := range []int{0, 1, codecOf(format).blockBytes, sampleStart, sampleEnd, len(text)} {
			var streams [3]bytes.Buffer
			for i, blocks := range []int{2, 3, 1} {
				w := Compress(format, &streams[i], blocks)
				for piece := range slices.Chunk(text[:size], 70_001*blocks) {
					_, _ = w.Write(piece)
				}
				if err := w.Close(); err != nil {
					t.Fatal(err)
				}
			}
			sorttest.Equal(t, format+", by the number of blocks", streams[1].Bytes(), streams[0].Bytes())
			for _, stream := range streams[1:] {
				sorttest.Equal(t, format, compressed(t, stream.Bytes(), tool, "-dc"), text[:size])
			}
		}
	}
}

// byProgram reads a stream as if it were a large file.
func byProgram(data []byte) ([]byte, error) {
	room := roomOf(1 << 30)
	room.ProgramThreads = func() int { return 2 }
	r, err := Decompress(bytes.NewReader(data), worthProgram, room)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(r)
	return content, errors.Join(err, r.Close())
}

func TestAProgramIsAsStrictAsGosDecoder(t *testing.T) {
	for _, format := range []string{"xz", "bzip2"} {
		for count := range sorttest.Sample(12) { // the end mark of bzip2 falls on various bits
			text := sorttest.Lines(sorttest.Rand(count), 100+count, ' ', '\n')
			one := compressed(t, text, format)
			if got, err := byProgram(slices.Concat(one, one)); err != nil || !bytes.Equal(got, slices.Concat(text, text)) {
				t.Errorf("%s: two streams gave %d bytes: %v", format, len(got), err)
			}
			for name, data := range map[string][]byte{"cut": one[:len(one)-5], "text after it": append(one, "text"...)} {
				if _, err := byProgram(data); err == nil {
					t.Errorf("%s: %s passes for whole", format, name)
				}
			}
			damaged := slices.Clone(one)
			damaged[count] ^= 0xff
			if _, err := byProgram(slices.Concat(one, damaged)); err == nil {
				t.Errorf("%s: a second stream that is damaged at byte %d passes for whole", format, count)
			}
			if _, err := byProgram(slices.Concat(one, one[:count+1])); err == nil {
				t.Errorf("%s: %d bytes of a second stream pass for whole", format, count+1)
			}
		}
	}
}

func TestTheWindowBehindFiltersIsFound(t *testing.T) {
	data := compressed(t, []byte("a\n"), "xz", "--x86", "--delta=dist=4", "--lzma2=dict=48MiB,mf=hc3")
	if window := Window(data); window != 48<<20 {
		t.Errorf("a window of %d", window)
	}
}

func TestZstdIsCutIntoFramesOnlyWhereThatCostsLittle(t *testing.T) {
	const size, frameMagic = 10 << 20, "\x28\xb5\x2f\xfd"
	noise := make([]byte, size)
	for i, r := 0, sorttest.Rand(2); i < len(noise); i++ {
		noise[i] = 'a' + byte(r.IntN(26))
	}
	repeats := bytes.Repeat(noise[:400_000], 30)
	for wantsFrames, text := range map[bool][]byte{true: slices.Concat(repeats[:sampleEnd], noise), false: repeats} {
		var packed bytes.Buffer
		w := Compress("zstd", &packed, 3)
		_, err := w.Write(text)
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		if frames := bytes.Count(packed.Bytes(), []byte(frameMagic)); frames > 1 != wantsFrames {
			t.Errorf("%d frames; several are wanted: %v", frames, wantsFrames)
		}
		sorttest.Equal(t, "the content", compressed(t, packed.Bytes(), "zstd", "-dc"), text)
	}
}

func TestAProgramThatFailsOrIsMissing(t *testing.T) {
	data, dir := compressed(t, []byte("a\n"), "xz"), t.TempDir()
	t.Setenv("PATH", dir)
	if got, err := byProgram(data); err != nil || string(got) != "a\n" {
		t.Errorf("without the program: %q, %v", got, err)
	}
	if err := os.WriteFile(filepath.Join(dir, "xz"), []byte("#!/bin/sh\necho a; echo broken >&2; exit 1\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	if _, err := byProgram(data); err == nil || !strings.Contains(err.Error(), "xz could not decompress it: broken") {
		t.Errorf("got %v", err)
	}
}

func TestAProgramThatStopsReadingHasFailed(t *testing.T) {
	data, dir := compressed(t, []byte("a\n"), "xz"), t.TempDir()
	t.Setenv("PATH", dir)
	if err := os.WriteFile(filepath.Join(dir, "xz"), []byte("#!/bin/sh\necho a\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	padded := append(data, make([]byte, 4<<20)...) // more than a pipe holds
	if _, err := byProgram(padded); err == nil || !strings.Contains(err.Error(), "xz has ended without reading") {
		t.Errorf("got %v", err)
	}
}

func TestTheEndMarkOfBzip2IsFoundAtEachOffset(t *testing.T) {
	for spare := range 8 {
		marked := uint64(0xff<<48|bzip2EndMark)<<spare | (1<<spare - 1)
		if !endsInBzip2Mark(marked) || endsInBzip2Mark(marked^1<<30) {
			t.Errorf("wrong with %d bits after the mark", spare)
		}
	}
}

func TestGzipInBlocksIsAboutAsSmallAsOneStream(t *testing.T) {
	data := bytes.Repeat([]byte("the same line again and again\n"), 200_000)
	var inBlocks, whole bytes.Buffer
	for _, w := range []io.WriteCloser{Compress("gzip", &inBlocks, 2), gzip.NewWriter(&whole)} {
		_, err := w.Write(data)
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
	}
	if inBlocks.Len() > whole.Len()*103/100 {
		t.Errorf("%d bytes in blocks, and %d as one stream", inBlocks.Len(), whole.Len())
	}
	r, err := gzip.NewReader(&inBlocks)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, data) {
		t.Errorf("%d of %d bytes come back: %v", len(got), len(data), err)
	}
}
