package format

import (
	"bytes"
	"errors"
	"io"

	"gsort/internal/base/diag"
	"gsort/internal/format/columns"
	"gsort/layout"
	"gsort/order"
)

// shortHeader is a length that is allowed without a look at the machine's memory.
const shortHeader = 1 << 20

// Headers takes the header records off the inputs of one sort, and keeps those of the model.
type Headers struct {
	// The leading records with one of the Prefixes are the header, and Count records after them.
	Prefixes []string
	Count    int
	// Ignores, if set, tells which records do not count. They stay where they are within the header.
	Ignores func(record []byte) bool
	// TakesRule makes a rule of dashes that follows the header a part of the header.
	TakesRule bool
	// Differs, if set, may refuse an input whose header is not the model's. Otherwise that header is dropped with a warning.
	Differs func(head []byte) error
	Env     Env

	// Model is the name of the first input that is not blank, and Head is its header.
	Model string
	Head  []byte
}

// NewHeaders returns the Headers that a description asks for.
func NewHeaders(spec order.Spec, env Env) Headers {
	return Headers{Prefixes: spec.HeaderPrefixes, Count: max(spec.Header, 0), Env: env}
}

// Wanted tells whether the description has any header.
func (h *Headers) Wanted() bool { return h.Count > 0 || len(h.Prefixes) > 0 }

// HeadRecords returns how many records a header has that was read with the given prefixes and count.
func HeadRecords(head []byte, terminator byte, prefixes []string, count int) int64 {
	if len(prefixes) > 0 {
		return int64(bytes.Count(head, []byte{terminator}))
	}
	return int64(count)
}

// Take returns the body of an input whose bytes are whole records. If r is marked by [AsIs], so are the body's records.
func (h *Headers) Take(name string, r io.Reader, records layout.Format) (Body, error) {
	head, rest, ended, err := h.read(r, records)
	if _, isAsIs := r.(asIs); isAsIs {
		rest = AsIs(rest)
	}
	body := Body{Records: rest, Layout: records, Skipped: head}
	switch {
	case err != nil:
		return body, err
	case len(head) == 0 && ended:
		body.Blank = true
	case h.Model == "":
		h.Model = name
		h.Head = head
	case len(head) > 0 && !bytes.Equal(head, h.Head):
		return body, h.dropOther(name, head)
	}
	return body, nil
}

func (h *Headers) dropOther(name string, head []byte) error {
	if h.Differs != nil {
		if err := h.Differs(head); err != nil {
			return err
		}
	}
	h.Env.Warn(diag.About(name, diag.Errorf("warning: its header differs from that of %s, and is dropped", diag.Name(h.Model))))
	return nil
}

// OtherColumns returns the error for an input whose header has other columns than the model's.
func (h *Headers) OtherColumns(head []byte, terminator byte) error {
	return diag.Errorf("line %d: its header differs from that of %s; give all inputs the same columns in the same order",
		bytes.Count(head, []byte{terminator}), diag.Name(h.Model))
}

// read returns the header, a reader of all that follows, and whether the input has ended within the header.
func (h *Headers) read(r io.Reader, records layout.Format) (head []byte, rest io.Reader, ended bool, err error) {
	const firstRead = 4096
	var read []byte
	size, count, prefixes := 0, h.Count, h.Prefixes
	takesRule := h.TakesRule
	for (count > 0 || len(prefixes) > 0 || takesRule) && !ended {
		record := read[size:][:records.First(read[size:])]
		_, hasPrefix := columns.PrefixOf(record, prefixes)
		switch {
		case len(record) == 0 && len(read) > shortHeader && len(read) > h.Env.LongestRecord():
			return nil, nil, false, errors.New("the header is longer than memory allows")
		case len(record) == 0:
			more, err := io.ReadAll(io.LimitReader(r, int64(max(len(read), firstRead))))
			if err != nil {
				return nil, nil, false, err
			}
			read = append(read, more...)
			ended = len(more) == 0
		case hasPrefix:
			size += len(record)
		case count == 0:
			if takesRule && columns.IsRule(record) {
				size += len(record)
			}
			prefixes, takesRule = nil, false
		default:
			prefixes = nil
			size += len(record)
			if h.Ignores == nil || !h.Ignores(record) {
				count--
			}
		}
	}
	if size < len(read) {
		r = io.MultiReader(bytes.NewReader(read[size:]), r)
	}
	return read[:size], r, ended, nil
}
