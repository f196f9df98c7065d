package archive

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/klauspost/compress/flate"
)

// deflaterBytes is about the memory of a flate.Writer.
const deflaterBytes = 1 << 20

// deflateStep is how much a flate.Writer encodes at a time. A block that is no multiple of it would end in a small, costly piece.
const deflateStep = 1<<16 - 1

// A deflater compresses one block after another, each with a fresh start.
type deflater struct{ flate *flate.Writer }

// append appends a block's deflate data. Unless it is the last, it ends on a byte, where the next block's data can follow.
func (d *deflater) append(dst, history, block []byte, last bool) (_ []byte, err error) {
	if d.flate == nil {
		if d.flate, err = flate.NewWriter(nil, flate.DefaultCompression); err != nil {
			return nil, err
		}
	}
	packed := bytes.NewBuffer(dst)
	d.flate.ResetDict(packed, history)
	if _, err := d.flate.Write(block); err != nil {
		return nil, err
	}
	if last {
		err = d.flate.Close()
	} else {
		err = d.flate.Flush()
	}
	return packed.Bytes(), err
}

// appendGzipTrailer appends what ends a member of gzip.
func appendGzipTrailer(dst []byte, sum uint32, size int64) []byte {
	dst = binary.LittleEndian.AppendUint32(dst, sum)
	return binary.LittleEndian.AppendUint32(dst, uint32(size))
}

// gzipCodec writes one member, as not every reader takes several. Each block sees the window before it, so next to nothing is lost by the cuts.
func gzipCodec() codec {
	const window, emptyLastBlock = 32 << 10, "\x03\x00"
	return codec{
		blockBytes:   8 * deflateStep,
		packerBytes:  deflaterBytes,
		historyBytes: window,
		header:       "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff",
		trailer:      func(sum uint32, size int64) []byte { return appendGzipTrailer([]byte(emptyLastBlock), sum, size) },
		newPacker: func() packer {
			var d deflater
			return d.appendSmallest
		},
	}
}

// appendSmallest is a packer. A history can cost the deflater some hundred bytes more than it saves, which
// shows only in a block that shrinks to almost nothing. Such a block is quick to compress again without the history.
func (d *deflater) appendSmallest(dst, history, block []byte) ([]byte, error) {
	const tinyShare = 32
	packed, err := d.append(dst, history, block, false)
	size := len(packed) - len(dst)
	if err != nil || len(history) == 0 || size > len(block)/tinyShare {
		return packed, err
	}
	alone, err := d.append(nil, nil, block, false)
	if err != nil || len(alone) >= size {
		return packed, err
	}
	return append(dst, alone...), nil
}

// BGZF is gzip in members of at most 64 KiB that each state their length, so that an index can point into it.
const (
	// bgzfData is the most data in a member. It fits even if it does not compress.
	bgzfData = 0xff00
	// bgzfHeader has gzip's fields and the extra one, BC, up to its value: the member's length less one.
	bgzfHeader = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00"
	// bgzfEnd is the empty member by which readers know that the file is whole.
	bgzfEnd = bgzfHeader + "\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"
)

func bgzfCodec() codec {
	const membersPerBlock = 8
	return codec{
		blockBytes:  membersPerBlock * bgzfData,
		packerBytes: deflaterBytes,
		trailer:     func(uint32, int64) []byte { return []byte(bgzfEnd) },
		newPacker:   func() packer { return new(deflater).appendBGZF },
	}
}

func (d *deflater) appendBGZF(dst, _, block []byte) (_ []byte, err error) {
	for data := range slices.Chunk(block, bgzfData) {
		start := len(dst)
		if dst, err = d.append(append(dst, bgzfHeader+"\x00\x00"...), nil, data, true); err != nil {
			return nil, err
		}
		dst = appendGzipTrailer(dst, crc32.ChecksumIEEE(data), int64(len(data)))
		binary.LittleEndian.PutUint16(dst[start+len(bgzfHeader):], uint16(len(dst)-start-1))
	}
	return dst, nil
}
