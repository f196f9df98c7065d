package sorters

import (
	"errors"
	"slices"
	"sync/atomic"

	"gsort/internal/base/diag"
	"gsort/layout"
	"gsort/mmapsort"
	"gsort/order"
	"gsort/varlen"
)

// A Choice is the name of the algorithm that is to sort the chunks. Empty leaves that to the plan.
type Choice string

// Names returns the names of all algorithms.
func Names() []string {
	var names []string
	for _, a := range varlen.Algorithms() {
		names = append(names, string(a))
	}
	for _, a := range mmapsort.Algorithms() {
		names = append(names, string(a))
	}
	return names
}

// split returns the choice as one for lines or as one for records of one size.
func (c Choice) split() (lines varlen.Algorithm, records mmapsort.Algorithm) {
	if c != "" && slices.Contains(mmapsort.Algorithms(), mmapsort.Algorithm(c)) {
		return "", mmapsort.Algorithm(c)
	}
	return varlen.Algorithm(c), ""
}

func (c Choice) cannot(why string) error {
	return diag.Errorf("algorithm %s cannot do this job: %s", diag.Quote(string(c)), why)
}

// Check fails unless records of a format can be sorted in an order, with this choice.
func (c Choice) Check(format layout.Format, o *order.Order) error {
	switch lines, records := c.split(); {
	case !format.Terminated && (format.Size <= 0 || format.Size > mmapsort.MaxRecordSize):
		return diag.Errorf("records need a terminator, or one size of at most %d bytes", mmapsort.MaxRecordSize)
	case format.Terminated && format.Size != 0 || format.Quoted && !format.Terminated:
		return errors.New("terminated records have no stated size, and only they can be quoted")
	case !suits(o, format):
		return errors.New("the order is for records of another size")
	case c == "":
	case !slices.Contains(Names(), string(c)):
		return diag.Errorf("unknown algorithm %s", diag.Quote(string(c)))
	case lines != "" && !format.Terminated:
		return c.cannot("it sorts terminated records, and these have a fixed size")
	case !format.SplitsAnywhere() && (lines.ReadsBackwards() || records != ""):
		return c.cannot("CSV records vary in size and can only be read forwards")
	case records != "" && !records.Stable() && !o.Total():
		return c.cannot("it is not stable, and here equal keys must keep their order")
	}
	return nil
}

func suits(o *order.Order, format layout.Format) bool {
	options, isBinary := o.BinaryOptions()
	return !isBinary || format == layout.Fixed(options.Size)
}

// NeedsOneLength tells whether the choice takes records of a format only if they turn out to have one length.
func (c Choice) NeedsOneLength(format layout.Format) bool {
	_, records := c.split()
	return records != "" && format.Terminated
}

// LengthCheck returns what refuses a chunk that the choice cannot take. It is safe for concurrent use.
func (c Choice) LengthCheck(format layout.Format) func(chunk []byte) error {
	if !c.NeedsOneLength(format) {
		return func([]byte) error { return nil }
	}
	var length atomic.Int64
	return func(chunk []byte) error {
		size := int64(format.Uniform(chunk).Size)
		length.CompareAndSwap(0, size)
		if size == 0 || size != length.Load() || size > mmapsort.MaxRecordSize {
			return c.cannot("it sorts records of one size, and these lines differ in length")
		}
		return nil
	}
}
