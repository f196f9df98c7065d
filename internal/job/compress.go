package job

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"gsort/internal/diag"
)

// decompressed returns the content of a zstd or gzip stream, or any other as it is. release may be nil.
func decompressed(source io.Reader) (r io.Reader, release func(), err error) {
	buffered := bufio.NewReaderSize(source, 64<<10)
	start, err := buffered.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, err
	}
	skippable := len(start) == 4 && start[0]&0xf0 == 0x50 && string(start[1:]) == "\x2a\x4d\x18"
	switch {
	case string(start) == "\x28\xb5\x2f\xfd" || skippable:
		// The sort's other threads overlap with the one that reads.
		decoder, err := zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
		if err != nil {
			return nil, nil, err
		}
		return decoding{decoder, "zstd"}, decoder.Close, nil
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		decoder, err := gzip.NewReader(buffered)
		return decoding{decoder, "gzip"}, nil, decoding{kind: "gzip"}.explain(err)
	}
	return buffered, nil, nil
}

type decoding struct {
	io.Reader
	kind string
}

func (d decoding) Read(p []byte) (int, error) {
	n, err := d.Reader.Read(p)
	return n, d.explain(err)
}

func (d decoding) explain(err error) error {
	switch {
	case err == nil || errors.Is(err, io.EOF) || errors.As(err, new(*diag.Error)):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the %s stream is cut short", d.kind)
	}
	return fmt.Errorf("the %s stream is corrupt: %s", d.kind, err.Error())
}

func compressor(kind string, w io.Writer, threads int) (io.WriteCloser, error) {
	if kind == "gzip" {
		return gzip.NewWriter(w), nil
	}
	return zstd.NewWriter(w, zstd.WithEncoderConcurrency(min(threads, 2)), zstd.WithWindowSize(1<<20),
		zstd.WithLowerEncoderMem(true), zstd.WithZeroFrames(true))
}
