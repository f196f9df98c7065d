package npy

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
	"gsort/order"
)

// A column is a field of the array's records.
type column struct {
	name string
	// dtype is as the header has it, or says what else the field is.
	dtype        string
	offset, size int
	// element is what the field is a row of. It is the zero Type if the field has no order.
	element order.Type
}

// mostKeys bounds the columns that count without -k, as each takes memory, and room in a journal.
const mostKeys = 4096

var errTooLong = errors.New("records of more than " + strconv.Itoa(maxRecord) + " bytes are not supported")

func (h *Header) addColumns(descr literal) error {
	if descr.kind == quoted {
		c, err := scalar(descr.text)
		h.columns = []column{c}
		h.RecordSize = c.size
		return err
	}
	for _, field := range descr.items {
		c, err := fieldOf(field)
		if err != nil {
			return err
		}
		c.offset = h.RecordSize
		h.RecordSize += c.size
		if h.RecordSize > maxRecord {
			return errTooLong
		}
		if c.name != "" { // or it is padding
			h.columns = append(h.columns, c)
		}
	}
	return nil
}

// fieldOf reads a name, a type, and perhaps the shape of a subarray.
func fieldOf(field literal) (c column, err error) {
	if len(field.items) != 2 && len(field.items) != 3 {
		return c, errHeader
	}
	if descr := field.items[1]; descr.kind == quoted {
		c, err = scalar(descr.text)
	} else {
		var inner Header
		err = inner.addColumns(descr)
		c = column{dtype: fmt.Sprint("nested fields ", inner.columns), size: inner.RecordSize}
	}
	name := field.items[0]
	if len(name.items) == 2 { // a title and a name
		name = name.items[1]
	}
	c.name = name.text
	if err != nil || len(field.items) == 2 {
		return c, err
	}
	c.element = order.Type{}
	c.dtype = "subarray of " + c.dtype
	for _, dimension := range field.items[2].items {
		n, ok := dimension.count()
		if !ok || n > maxRecord/int64(max(c.size, 1)) {
			return c, errTooLong
		}
		c.size *= int(n)
		c.dtype += fmt.Sprint(" by ", n)
	}
	return c, nil
}

// scalar reads a dtype such as <f8, |S10 or <M8[ns].
func scalar(dtype string) (column, error) {
	const characterSize = 4
	unsupported := diag.Errorf("dtype %s is not supported", diag.Quote(dtype))
	plain, _, _ := strings.Cut(dtype, "[")
	if len(plain) < 3 || !strings.Contains("<>|=", plain[:1]) {
		return column{}, unsupported
	}
	size, err := strconv.Atoi(plain[2:])
	if err != nil || size < 0 {
		return column{}, unsupported
	}
	if size > maxRecord || plain[1] == 'U' && size > maxRecord/characterSize {
		return column{}, errTooLong
	}
	c := column{dtype: dtype, size: size}
	switch kind := plain[1]; kind {
	case 'S', 'V':
		c.element = order.Type{Kind: order.Raw, Size: max(size, 1)}
		return c, nil
	case 'U':
		c.element = order.Type{Kind: order.Unsigned, Size: characterSize}
		c.size *= characterSize
	case 'M', 'm':
		c.element = order.Type{Kind: order.Ticks, Size: size}
	case 'b', 'u', 'i', 'f':
		// A long double differs from machine to machine, so it has no type here and no order.
		c.element, _ = order.ParseType(strings.Replace(string(kind), "b", "u", 1) + strconv.Itoa(8*size))
	case 'c':
	default:
		return c, unsupported
	}
	c.element.BigEndian = plain[0] == '>' && c.element.Size > 0
	return c, nil
}

// appendKeys appends those that order the column, so far into the record.
func (c column) appendKeys(keys []order.Field, shift int, reverse bool) ([]order.Field, error) {
	kind, _, _ := strings.Cut(c.dtype, " [")
	switch {
	case c.element.Size == 0 && c.name == "":
		return nil, diag.Errorf("dtype %s has no order", diag.Quote(kind))
	case c.element.Size == 0:
		return nil, diag.Errorf("field %s, %s, has no order; choose other keys with -k", diag.Quote(c.name), kind)
	}
	for at := 0; at < c.size; at += c.element.Size {
		keys = append(keys, order.Field{Offset: shift + c.offset + at, Type: c.element, Reverse: reverse})
	}
	return keys, nil
}

// Fields resolves the values of -k: NAME, or COLUMN in two dimensions, or OFFSET:TYPE, each with or without :r.
// Without any, all columns count in turn.
func (h *Header) Fields(specs []string) (keys []order.Field, err error) {
	if len(specs) == 0 && h.width > mostKeys {
		return nil, fmt.Errorf("its rows have more than %d columns; choose the keys with -k", mostKeys)
	}
	for i := 0; len(specs) == 0 && i < max(h.width, len(h.columns)) && err == nil; i++ {
		keys, err = h.appendColumn(keys, i, false)
	}
	for i := 0; i < len(specs) && err == nil; i++ {
		keys, err = h.appendSpec(keys, specs[i])
	}
	return keys, err
}

func (h *Header) appendColumn(keys []order.Field, index int, reverse bool) ([]order.Field, error) {
	if h.width > 0 {
		return h.columns[0].appendKeys(keys, index*h.columns[0].size, reverse)
	}
	return h.columns[index].appendKeys(keys, 0, reverse)
}

func (h *Header) appendSpec(keys []order.Field, spec string) ([]order.Field, error) {
	var names []string
	for _, c := range h.columns {
		names = append(names, c.name)
	}
	name, reverse := strings.CutSuffix(spec, ":r")
	if i := slices.Index(names, name); i >= 0 {
		return h.appendColumn(keys, i, reverse)
	}
	if field, err := order.ParseField(spec); err == nil {
		return append(keys, field), nil
	}
	number, _ := strconv.Atoi(name)
	if number < 0 {
		number += h.width + 1
	}
	switch {
	case number >= 1 && number <= h.width:
		return h.appendColumn(keys, number-1, reverse)
	case h.width > 0:
		return nil, diag.Errorf("there is no column %s; they count from 1 to %d, or back from -1", diag.Quote(name), h.width)
	case slices.Equal(names, []string{""}):
		return nil, diag.Errorf("unknown field %s: the array has no fields", diag.Quote(name))
	}
	return nil, diag.Errorf("unknown field %s; the fields are %s", diag.Quote(name), diag.List(names))
}
