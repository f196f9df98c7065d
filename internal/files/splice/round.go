package splice

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"gsort/internal/files/guard"
)

// A round is an entry of the log. On the disk, the appended bytes that it saves follow it, and then a CRC-32 of both.
// docs/in-place.md gives the format, which every later release must read.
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

const (
	markerSize = 64
	roundSize  = guard.SealSize + 8 + 8 + markerSize + Block
)

// markerOffset lies in the gap, before any place that the last block is copied to.
func (r *round) markerOffset() int64 { return r.End - Block - markerSize }

// lastBlockStart returns the offset of the last block, whole or not, of so many bytes.
func lastBlockStart(size int64) int64 { return max(size-1, 0) / Block * Block }

// readRound returns the round at an offset of the log, or nil if none was written there in full.
func readRound(log io.ReaderAt, offset int64, seal guard.Seal) (*round, error) {
	head, err := Read(log, offset, roundSize)
	if err != nil {
		return nil, unlessShort(err)
	}
	r := new(round)
	_, _ = binary.Decode(head, binary.LittleEndian, r) // head has its size
	if r.Seal != seal || r.Saved < 0 || r.Saved > r.End || r.End < leastGap {
		return nil, nil
	}
	stored, err := Read(log, offset+roundSize+r.Saved, crc32.Size)
	if err != nil {
		return nil, unlessShort(err)
	}
	sum, _, err := guard.Checksum(io.NewSectionReader(log, offset, roundSize+r.Saved))
	if err != nil || sum != binary.LittleEndian.Uint32(stored) {
		return nil, err
	}
	return r, nil
}

// unlessShort drops the error of a read beyond the end of the log.
func unlessShort(err error) error {
	if errors.Is(err, guard.ErrChanged) {
		return nil
	}
	return err
}

// write puts the round and the appended bytes at an offset of the log, durably.
func (r *round) write(log Log, offset int64, appended chain) error {
	head, _ := binary.Append(nil, binary.LittleEndian, r) // fails only for types of no fixed size
	entry := append(chain{io.NewSectionReader(bytes.NewReader(head), 0, roundSize)}, appended...)
	var sum uint32
	err := eachPiece(entry, 0, entry.size(), func(piece []byte, at int64) error {
		sum = crc32.Update(sum, crc32.IEEETable, piece)
		_, err := log.WriteAt(piece, offset+at)
		return err
	})
	if err != nil {
		return err
	}
	if _, err := log.WriteAt(binary.LittleEndian.AppendUint32(nil, sum), offset+entry.size()); err != nil {
		return err
	}
	return log.Sync()
}
