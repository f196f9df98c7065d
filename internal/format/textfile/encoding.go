package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"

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
		return UTF16LE, &utf16Reader{source: r, order: binary.LittleEndian}, nil
	case bytes.HasPrefix(start, []byte("\xfe\xff")) || zeros == [4]bool{0: true, 2: true}:
		return UTF16BE, &utf16Reader{source: r, order: binary.BigEndian}, nil
	}
	return Bytes, r, nil
}

type utf16Reader struct {
	source  *bufio.Reader
	order   byteOrder
	decoded bytes.Buffer
}

func (u *utf16Reader) Read(p []byte) (int, error) {
	if u.decoded.Len() > 0 {
		return u.decoded.Read(p)
	}
	units, err := u.source.Peek(u.source.Size())
	if len(units) == 0 || err != nil && !diag.IsEnd(err) {
		return 0, err
	}
	at := 0
	for ; at+2 <= len(units); at += 2 {
		r := rune(u.order.Uint16(units[at:]))
		if utf16.IsSurrogate(r) {
			if at+4 > len(units) {
				break
			}
			r = utf16.DecodeRune(r, rune(u.order.Uint16(units[at+2:])))
			if r == utf8.RuneError {
				return 0, errUTF16
			}
			at += 2
		}
		u.decoded.WriteRune(r)
	}
	if _, err := u.source.Discard(at); err != nil || at == 0 {
		return 0, errUTF16
	}
	return u.decoded.Read(p)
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
