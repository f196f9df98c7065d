// Package inflate decodes the deflate data (RFC 1951) of a gzip member.
//
// With a decoder that takes its input a byte at a time, decoding lasts as long as sorting the result. This one takes eight.
package inflate

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"gsort/internal/base/diag"
)

// ErrCorrupt reports data that no deflater writes.
var ErrCorrupt = errors.New("its compressed data is not valid")

const (
	// loadBytes gives at least 57 bits from any bit on, and a match takes at most 48.
	loadBytes = 8
	// historyBytes is how far back a match may reach.
	historyBytes = 32 << 10
	// No symbol is decoded from fullAt on. The rest of the window is room for the longest match and its last step.
	fullAt      = 3 * historyBytes
	windowBytes = fullAt + longestMatch + copyStep
)

// A Reader gives the content of one stream after each Reset.
type Reader struct {
	source *bufio.Reader
	// input is what the source has buffered, of which position bits have been used.
	input    []byte
	position uint

	// window has the content so far up to end, or at least its history. Read has given it up to given.
	window     [windowBytes]byte
	given, end int

	// step decodes some more. It is nil between blocks.
	step        func(*Reader) error
	isLastBlock bool
	// storedLeft is what remains of a block that is not compressed.
	storedLeft int
	// symbols is the code of the literals, the lengths and the block's end.
	symbols, distances code
	hasFixedCodes      bool
	err                error
}

// Reset starts on the stream at the start of source. After Read has given io.EOF, the source stands right behind that stream.
func (r *Reader) Reset(source *bufio.Reader) {
	r.source = source
	r.input, r.position = nil, 0
	r.given, r.end = 0, 0
	r.step, r.isLastBlock = nil, false
	r.err = nil
}

// Read waits for the source only once it has given all that the input so far holds. The source's writer may be waiting for that.
func (r *Reader) Read(p []byte) (int, error) {
	for r.given == r.end {
		if r.err != nil {
			return 0, r.err
		}
		if r.end >= fullAt {
			r.end = copy(r.window[:], r.window[r.end-historyBytes:r.end])
			r.given = r.end
		}
		r.err = r.advance()
	}
	n := copy(p, r.window[r.given:r.end])
	r.given += n
	return n, nil
}

func (r *Reader) advance() error {
	switch {
	case r.step != nil:
		return r.step(r)
	case !r.isLastBlock:
		return r.beginBlock()
	}
	r.skipToByte()
	r.dropUsedInput()
	return io.EOF
}

func (r *Reader) skipToByte() { r.position = (r.position + 7) &^ 7 }

func (r *Reader) dropUsedInput() {
	_, _ = r.source.Discard(int(r.position / 8)) // they are buffered
	r.input = nil
	r.position %= 8
}

// has tells whether the input has so many more bits.
func (r *Reader) has(count uint) bool { return r.position+count <= 8*uint(len(r.input)) }

// await waits until the input has at least one more byte.
func (r *Reader) await() error {
	unused := len(r.input) - int(r.position/8)
	r.dropUsedInput()
	_, err := r.source.Peek(unused + 1)
	if diag.IsEnd(err) {
		return io.ErrUnexpectedEOF
	}
	r.input, _ = r.source.Peek(r.source.Buffered())
	return err
}

// peek returns the next bits of the input, with the first as the lowest, and zeros for those that it lacks.
func (r *Reader) peek() uint64 {
	var next [loadBytes]byte
	copy(next[:], r.input[r.position/8:])
	return load(next[:], r.position%8)
}

func load(input []byte, position uint) uint64 {
	return binary.LittleEndian.Uint64(input[position/8:position/8+loadBytes]) >> (position % 8)
}

// take returns the number in the next bits.
func (r *Reader) take(count uint) (int, error) {
	for !r.has(count) {
		if err := r.await(); err != nil {
			return 0, err
		}
	}
	number := int(r.peek() & (1<<count - 1))
	r.position += count
	return number, nil
}
