package archive

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"

	"gsort/internal/base/diag"
)

const (
	xzStreamHeader = 12
	// filterCountMask selects, in the flags of a block, how many filters come before LZMA2.
	filterCountMask = 3
)

// hasXZHeader tells whether the flags of an xz stream match the checksum that follows them.
func hasXZHeader(start []byte) bool {
	const flagsAt, sumAt = 6, 8
	return len(start) >= xzStreamHeader && binary.LittleEndian.Uint32(start[sumAt:]) == crc32.ChecksumIEEE(start[flagsAt:sumAt])
}

// hasXZFilter tells whether the first block of an xz stream needs more than LZMA2.
func hasXZFilter(start []byte) bool {
	return len(start) > xzStreamHeader+1 && start[xzStreamHeader+1]&filterCountMask != 0
}

// xzDictionary reads the size of the dictionary from the header of the first block.
func xzDictionary(start []byte) int64 {
	const lzma2, largestCode = 0x21, 40
	if len(start) < xzStreamHeader+2 {
		return 0
	}
	flags, rest := start[xzStreamHeader+1], start[xzStreamHeader+2:]
	for sizes := flags>>7 + flags>>6&1; sizes > 0 && len(rest) > 0; rest = rest[1:] {
		if rest[0] < 0x80 { // the last byte of a number
			sizes--
		}
	}
	for filters := flags & filterCountMask; filters > 0 && len(rest) >= 2; filters-- { // each has an id, a length and properties
		rest = rest[min(2+int(rest[1]), len(rest)):]
	}
	if len(rest) < 3 || rest[0] != lzma2 || rest[2] > largestCode {
		return 0
	}
	return int64(2|rest[2]&1) << (rest[2]/2 + 11)
}

// xzFooter is the length of the footer that ends each xz stream.
const xzFooter = 12

// An xzInput gives io.EOF only after a footer. The library would take a file that is cut between two blocks for whole.
type xzInput struct {
	source io.Reader
	// recent are the last bytes read, and footer the last ones before any padding.
	recent, footer []byte
}

func (x *xzInput) Read(p []byte) (int, error) {
	n, err := x.source.Read(p)
	if content := bytes.TrimRight(p[:n], "\x00"); len(content) > 0 {
		x.footer = lastBytes(x.recent, content)
	}
	x.recent = lastBytes(x.recent, p[:n])
	if diag.IsEnd(err) && !isXZFooter(x.footer) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func lastBytes(before, after []byte) []byte {
	both := slices.Concat(before, after[max(len(after)-xzFooter, 0):])
	return both[max(len(both)-xzFooter, 0):]
}

// isXZFooter looks for a checksum, the six bytes that it covers, and "YZ".
func isXZFooter(b []byte) bool {
	return has(b, xzFooter-2, "YZ") && binary.LittleEndian.Uint32(b) == crc32.ChecksumIEEE(b[4:10])
}
