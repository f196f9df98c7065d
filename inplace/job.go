package inplace

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"gsort/internal/base/lossless"
	"gsort/internal/engine/sorters"
	"gsort/layout"
	"gsort/order"
)

// longestStoredHead keeps the job within a page or two.
const longestStoredHead = 2 << 10

// A storedJob is what a journal says about its sort, as JSON. Every later release must read it.
type storedJob struct {
	// Label is the caller's. Earlier releases of the command kept their request there.
	Label json.RawMessage `json:"Request,omitempty"`
	// Spec is the order.Spec that the sort was begun with, if any, as package lossless stores it. Description is what came of that.
	Spec        json.RawMessage `json:",omitempty"`
	Description description
	KeepLast    bool `json:",omitempty"`
	// Lists has the list of each key, if any has one. Spec and Description are stored without their lists, which may be long and of any bytes.
	Lists    [][]byte `json:",omitempty"`
	Preamble []byte   `json:"NPYHeader"`
	// Head is the bytes between the preamble and the records, if they are few. It outlives a file that is replaced.
	Head []byte `json:",omitempty"`
}

// storedSpec returns the value of storedJob.Spec.
func storedSpec(spec order.Spec) ([]byte, error) {
	spec.Lists = make([]string, len(spec.Lists))
	return lossless.Marshal(spec)
}

// lists returns the value of storedJob.Lists.
func (d description) lists() (lists [][]byte) {
	if d.Lines == nil || !slices.ContainsFunc(d.Lines.Keys, func(key order.Key) bool { return key.Reading.List != "" }) {
		return nil
	}
	for _, key := range d.Lines.Keys {
		lists = append(lists, []byte(key.Reading.List))
	}
	return lists
}

// withLists returns the description with other lists for its keys, or with none.
func (d description) withLists(lists [][]byte) description {
	if d.Lines == nil {
		return d
	}
	text := *d.Lines
	text.Keys = slices.Clone(text.Keys)
	for i := range text.Keys {
		text.Keys[i].Reading.List = ""
		if i < len(lists) {
			text.Keys[i].Reading.List = string(lists[i])
		}
	}
	d.Lines = &text
	return d
}

// headerPrefixes returns the Spec's, or those in the request of an earlier release. Both have them under one name.
func (j storedJob) headerPrefixes() []string {
	request := j.Spec
	if request == nil {
		request = j.Label
	}
	stored, _ := lossless.Unmarshal[struct{ HeaderPrefixes []string }](request) // a caller's label may be any JSON
	return stored.HeaderPrefixes
}

// A description names a format and an order.
type description struct {
	Format layout.Format
	// One of these is set.
	Lines   *order.Options
	Records *order.BinaryOptions
	Unnamed bool `json:",omitempty"`
}

func describe(format layout.Format, o *order.Order) description {
	d := description{Format: format}
	if binary, ok := o.BinaryOptions(); ok {
		d.Records = &binary
	} else if text, ok := o.Options(); ok {
		d.Lines = &text
	} else {
		d.Unnamed = true
	}
	return d
}

// migrated returns a stored description as this release must read it.
func (d description) migrated() description {
	if d.Lines != nil && !d.Lines.HasSeparator && !d.Lines.CSV { // earlier releases ignored such a separator
		text := *d.Lines
		text.Separator = 0
		d.Lines = &text
	}
	return d
}

// essence returns the description without what has no effect.
func (d description) essence() description {
	if !d.Format.Quoted {
		d.Format = layout.Format{Size: d.Format.Size, Terminated: d.Format.Terminated, Terminator: d.Format.Terminator}
	}
	isRandom := func(key order.Key) bool { return key.Flags&order.Random != 0 }
	if d.Lines != nil && !slices.ContainsFunc(d.Lines.ResolvedKeys(), isRandom) {
		text := *d.Lines
		text.Seed = 0
		d.Lines = &text
	}
	return d
}

// same compares as JSON, since one of the two has been through it.
func (d description) same(other description) bool {
	a, errA := json.Marshal(d.essence())
	b, errB := json.Marshal(other.essence())
	return errA == nil && errB == nil && bytes.Equal(a, b)
}

// order returns the order that is named, or else the caller's.
func (d description) order(callers *order.Order) (o *order.Order, err error) {
	switch {
	case d.Unnamed && callers == nil:
		return nil, ErrNeedsOrder
	case d.Unnamed:
		o = callers
	case d.Records != nil:
		o, err = order.NewBinary(*d.Records)
	case d.Lines != nil:
		o, err = order.New(*d.Lines)
	default:
		err = errors.New("no order is described")
	}
	if err != nil {
		return nil, err
	}
	return o, sorters.Choice("").Check(d.Format, o)
}
