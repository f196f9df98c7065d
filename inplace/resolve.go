package inplace

import (
	"bytes"
	"cmp"
	"fmt"

	"gsort/internal/base/meter"
	"gsort/internal/core"
	"gsort/internal/engine/input"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/reduce"
	"gsort/internal/files/archive"
	"gsort/internal/format"
	"gsort/internal/format/formats"
	"gsort/internal/format/textfile"
	"gsort/internal/tag"
	"gsort/layout"
	"gsort/order"
)

// sniffBytes is how much of a file's start tells its format, or shows that it is no text.
const sniffBytes = 1 << 20

// A resolved is the options of a sort, resolved against the start of its file.
type resolved struct {
	format layout.Format
	order  *order.Order
	// keepsLast is set if the order is unique, and the last of equal records is kept.
	keepsLast bool
	// start is where the records begin, after the preamble and the header.
	start    int64
	preamble *format.Preamble
	// ending is what the last record gets if it lacks its terminator.
	ending []byte
}

func (r resolved) reducer() reduce.Reducer {
	const isMerge = false
	all := reduce.All(tag.Plain(r.format), r.order)
	if r.keepsLast {
		return reduce.Last(all, isMerge)
	}
	return all
}

// isGiven tells whether the options bring their own layout and order, instead of a Spec.
func (o Options) isGiven() bool {
	return o.Format != (layout.Format{}) || o.Order != nil || o.Start != 0 || o.Header != 0 || o.Ending != nil
}

// A content is the bytes that options are resolved against: a file, or the records of its unfinished sort.
type content struct {
	// start is the first bytes.
	start []byte
	// from returns the bytes from an offset on, which lies within the header.
	from func(offset int64) input.Origin
}

// resolve returns the sort that the options ask for, of a content. It must be closed.
func (s *sorting) resolve(c content) (r resolved, sort *core.Sort, err error) {
	options := core.Options{Mode: core.InPlace, Limits: s.limits, Observer: meter.Observer{Warn: s.options.Warn}}
	options.By, options.KeepLast = s.options.Spec, s.options.KeepLast
	if s.options.isGiven() {
		options.Given, r, err = s.resolveGiven(c)
	} else {
		options.By, err = recognised(options.By, c.start)
	}
	if err != nil {
		return r, nil, err
	}
	if sort, err = core.Open([]input.Origin{c.from(r.start)}, options); err != nil {
		return r, nil, err
	}
	plan := sort.Plan()
	r.format = plan.Layout
	r.order = sort.Job.Input.Order
	r.keepsLast = options.KeepLast
	r.start += int64(len(plan.Head))
	if plan.Preamble != nil {
		r.preamble = plan.Preamble
		r.start += int64(len(plan.Preamble.Bytes))
	}
	if r.ending == nil {
		r.ending = plan.Ending
	}
	return r, sort, nil
}

// recognised returns the description with the format that the file's start shows. It refuses a file that sorting as described would destroy.
func recognised(by order.Spec, start []byte) (order.Spec, error) {
	stated, err := formats.Of(by)
	if err != nil {
		return by, err
	}
	isText := stated.Takes.Has(format.Text)
	switch found := formats.Recognise(start); {
	case found == stated || found == nil && !isText:
	case found != nil && !isText:
		return by, fmt.Errorf("it is %s, whose header states its layout; leave out --type and --record-size", found.Noun)
	case found != nil:
		wasLines := by.Format == order.Lines
		by.Format = found.Name
		if !wasLines || core.CheckSpec(by) != nil {
			return by, fmt.Errorf("it is %s, and options for text do not apply to it", found.Noun)
		}
	case archive.Format(start) != "":
		return by, fmt.Errorf("it cannot be sorted in place: %w", archive.Refusal(archive.Format(start)))
	case textfile.LooksLikeUTF16(start):
		return by, textfile.ErrUTF16InPlace
	case by.Format == order.Lines && !by.ZeroTerminated && bytes.IndexByte(start, 0) >= 0:
		return by, ErrBinary
	}
	return by, nil
}

// resolveGiven completes the caller's layout and order from the file's preamble, if it has one and is not to be taken for lines.
func (s *sorting) resolveGiven(c content) (*format.Kind, resolved, error) {
	records, o := s.options.Format, s.options.Order
	r := resolved{start: s.options.Start, ending: s.options.Ending}
	if records.Terminated || formats.Recognise(c.start) == nil {
		return core.Given(records, o, s.options.Header), r, nil
	}
	found, body, err := openRecognised(c.start, format.Unknown)
	switch {
	case err != nil:
		return nil, r, err
	case cmp.Or(records, body.Layout) != body.Layout:
		return nil, r, fmt.Errorf("its header states records of %d bytes", body.Layout.Size)
	case o == nil:
		var own format.Plan
		own, err = found.Resolve(func(int) ([]byte, error) { return nil, nil })
		o = own.Order
	}
	r.preamble = body.Preamble
	r.start = max(r.start, int64(len(body.Skipped)))
	return core.Given(body.Layout, o, s.options.Header), r, err
}

// openRecognised reads the preamble at the start of a file of the given size. The Format is nil if the start shows none.
func openRecognised(start []byte, size int64) (found format.Format, body format.Body, err error) {
	kind := formats.Recognise(start)
	if kind == nil {
		return nil, body, nil
	}
	if found, err = kind.New(order.Spec{Format: kind.Name}, format.Env{Inputs: 1, LongestRecord: plan.Host().LongestRecord, Warn: func(error) {}}); err != nil {
		return nil, body, err
	}
	body, err = found.Open(format.Source{Reader: bytes.NewReader(start), Size: size})
	return found, body, err
}

// preambleFor returns the file's preamble for records of a size that begin at start.
func (r resolved) preambleFor(size int64) []byte {
	return r.preamble.ForSize(r.start - int64(len(r.preamble.Bytes)) + size)
}
