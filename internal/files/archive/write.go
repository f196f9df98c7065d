package archive

import (
	"hash/crc32"
	"io"
	"slices"

	"gsort/internal/base/par"
)

// A codec is a format that is written in blocks which can be compressed side by side.
type codec struct {
	// blockBytes is the plain size of a block, and packerBytes about the memory that a packer takes.
	blockBytes, packerBytes int
	newPacker               func() packer
	// historyBytes is how much of the data before a block the packer is shown.
	historyBytes int
	// header starts the stream, and trailer ends it, given the CRC-32 and the size of all data.
	header  string
	trailer func(sum uint32, size int64) []byte
}

// A packer appends a block in its compressed form. It serves one goroutine.
type packer func(dst, history, block []byte) ([]byte, error)

func codecOf(format string) codec {
	switch format {
	case "gzip":
		return gzipCodec()
	case "bgzf":
		return bgzfCodec()
	}
	return zstdCodec()
}

// memoryPerBlock counts a block, its compressed form, and its packer.
func (c codec) memoryPerBlock() int64 { return int64(2*c.blockBytes + c.packerBytes) }

// budgetShare is the part of the budget that compressing may take, beyond one block.
const budgetShare = 4

// CompressionPlan returns how many blocks of a format are compressed at a time with so many threads, and the memory that takes.
func CompressionPlan(format string, threads int, budget int64) (blocks int, memory int64) {
	each := codecOf(format).memoryPerBlock()
	useful := int64(threads + 1) // one is being filled
	blocks = int(max(min(useful, budget/budgetShare/each), 1))
	return blocks, int64(blocks) * each
}

// Compress returns a writer of a format: gzip, bgzf or zstd. It compresses up to so many blocks at a time, each on a goroutine of
// its own, but writes to w only within its own calls. Closing it completes the stream. The bytes are the same for any number of blocks above one.
func Compress(format string, w io.Writer, blocks int) io.WriteCloser {
	inBlocks := &blockWriter{codec: codecOf(format), w: w, ring: make([]block, max(blocks, 1))}
	if format == "zstd" {
		return &zstdWriter{w: w, frames: inBlocks}
	}
	return inBlocks
}

// A blockWriter fills the blocks of a ring in turn. Before it fills one again, it waits for that block's compressed form and writes it.
type blockWriter struct {
	codec
	w       io.Writer
	ring    []block
	current int
	history []byte
	sum     uint32
	size    int64
	begun   bool
}

type block struct {
	pack                   packer
	history, plain, packed []byte
	// done is nil unless the block has been handed to a goroutine.
	done chan error
}

func (z *blockWriter) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		b := &z.ring[z.current]
		if b.plain == nil && z.size > 0 { // the first block grows as needed, since most outputs are small
			b.plain = make([]byte, 0, z.blockBytes)
		}
		n := min(len(rest), z.blockBytes-len(b.plain))
		b.plain = append(b.plain, rest[:n]...)
		rest = rest[n:]
		if len(b.plain) < z.blockBytes {
			break
		}
		z.start(b)
		if err := z.advance(); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// start has a block compressed in the background.
func (z *blockWriter) start(b *block) {
	if b.pack == nil {
		b.pack = z.newPacker()
	}
	b.history = append(b.history[:0], z.history...)
	z.history = append(z.history[:0], b.plain[max(len(b.plain)-z.historyBytes, 0):]...)
	z.sum = crc32.Update(z.sum, crc32.IEEETable, b.plain)
	z.size += int64(len(b.plain))
	done := make(chan error, 1)
	b.done = done
	go func() {
		done <- par.Share(func() (err error) {
			b.packed, err = b.pack(b.packed[:0], b.history, b.plain)
			return err
		})
	}()
}

// advance moves on to the oldest block, and empties it into the stream.
func (z *blockWriter) advance() error {
	z.current = (z.current + 1) % len(z.ring)
	b := &z.ring[z.current]
	if b.done == nil {
		return nil
	}
	err := <-b.done
	b.done = nil
	b.plain = b.plain[:0]
	if err != nil {
		return err
	}
	if !z.begun {
		z.begun = true
		b.packed = slices.Insert(b.packed, 0, []byte(z.header)...)
	}
	_, err = z.w.Write(b.packed)
	return err
}

func (z *blockWriter) Close() error {
	if last := &z.ring[z.current]; len(last.plain) > 0 || z.size == 0 {
		z.start(last)
	}
	for range z.ring {
		if err := z.advance(); err != nil {
			return err
		}
	}
	_, err := z.w.Write(z.trailer(z.sum, z.size))
	return err
}
