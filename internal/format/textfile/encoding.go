package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"gsort/internal/base/blocks"
	"gsort/internal/base/diag"
)

// An Encoding is how a file's characters are stored.
type Encoding int

// The encodings. Bytes covers UTF-8 and all single-byte ones.
const (
	Bytes Encoding = iota
	UTF16LE
	UTF16BE
)

var errUTF16 = errors.New("the file is not valid UTF-16")

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (e Encoding) byteOrder() byteOrder {
	if e == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// decode knows UTF-16 by its byte-order mark, or by the zeros of two leading Latin letters.
func decode(source io.Reader) (Encoding, io.Reader, error) {
	r := bufio.NewReader(source)
	start, err := r.Peek(4)
	if err != nil && !diag.IsEnd(err) {
		return Bytes, nil, err
	}
	var zeros [4]bool
	for i, b := range start {
		zeros[i] = b == 0
	}
	switch {
	case string(start) == "\xff\xfe\x00\x00" || string(start) == "\x00\x00\xfe\xff":
		return Bytes, nil, errors.New("UTF-32 is not supported; save the file as UTF-8")
	case bytes.HasPrefix(start, []byte("\xff\xfe")) || zeros == [4]bool{1: true, 3: true}:
		return UTF16LE, fromUTF16(r, binary.LittleEndian), nil
	case bytes.HasPrefix(start, []byte("\xfe\xff")) || zeros == [4]bool{0: true, 2: true}:
		return UTF16BE, fromUTF16(r, binary.BigEndian), nil
	}
	return Bytes, r, nil
}

// fromUTF16 returns a reader of the same text in UTF-8.
func fromUTF16(source *bufio.Reader, order byteOrder) io.Reader {
	var decoded []byte
	return &blocks.Reader{Next: func() ([]byte, error) {
		units, err := source.Peek(source.Size())
		if len(units) == 0 || err != nil && !diag.IsEnd(err) {
			return nil, err
		}
		decoded = decoded[:0]
		at := 0
		for ; at+2 <= len(units); at += 2 {
			r := rune(order.Uint16(units[at:]))
			if utf16.IsSurrogate(r) {
				if at+4 > len(units) {
					break
				}
				r = utf16.DecodeRune(r, rune(order.Uint16(units[at+2:])))
				if r == utf8.RuneError {
					return nil, errUTF16
				}
				at += 2
			}
			decoded = utf8.AppendRune(decoded, r)
		}
		if _, err := source.Discard(at); err != nil || at == 0 {
			return nil, errUTF16
		}
		return decoded, nil
	}}
}

// Append appends whole UTF-8 characters in a UTF-16 encoding.
func (e Encoding) Append(dst, text []byte) []byte {
	order := e.byteOrder()
	for _, r := range string(text) {
		if high, low := utf16.EncodeRune(r); high != utf8.RuneError {
			dst = order.AppendUint16(dst, uint16(high))
			r = low
		}
		dst = order.AppendUint16(dst, uint16(r))
	}
	return dst
}
