// Package npy reads the headers of NumPy's .npy files, versions 1 to 3.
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

	"gsort/internal/archive"
	"gsort/internal/diag"
	"gsort/order"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// These bound the memory that a damaged header can ask for. No larger record could be sorted.
const (
	maxHeader = 1 << 20
	maxRecord = 16 << 20
)

// A Header describes a one-dimensional array.
type Header struct {
	Raw        []byte // all that precedes the data
	Count      int64
	RecordSize int
	Columns    []Column // one without a name for a plain array

	textStart, countStart, countEnd int // in Raw
}

// A Column is a field of the array's records, as the keys that order it.
type Column struct {
	Name string
	Keys []order.Field
}

var errHeader = errors.New("the .npy header is damaged")

// Read reads a header and nothing more.
func Read(r io.Reader) (*Header, error) {
	h := new(Header)
	more := func(n int) ([]byte, error) {
		h.Raw = append(h.Raw, make([]byte, n)...)
		_, err := io.ReadFull(r, h.Raw[len(h.Raw)-n:])
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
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
	if h.textStart = len(h.Raw); length > maxHeader {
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
	case len(shape.items) != 1:
		return fmt.Errorf("an array of %d dimensions is not supported, only of one", len(shape.items))
	}
	digits := strings.TrimSuffix(shape.items[0].text, "L")
	count, err := strconv.ParseUint(digits, 10, 63)
	if err != nil || shape.items[0].kind != word {
		return errHeader
	}
	h.Count, h.countStart, h.countEnd = int64(count), shape.items[0].at, shape.items[0].at+len(digits)
	if err := h.addColumns(descr); err != nil {
		return err
	}
	if h.RecordSize == 0 || h.Count > math.MaxInt64/int64(h.RecordSize) {
		return errors.New("an array with records of no size, or of this many, is not supported")
	}
	return nil
}

func (h *Header) addColumns(descr literal) error {
	if descr.kind == quoted {
		return h.addColumn("", descr.text)
	}
	for _, field := range descr.items {
		if len(field.items) < 2 {
			return errHeader
		}
		name := field.items[0]
		if len(name.items) == 2 { // a title and a name
			name = name.items[1]
		}
		if len(field.items) > 2 || field.items[1].kind != quoted {
			return diag.Errorf("field %s is a subarray or nested, which is not supported", diag.Quote(name.text))
		}
		if err := h.addColumn(name.text, field.items[1].text); err != nil {
			return err
		}
		if name.text == "" { // padding
			h.Columns = h.Columns[:len(h.Columns)-1]
		}
	}
	return nil
}

func (h *Header) addColumn(name, dtype string) error {
	unsupported := diag.Errorf("dtype %s is not supported", diag.Quote(dtype))
	if len(dtype) < 3 || !strings.Contains("<>|=", dtype[:1]) {
		return unsupported
	}
	size, err := strconv.ParseUint(dtype[2:], 10, 31)
	if err != nil {
		return unsupported
	}
	typeName, repeats := dtype[1:2]+strconv.Itoa(8*int(size)), 1
	switch dtype[1] {
	case 'S', 'V':
		typeName = "bytes" + dtype[2:]
	case 'U':
		typeName, repeats = "u32", int(size)
	case 'b':
		typeName = "u" + typeName[1:]
	}
	t, err := order.ParseType(typeName)
	if err != nil {
		return unsupported
	}
	t.BigEndian = dtype[0] == '>' && t.Kind != order.Raw
	if repeats > (maxRecord-h.RecordSize)/t.Size {
		return fmt.Errorf("records of more than %d bytes are not supported", maxRecord)
	}
	column := Column{Name: name}
	for range repeats {
		column.Keys = append(column.Keys, order.Field{Offset: h.RecordSize, Type: t})
		h.RecordSize += t.Size
	}
	h.Columns = append(h.Columns, column)
	return nil
}

// CheckSize fails unless the array's data has the given size.
func (h *Header) CheckSize(size int64) error {
	if want := h.Count * int64(h.RecordSize); size != want {
		return fmt.Errorf("its header promises %d bytes of data, but it has %d", want, size)
	}
	return nil
}

// Fields resolves the values of -k: NAME, NAME:r and OFFSET:TYPE. Without any, all columns count in turn.
func (h *Header) Fields(specs []string) (fields []order.Field, err error) {
	var names []string
	for _, column := range h.Columns {
		names = append(names, column.Name)
		if len(specs) == 0 {
			fields = append(fields, column.Keys...)
		}
	}
	for _, spec := range specs {
		name, reverse := strings.CutSuffix(spec, ":r")
		if i := slices.Index(names, name); i >= 0 {
			for _, field := range h.Columns[i].Keys {
				field.Reverse = reverse
				fields = append(fields, field)
			}
			continue
		}
		field, err := order.ParseField(spec)
		switch {
		case err == nil:
			fields = append(fields, field)
		case slices.Equal(names, []string{""}):
			return nil, diag.Errorf("unknown field %s: the array has no fields", diag.Quote(name))
		default:
			return nil, diag.Errorf("unknown field %s; the fields are %s", diag.Quote(name), diag.List(names))
		}
	}
	return fields, nil
}

// SameType tells whether two arrays can be joined.
func (h *Header) SameType(other *Header) bool {
	return h.RecordSize == other.RecordSize && slices.EqualFunc(h.Columns, other.Columns, func(a, b Column) bool {
		return a.Name == b.Name && slices.Equal(a.Keys, b.Keys)
	})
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
