package archive

import (
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Compress returns a writer of a format: gzip, bgzf or zstd. Closing it completes the stream.
func Compress(format string, w io.Writer, threads int) (io.WriteCloser, error) {
	switch format {
	case "gzip":
		return gzip.NewWriter(w), nil
	case "bgzf":
		return newBGZF(w, threads), nil
	}
	// More threads or a larger window would take memory that the budget does not count.
	return zstd.NewWriter(w, zstd.WithEncoderConcurrency(min(threads, 2)), zstd.WithWindowSize(1<<20),
		zstd.WithLowerEncoderMem(true), zstd.WithZeroFrames(true))
}
