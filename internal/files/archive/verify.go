package archive

import (
	"bufio"
	"bytes"
	"io"

	"gsort/internal/base/diag"
)

// VerifyBytes is how much of a file's start LooksValid needs.
const VerifyBytes = 64 << 10

// LooksValid tells whether a file that starts with a container's signature goes on as one, and not as text.
func LooksValid(start []byte) bool {
	const arHeaderEnd, zipVersionAt, newestZip = 66, 4, 63
	switch {
	case Format(start) == "ar": // an archive of text files is itself text
		return has(start, arHeaderEnd, "`\n")
	case has(start, 0, "PK\x03\x04"):
		return len(start) > zipVersionAt && start[zipVersionAt] <= newestZip && bytes.IndexByte(start, 0) >= 0
	}
	return bytes.IndexByte(start, 0) >= 0
}

// Unpack returns the start of a compressed stream's content, and whether the stream is valid that far. Its format must be Readable.
// A stream that only an installed program could decode, or only in much memory, counts as valid, and gives no content.
func Unpack(source io.Reader) (content []byte, isValid bool) {
	const modestWindow = 128 << 20
	start, buffered, err := Sniff(source)
	if err != nil {
		return nil, false
	}
	d := &decoder{format: Format(start), release: func() {}}
	if Window(start) > modestWindow || d.format == "xz" && hasXZFilter(start) {
		return nil, LooksValid(start) && (d.format != "xz" || hasXZHeader(start))
	}
	defer func() { _ = d.Close() }() // nothing was written
	if d.open(buffered, modestWindow) != nil {
		return nil, false
	}
	content, err = bufio.NewReader(d).Peek(SniffBytes)
	return content, len(content) > 0 || diag.IsEnd(err)
}
