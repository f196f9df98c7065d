package splice

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"gsort/internal/files/guard"
)

// The log is a sequence of entries. Each is a notice or a round, then the appended bytes that it saves, and then a CRC-32 of both.
// docs/in-place.md gives the format, which every later release must read.

// A round is the entry for a gap that is ready to be removed.
type round struct {
	// Seal tells a round from whatever the log's space held before.
	Seal guard.Seal
	// End is where the round's last pad ends.
	End int64
	// Saved is the number of appended bytes that follow.
	Saved int64
	// Marker is the bytes of the pad at markerOffset.
	Marker [markerSize]byte
	// LastBlock starts with the bytes from lastBlockStart on of what the file is to hold.
	LastBlock [Block]byte
}

// A notice is the entry that comes before each pad. It accounts for every byte of the file before End, where the pad is to start.
type notice struct {
	Magic [len(noticeMagic)]byte
	Seal  guard.Seal
	End   int64
	// Saved is the number of appended bytes that follow.
	Saved int64
}

const (
	markerSize  = 64
	roundSize   = guard.SealSize + 8 + 8 + markerSize + Block
	noticeMagic = "padding\n"
	noticeSize  = int64(len(noticeMagic)) + guard.SealSize + 8 + 8
)

type entry interface {
	round | notice
	// savedBytes returns how many appended bytes follow the entry. It is negative if the entry is not one of the job with this seal.
	savedBytes(seal guard.Seal) int64
}

func (r round) savedBytes(seal guard.Seal) int64 {
	if r.Seal != seal || r.Saved > r.End || r.End < leastGap {
		return -1
	}
	return r.Saved
}

func (n notice) savedBytes(seal guard.Seal) int64 {
	if string(n.Magic[:]) != noticeMagic || n.Seal != seal || n.Saved > n.End {
		return -1
	}
	return n.Saved
}

// markerOffset lies in the gap, before any place that the last block is copied to.
func (r round) markerOffset() int64 { return r.End - Block - markerSize }

// lastBlockStart returns the offset of the last block, whole or not, of so many bytes.
func lastBlockStart(size int64) int64 { return max(size-1, 0) / Block * Block }

// tag returns a fraction of a second, in nanoseconds, that the clock is unlikely to give the file by chance.
// It is a multiple of 100, which NTFS can store too.
func (n notice) tag() int {
	const steps, nanosecondsPerStep = 10_000_000, 100
	sum := crc32.ChecksumIEEE(binary.LittleEndian.AppendUint64(n.Seal[:], uint64(n.End)))
	return int(1+sum%(steps-1)) * nanosecondsPerStep
}

// readEntry returns the entry at an offset of the log, or nil if none was written there in full.
func readEntry[E entry](log io.ReaderAt, offset int64, seal guard.Seal) (*E, error) {
	e := new(E)
	size := int64(binary.Size(e))
	head, err := Read(log, offset, size)
	if err != nil {
		return nil, unlessChanged(err)
	}
	_, _ = binary.Decode(head, binary.LittleEndian, e) // head has its size
	saved := (*e).savedBytes(seal)
	if saved < 0 {
		return nil, nil
	}
	stored, err := Read(log, offset+size+saved, crc32.Size)
	if err != nil {
		return nil, unlessChanged(err)
	}
	sum, _, err := guard.Checksum(io.NewSectionReader(log, offset, size+saved))
	if err != nil || sum != binary.LittleEndian.Uint32(stored) {
		return nil, err
	}
	return e, nil
}

// unlessChanged drops guard.ErrChanged, which a read beyond the end of a file gives too.
func unlessChanged(err error) error {
	if errors.Is(err, guard.ErrChanged) {
		return nil
	}
	return err
}

// writeEntry puts an entry and the appended bytes at an offset of the log, durably.
func writeEntry[E entry](log Log, offset int64, e E, appended chain) error {
	head, _ := binary.Append(nil, binary.LittleEndian, e) // fails only for types of no fixed size
	whole := append(chain{sectionOf(head)}, appended...)
	var sum uint32
	err := eachPiece(whole, 0, whole.size(), func(piece []byte, at int64) error {
		sum = crc32.Update(sum, crc32.IEEETable, piece)
		_, err := log.WriteAt(piece, offset+at)
		return err
	})
	if err != nil {
		return err
	}
	if _, err := log.WriteAt(binary.LittleEndian.AppendUint32(nil, sum), offset+whole.size()); err != nil {
		return err
	}
	return log.Sync()
}

func sectionOf(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}
