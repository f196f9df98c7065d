package archive

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
)

const (
	// zstdFrameBytes is the plain size of a frame. Frames start without history, so they are large.
	zstdFrameBytes = 2 << 20
	// zstdStreamWindow is how far back a single frame for the whole output looks.
	zstdStreamWindow = 1 << 20
	// mostLossPercent is how much larger than a single frame the output may become for the sake of threads.
	mostLossPercent = 2
)

func newZstdEncoder(w io.Writer, window int) (*zstd.Encoder, error) {
	return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(window), zstd.WithLowerEncoderMem(true), zstd.WithZeroFrames(true))
}

// zstdCodec writes a frame for each block.
func zstdCodec() codec {
	return codec{
		blockBytes:  zstdFrameBytes,
		packerBytes: 2 << 20,
		trailer:     func(uint32, int64) []byte { return nil },
		newPacker: func() packer {
			encoder, err := newZstdEncoder(nil, zstdFrameBytes)
			return func(dst, _, block []byte) ([]byte, error) {
				if err != nil {
					return nil, err
				}
				return encoder.EncodeAll(block, dst), nil
			}
		},
	}
}

// A zstdWriter begins with one frame on one thread. Once that frame's window is full, it compresses a sample both within the frame
// and by itself. Only if the sample does about as well without history does the rest go into frames that threads can share.
type zstdWriter struct {
	w io.Writer
	// stream writes the first frame into packed. isFramed is set once that frame has ended, and frames takes the rest.
	stream   *zstd.Encoder
	packed   bytes.Buffer
	isFramed bool
	frames   *blockWriter
	// position counts the plain bytes of the current period, and sampleCost is the sample's size within the first frame.
	position, sampleCost int
	sample               []byte
}

const (
	sampleStart = zstdStreamWindow
	sampleEnd   = sampleStart + zstdFrameBytes
	// samplePeriod is how often the trial is repeated, since a sorted output often begins with many like lines.
	samplePeriod = 8 << 20
)

func (z *zstdWriter) Write(data []byte) (int, error) {
	rest := data
	for len(rest) > 0 && !z.isFramed {
		// Pieces end where the sample starts and ends, and bound the compressed bytes that wait.
		piece := rest[:min(len(rest), zstdStreamWindow-z.position%zstdStreamWindow)]
		if err := z.writePiece(piece); err != nil {
			return 0, err
		}
		rest = rest[len(piece):]
	}
	if len(rest) > 0 {
		if _, err := z.frames.Write(rest); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (z *zstdWriter) begin() (err error) {
	if z.stream == nil {
		z.stream, err = newZstdEncoder(&z.packed, zstdStreamWindow)
	}
	return err
}

func (z *zstdWriter) writePiece(piece []byte) (err error) {
	if err := z.begin(); err != nil {
		return err
	}
	if _, err := z.stream.Write(piece); err != nil {
		return err
	}
	if len(z.frames.ring) == 1 { // frames would gain no time, and take more memory
		return z.drain()
	}
	z.position += len(piece)
	if z.position == sampleStart || z.position == sampleEnd {
		err = z.stream.Flush()
	}
	if z.position > sampleStart && z.position <= sampleEnd {
		z.sample = append(slices.Grow(z.sample, zstdFrameBytes-len(z.sample)), piece...)
		z.sampleCost += z.packed.Len()
	}
	if err == nil && z.position == sampleEnd {
		err = z.choose()
	}
	z.position %= samplePeriod
	return cmp.Or(err, z.drain())
}

// choose ends the first frame if the sample has little use for history.
func (z *zstdWriter) choose() (err error) {
	trial := &z.frames.ring[0] // the first block's packer and buffers serve for the trial
	if trial.pack == nil {
		trial.pack = z.frames.newPacker()
	}
	trial.packed, err = trial.pack(trial.packed[:0], nil, z.sample)
	mostCost := z.sampleCost + z.sampleCost*mostLossPercent/100
	z.sample = z.sample[:0]
	z.sampleCost = 0
	if err != nil || len(trial.packed) > mostCost {
		return err
	}
	trial.plain = z.sample
	z.isFramed = true
	err = z.stream.Close()
	z.stream = nil
	return err
}

func (z *zstdWriter) drain() error {
	_, err := z.packed.WriteTo(z.w)
	return err
}

func (z *zstdWriter) Close() error {
	if z.isFramed {
		return z.frames.Close()
	}
	if err := z.begin(); err != nil { // an empty output needs its frame too
		return err
	}
	return cmp.Or(z.stream.Close(), z.drain())
}
