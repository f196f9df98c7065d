package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"gsort/internal/files/guard"
)

// Version is the newest format. The earlier ones differ only in their seals (see [SealSize]), and in the log of package splice.
const Version = 4

// The formats that brought the seal at the file's end, the one at its start, and the notice before each pad.
const sealsTheEnd, sealsBothEnds, noticesPads = 2, 3, 4

// Page is the size that the parts of a journal are padded to a multiple of.
const Page = 4096

const (
	magic = guard.JournalMagic
	// headerFixed is the magic, the version, the job's length and the geometry.
	headerFixed = len(magic) + 4 + 4 + 64
	// MaxJob bounds the description of the job, so that a damaged length cannot exhaust memory.
	MaxJob = 16 << 20
)

// Reasons to refuse a journal.
var (
	ErrDamaged = errors.New("the journal is damaged")
	ErrVersion = errors.New("the journal has an unknown format version")
	ErrForeign = errors.New("the journal does not match the file: it belongs to another file, or one of the two was changed or damaged")
)

// Geometry is the part of a header that is fixed in size, in the order in which it is stored.
type Geometry struct {
	Inode    uint64 // it proves no tie to the file: copies have others, and numbers are reused
	FileSize int64  // before the sort
	Start    int64  // where the records, and block 0, begin
	Size     int64  // of the records, with a last terminator that the file may lack

	BlockSize   int64
	SpareBlocks int64
	ChunkSize   int64 // the most bytes in a first run
	FanIn       int64 // the most runs in one merge
}

// A Header is written once.
type Header struct {
	Version uint32
	Geometry
	Seal [SealSize]byte
	// Job describes the format and the order. This package does not look into it.
	Job []byte
}

// Checksum extends a CRC-32C.
func Checksum(sum uint32, b []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), b)
}

func roundUp(n int64) int64 { return (n + Page - 1) / Page * Page }

// FileBlocks returns how many blocks lie wholly in the file. Block FileBlocks
// is the rest, which is only ever written with its final content. The spare blocks follow it.
func (g Geometry) FileBlocks() int64 { return (g.FileSize - g.Start) / g.BlockSize }

// Blocks returns how many blocks hold size bytes.
func (g Geometry) Blocks(size int64) int64 { return (size + g.BlockSize - 1) / g.BlockSize }

// maxRuns holds because two neighbouring chunks together exceed ChunkSize.
func (g Geometry) maxRuns() int64 { return 2*(g.Size/g.ChunkSize) + 2 }

func (g Geometry) slotSize() int64 { return roundUp(slotFixed + 16*g.Blocks(g.Size) + 24*g.maxRuns()) }

func (h *Header) slotOffset(slot uint64) int64 {
	return roundUp(int64(headerFixed+len(h.storedSeal())+len(h.Job)+crc32.Size)) + int64(slot)*h.slotSize()
}

func (h *Header) sealed() bool { return h.Version >= sealsTheEnd }

func (h *Header) storedSeal() []byte {
	if h.sealed() {
		return h.Seal[:]
	}
	return nil
}

// pageOffset is where the page lies that holds what the seals cover.
func (h *Header) pageOffset() int64 { return h.slotOffset(2) }

// Overhead returns the bytes that come before the spare blocks.
func (h *Header) Overhead() int64 {
	if h.sealed() {
		return h.pageOffset() + Page
	}
	return h.slotOffset(2)
}

// JournalSize returns the size of the journal file.
func (h *Header) JournalSize() int64 { return h.Overhead() + h.SpareBlocks*h.BlockSize }

// Slack returns the blocks that are free after any commit while fanIn runs are
// merged. Each run may hold two that are partly used.
func (g Geometry) Slack(fanIn int64) int64 { return g.SpareBlocks - 2*fanIn - 4 }

// Valid tells whether a sort can work with this geometry.
func (g Geometry) Valid() bool {
	const huge = 1 << 56
	return 0 <= g.Start && g.Start <= g.FileSize && g.FileSize < huge &&
		0 < g.BlockSize && g.BlockSize <= 1<<30 && 0 < g.SpareBlocks && g.SpareBlocks < 1<<30 &&
		g.FileSize-g.Start <= g.Size && g.Size-(g.FileSize-g.Start) <= headInPage-SealSize &&
		0 < g.Size && g.Size <= (g.FileBlocks()+1)*g.BlockSize && g.FileBlocks() < math.MaxInt32/2 &&
		2 <= g.FanIn && g.FanIn < 1<<20 && g.Slack(g.FanIn) >= 1 &&
		g.BlockSize <= g.ChunkSize && g.ChunkSize <= min(1<<30, g.Slack(1)*g.BlockSize)
}

func (h *Header) encode() []byte {
	b := binary.LittleEndian.AppendUint32([]byte(magic), h.Version)
	b = binary.LittleEndian.AppendUint32(b, uint32(len(h.Job)))
	b, _ = binary.Append(b, binary.LittleEndian, h.Geometry) // fails only for types of no fixed size
	b = append(b, h.storedSeal()...)
	b = append(b, h.Job...)
	return binary.LittleEndian.AppendUint32(b, Checksum(0, b))
}

// readAt fills b; the end of the file means that something is missing, as short says.
func readAt(r io.ReaderAt, b []byte, offset int64, short error) error {
	if len(b) == 0 {
		return nil
	}
	n, err := r.ReadAt(b, offset)
	switch {
	case n == len(b):
		return nil
	case errors.Is(err, io.EOF):
		return short
	}
	return err
}

func readHeader(r io.ReaderAt) (h Header, err error) {
	start := make([]byte, headerFixed)
	if err := readAt(r, start, 0, ErrDamaged); err != nil {
		return h, err
	}
	h.Version = binary.LittleEndian.Uint32(start[len(magic):])
	jobSize := int(binary.LittleEndian.Uint32(start[len(magic)+4:]))
	switch {
	case !bytes.HasPrefix(start, []byte(magic)):
		return h, ErrDamaged
	case h.Version < 1 || h.Version > Version:
		return h, fmt.Errorf("%w (%d; this gsort knows up to %d)", ErrVersion, h.Version, Version)
	case jobSize < 0 || jobSize > MaxJob:
		return h, ErrDamaged
	}
	rest := make([]byte, len(h.storedSeal())+jobSize+crc32.Size)
	if err := readAt(r, rest, int64(len(start)), ErrDamaged); err != nil {
		return h, err
	}
	content, sum := rest[:len(rest)-crc32.Size], rest[len(rest)-crc32.Size:]
	sealSize := copy(h.storedSeal(), content)
	h.Job = content[sealSize:]
	_, _ = binary.Decode(start[len(magic)+8:], binary.LittleEndian, &h.Geometry) // start has its size
	if Checksum(Checksum(0, start), content) != binary.LittleEndian.Uint32(sum) || !h.Valid() {
		return h, ErrDamaged
	}
	return h, nil
}
