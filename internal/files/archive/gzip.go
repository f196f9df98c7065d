package archive

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"

	"gsort/internal/base/diag"
)

var errNoEndMarker = errors.New("the BGZF stream is cut short, as it lacks its end marker; if it is known to be whole, pipe it in through gzip -dc")

// IsBGZF tells whether a gzip stream with this start is in blocks.
func IsBGZF(start []byte) bool {
	const flagsAt, extraFieldAt = 3, 10
	return has(start, flagsAt, bgzfHeader[flagsAt:][:1]) && has(start, extraFieldAt, bgzfHeader[extraFieldAt:])
}

// gzipMembers reads one member after another, with zeros allowed after each.
type gzipMembers struct {
	source *bufio.Reader
	member gzip.Reader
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
	err = g.member.Reset(g.source)
	g.member.Multistream(false)
	if diag.IsEnd(err) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	n, err := g.member.Read(p)
	if n > 0 {
		g.needsEndMarker = g.isBGZF
	}
	if diag.IsEnd(err) {
		err = g.next()
	}
	return n, err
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
