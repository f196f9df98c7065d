package archive

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"gsort/internal/base/diag"
)

// The flags of a gzip header (RFC 1952).
const (
	hasHeaderSum = 2 << iota
	hasExtraField
	hasName
	hasComment
)

var (
	errGzipHeader = errors.New("invalid header")
	errAfterGzip  = errors.New("other data follows its end")
)

// A headerReader keeps the checksum of what it has read, and its first error. After that, it gives zeros.
type headerReader struct {
	source *bufio.Reader
	sum    uint32
	err    error
}

// next returns bytes that are valid until the next call.
func (h *headerReader) next(count int) []byte {
	var data []byte
	if h.err == nil {
		data, h.err = h.source.Peek(count)
	}
	if h.err != nil {
		return make([]byte, count)
	}
	h.sum = crc32.Update(h.sum, crc32.IEEETable, data)
	_, h.err = h.source.Discard(count)
	return data
}

func (h *headerReader) number() uint16 { return binary.LittleEndian.Uint16(h.next(2)) }

// skipGzipHeader reads the header of a member. The start of a stream has been recognised before, so other data can only follow a member.
func skipGzipHeader(source *bufio.Reader) error {
	const magic, deflateMethod, timeAndSystemBytes = "\x1f\x8b", 8, 6
	h := &headerReader{source: source}
	for i := range len(magic) {
		if h.next(1)[0] != magic[i] && h.err == nil {
			return errAfterGzip
		}
	}
	method := h.next(1)[0]
	flags := h.next(1)[0]
	h.next(timeAndSystemBytes)
	if flags&hasExtraField != 0 {
		for range h.number() {
			h.next(1)
		}
	}
	for _, text := range []byte{hasName, hasComment} {
		for isOpen := flags&text != 0; isOpen; {
			isOpen = h.next(1)[0] != 0
		}
	}
	sum := uint16(h.sum)
	isDamaged := flags&hasHeaderSum != 0 && h.number() != sum
	switch {
	case diag.IsEnd(h.err):
		return io.ErrUnexpectedEOF
	case h.err == nil && (isDamaged || method != deflateMethod):
		return errGzipHeader
	}
	return h.err
}
