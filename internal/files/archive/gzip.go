package archive

import (
	"bufio"
	"bytes"
	"errors"
	"hash/crc32"
	"io"

	"gsort/internal/base/diag"
	"gsort/internal/files/inflate"
)

var (
	errGzipChecksum = errors.New("invalid checksum")
	errNoEndMarker  = errors.New("the BGZF stream is cut short, as it lacks its end marker; if it is known to be whole, pipe it in through gzip -dc")
)

// IsBGZF tells whether a gzip stream with this start is in blocks.
func IsBGZF(start []byte) bool {
	const flagsAt, extraFieldAt = 3, 10
	return has(start, flagsAt, bgzfHeader[flagsAt:][:1]) && has(start, extraFieldAt, bgzfHeader[extraFieldAt:])
}

// gzipMembers reads one member after another, with zeros allowed after each.
type gzipMembers struct {
	source  *bufio.Reader
	content inflate.Reader
	// sum and size are of the member's content so far.
	sum  uint32
	size int64
	// isBGZF is set if the current member is a block of BGZF. needsEndMarker is set once that block has given data.
	// Each block is a whole member, so only the empty block at the end shows that none is missing.
	isBGZF, needsEndMarker bool
}

func (g *gzipMembers) next() error {
	err := skipZeros(g.source)
	if err == nil {
		start, _ := g.source.Peek(len(bgzfHeader)) // the member's reader meets any error again
		g.isBGZF = IsBGZF(start)
	}
	switch {
	case g.needsEndMarker && (diag.IsEnd(err) || err == nil && !g.isBGZF):
		return errNoEndMarker
	case err != nil:
		return err
	}
	g.needsEndMarker = false
	g.sum, g.size = 0, 0
	g.content.Reset(g.source)
	return skipGzipHeader(g.source)
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		n, err = g.readMember(p)
	}
	return n, err
}

// readMember goes on to the next member at the end of one.
func (g *gzipMembers) readMember(p []byte) (int, error) {
	n, err := g.content.Read(p)
	g.sum = crc32.Update(g.sum, crc32.IEEETable, p[:n])
	g.size += int64(n)
	if n > 0 {
		g.needsEndMarker = g.isBGZF
	}
	if !diag.IsEnd(err) {
		return n, err
	}
	if err := g.checkTrailer(); err != nil {
		return n, err
	}
	return n, g.next()
}

func (g *gzipMembers) checkTrailer() error {
	want := appendGzipTrailer(nil, g.sum, g.size)
	trailer, err := g.source.Peek(len(want))
	switch {
	case diag.IsEnd(err):
		return io.ErrUnexpectedEOF
	case err != nil:
		return err
	case !bytes.Equal(trailer, want):
		return errGzipChecksum
	}
	_, err = g.source.Discard(len(want))
	return err
}

// skipZeros passes the padding that tapes and block devices leave. It gives io.EOF if that is all.
func skipZeros(source *bufio.Reader) error {
	for {
		b, err := source.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return source.UnreadByte()
		}
	}
}
