// Package npy is the format of NumPy's .npy files, versions 1 to 3.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/files/archive"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// These bound the memory that a damaged header can ask for. No larger record could be sorted.
const (
	maxHeader = 1 << 20
	maxRecord = 16 << 20
)

// A Header describes an array of one dimension, or one of two as its rows.
type Header struct {
	Raw        []byte // all that precedes the data
	Count      int64
	RecordSize int

	columns []column // one without a name for a plain array
	// width is the second dimension, or 0.
	width int

	textStart, countStart, countEnd int // in Raw
}

var errHeader = errors.New("the .npy header is damaged")

// Read reads a header and nothing more.
func Read(r io.Reader) (*Header, error) {
	h := new(Header)
	more := func(n int) ([]byte, error) {
		h.Raw = append(h.Raw, make([]byte, n)...)
		_, err := io.ReadFull(r, h.Raw[len(h.Raw)-n:])
		if diag.IsEnd(err) || err == io.ErrUnexpectedEOF { //nolint:errorlint // a reader's own error that wraps it must come through
			err = errHeader
		}
		return h.Raw[len(h.Raw)-n:], err
	}
	start, err := more(len(Magic) + 2)
	switch major := start[len(Magic)]; {
	case err != nil && !errors.Is(err, errHeader):
		return nil, err
	case archive.Format(start) != "":
		return nil, archive.Refusal(archive.Format(start))
	case !bytes.HasPrefix(start, []byte(Magic)):
		return nil, errors.New("not a NumPy .npy file")
	case major < 1 || major > 3 || start[len(Magic)+1] != 0:
		return nil, fmt.Errorf(".npy version %d.%d is not supported", major, start[len(Magic)+1])
	}
	lengthBytes, err := more(min(4, 2*int(start[len(Magic)])))
	if err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint32(append(slices.Clone(lengthBytes), 0, 0))
	h.textStart = len(h.Raw)
	if length > maxHeader {
		return nil, errHeader
	}
	if _, err := more(int(length)); err != nil {
		return nil, err
	}
	return h, h.interpret()
}

func (h *Header) interpret() error {
	p := parser{text: h.Raw, at: h.textStart, latin1: h.Raw[len(Magic)] < 3}
	dictionary, ok := p.value(0)
	entries := map[string]literal{}
	for pair := range slices.Chunk(dictionary.items, 2) {
		entries[pair[0].text] = pair[len(pair)-1]
	}
	shape, descr := entries["shape"], entries["descr"]
	switch {
	case !ok || dictionary.kind != '{' || shape.kind != '(' || descr.kind == 0:
		return errHeader
	case len(shape.items) != 1 && len(shape.items) != 2:
		return fmt.Errorf("an array of %d dimensions is not supported, only of one or two", len(shape.items))
	}
	rows := shape.items[0]
	h.Count, ok = rows.count()
	if !ok {
		return errHeader
	}
	h.countStart = rows.at
	h.countEnd = rows.at + len(strings.TrimSuffix(rows.text, "L"))
	if err := h.addColumns(descr); err != nil {
		return err
	}
	if len(shape.items) == 2 {
		if err := h.widen(shape.items[1], entries["fortran_order"].text == "True"); err != nil {
			return err
		}
	}
	if h.RecordSize == 0 || h.Count > math.MaxInt64/int64(h.RecordSize) {
		return errors.New("an array with records of no size, or of this many, is not supported")
	}
	return nil
}

// widen makes the records rows of so many elements.
func (h *Header) widen(dimension literal, columnMajor bool) error {
	width, ok := dimension.count()
	switch {
	case !ok:
		return errHeader
	case columnMajor && width > 1 && h.Count > 1:
		return errors.New("an array of two dimensions in Fortran order has no rows to move; save numpy.ascontiguousarray of it")
	case len(h.columns) != 1 || h.columns[0].name != "":
		return errors.New("an array of two dimensions with fields is not supported")
	case width > maxRecord/int64(max(h.RecordSize, 1)):
		return errTooLong
	}
	h.width = int(width)
	h.RecordSize *= h.width
	return nil
}

// CheckSize fails unless the array's data has the given size.
func (h *Header) CheckSize(size int64) error {
	if want := h.Count * int64(h.RecordSize); size != want {
		return fmt.Errorf("its header promises %d bytes of data, but it has %d", want, size)
	}
	return nil
}

// SameType tells whether two arrays can be joined.
func (h *Header) SameType(other *Header) bool {
	return h.RecordSize == other.RecordSize && h.width == other.width && slices.Equal(h.columns, other.columns)
}

// WithCount returns the header of an array of another length. Only a longer count can make it longer.
func (h *Header) WithCount(count int64) []byte {
	if count == h.Count {
		return h.Raw
	}
	raw := slices.Concat(h.Raw[:h.countStart], strconv.AppendInt(nil, count, 10), bytes.TrimRight(h.Raw[h.countEnd:], " \n"))
	size := len(h.Raw)
	if len(raw) >= size && count > h.Count {
		size += 64
	}
	raw = append(raw, bytes.Repeat([]byte{' '}, max(0, size-len(raw)-1))...)
	raw = append(raw, '\n')[:size]
	length := binary.LittleEndian.AppendUint32(nil, uint32(size-h.textStart))
	copy(raw[len(Magic)+2:h.textStart], length)
	return raw
}
