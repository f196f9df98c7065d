package overwrite

import (
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

const (
	logMagic = "gsort overwrite\n"
	// logVersion is the newest format. Format 1 has no notices of package splice.
	logVersion = 2
	// roundsOffset is where the log's header has ended, and the notices and rounds of package splice begin.
	roundsOffset = 4096
)

// A header starts the log, and a CRC-32 of it follows. docs/in-place.md gives the format, which every later release must read.
type header struct {
	Magic   [len(logMagic)]byte
	Version uint32
	Seal    guard.Seal
	Inode   uint64
	// The target had OldSize bytes. The seals cover OldHead and OldEnd, as far as those fit, and OldSum is the CRC-32 of the bytes between.
	OldSize         int64
	OldHead, OldEnd [guard.SealSize]byte
	OldSum          uint32
	// The result has ResultSize bytes, with the CRC-32 ResultSum.
	ResultSize int64
	ResultSum  uint32
	// Binary is set if the result is records of a fixed size. Format 1 lacks this byte.
	Binary bool
}

// headSize is how many bytes of the old content the seal covers.
func (h *header) headSize() int64 { return min(h.OldSize, guard.SealSize) }

// endOffset is where the seal at the end of the old content starts.
func (h *header) endOffset() int64 { return max(h.OldSize-guard.SealSize, h.headSize()) }

// atEnd returns the mark for as much of the bytes as the seal at the end has room for.
func (h *header) atEnd(content [guard.SealSize]byte) splice.Mark {
	return splice.Mark{Offset: h.endOffset(), Bytes: content[:h.OldSize-h.endOffset()]}
}

// describe returns the header for a result that replaces the first oldSize bytes of a target.
func describe(t Target, oldSize int64, result io.ReaderAt) (h header, err error) {
	h = header{Version: logVersion, Seal: guard.NewOverwriteSeal(), Inode: sys.Inode(t.File), OldSize: oldSize}
	copy(h.Magic[:], logMagic)
	// A target that has become too short fails its verification next.
	_, headErr := t.targetFile().ReadAt(h.OldHead[:h.headSize()], 0)
	_, endErr := t.targetFile().ReadAt(h.OldEnd[:oldSize-h.endOffset()], h.endOffset())
	for _, err := range []error{headErr, endErr} {
		if err != nil && !diag.IsEnd(err) {
			return h, err
		}
	}
	if h.OldSum, _, err = guard.Checksum(io.NewSectionReader(t.targetFile(), h.headSize(), h.endOffset()-h.headSize())); err != nil {
		return h, err
	}
	h.ResultSum, h.ResultSize, err = guard.Checksum(io.NewSectionReader(result, 0, math.MaxInt64))
	return h, err
}

// draftLog returns a log that is durable and locked, and has no name yet.
func draftLog(beside string, h header) (*draft.File, error) {
	log, err := draft.New(beside)
	if err != nil {
		return nil, err
	}
	stored, _ := binary.Append(nil, binary.LittleEndian, h) // fails only for types of no fixed size
	stored = binary.LittleEndian.AppendUint32(stored, crc32.ChecksumIEEE(stored))
	_, err = log.WriteAt(stored, 0)
	if err := cmp.Or(err, log.Sync()); err != nil {
		return nil, errors.Join(err, log.Close())
	}
	return log, nil
}

// readHeader fails with guard.ErrChanged for a file that is no log of a known version, or is damaged.
func readHeader(log io.ReaderAt) (h header, err error) {
	size := binary.Size(h)
	stored := make([]byte, size+crc32.Size)
	n, err := log.ReadAt(stored, 0)
	if err != nil && !diag.IsEnd(err) {
		return h, err
	}
	_, _ = binary.Decode(stored, binary.LittleEndian, &h) // stored has its size
	if h.Version == 1 {                                   // the checksum starts in the place of Binary
		size--
		h.Binary = false
	}
	isIntact := n >= size+crc32.Size && crc32.ChecksumIEEE(stored[:size]) == binary.LittleEndian.Uint32(stored[size:])
	isKnown := string(h.Magic[:]) == logMagic && 1 <= h.Version && h.Version <= logVersion
	if !isIntact || !isKnown || h.OldSize < 0 || h.ResultSize < 0 {
		return h, guard.ErrChanged
	}
	return h, nil
}
