package archive

import (
	"errors"
	"io"

	"gsort/internal/base/diag"
)

// A bzip2Input fails if anything but another stream follows the end of one. The programs would ignore all
// from there on, and so lose the rest of a file in which the start of a later stream is damaged.
type bzip2Input struct {
	source io.Reader
	// recent is the last 64 bits.
	recent uint64
	// untilNext counts down the bytes of a stream's checksum, and then those of the next stream's start.
	untilNext int
}

const (
	bzip2Start    = "BZh1"         // the digit may be up to 9
	bzip2EndMark  = 0x177245385090 // 48 bits, at any bit offset
	bzip2SumBytes = 4
)

var errTrailingData = errors.New("other data follows its end")

func (z *bzip2Input) Read(p []byte) (int, error) {
	n, err := z.source.Read(p)
	for _, b := range p[:n] {
		z.recent = z.recent<<8 | uint64(b)
		if z.untilNext > 0 {
			if at := len(bzip2Start) - z.untilNext; at >= 0 && !fitsBzip2Start(at, b) {
				return 0, errTrailingData
			}
			z.untilNext--
			continue
		}
		if endsInBzip2Mark(z.recent) {
			z.untilNext = bzip2SumBytes + len(bzip2Start) // the checksum and its padding end four bytes on, whatever the offset
		}
	}
	if diag.IsEnd(err) && z.untilNext > 0 && z.untilNext < len(bzip2Start) {
		return 0, errTrailingData
	}
	return n, err
}

// bitsAfterMark has, for each byte that can come last but one in the end mark, how many bits of the last byte then follow the mark.
// The eight possible bytes all differ.
var bitsAfterMark = func() (table [256]uint8) {
	for spare := range uint8(8) {
		table[byte(uint64(bzip2EndMark)<<spare>>8)] = spare
	}
	return table
}()

// endsInBzip2Mark tells whether the end mark ends within the last byte of recent.
func endsInBzip2Mark(recent uint64) bool {
	spare := bitsAfterMark[byte(recent>>8)]
	return recent>>(spare&7)&(1<<48-1) == bzip2EndMark
}

func fitsBzip2Start(at int, b byte) bool {
	if at == len(bzip2Start)-1 {
		return '1' <= b && b <= '9'
	}
	return b == bzip2Start[at]
}
