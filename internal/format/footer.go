package format

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"gsort/internal/base/blocks"
	"gsort/internal/base/diag"
	"gsort/layout"
)

// footers is a Format that holds back the last records of each input.
type footers struct {
	Format
	count int
	// countsBlanks is set if a blank line is a record. In a table it is none, and stays where it is within the footer.
	countsBlanks bool
	env          Env
	inputs       []*footerReader
}

func (f *footers) Open(source Source) (Body, error) {
	body, err := f.Format.Open(source)
	if err != nil || body.Blank {
		return body, err
	}
	reader := &footerReader{footers: f, name: source.Name, source: body.Records, layout: body.Layout}
	f.inputs = append(f.inputs, reader)
	body.Records = &blocks.Reader{Next: reader.next}
	return body, nil
}

func (f *footers) Resolve(sample Sampler) (Plan, error) {
	plan, err := f.Format.Resolve(sample)
	plan.Foot = f.foot
	plan.InspectEnd = nil // the user has said how the inputs end
	return plan, err
}

// foot returns the footer of the last input that has one, and warns of the others.
func (f *footers) foot() ([]byte, error) {
	last := new(footerReader)
	for _, input := range f.inputs {
		if !input.ended {
			return nil, diag.About(input.name, errors.New("--footer needs the end of the input, which these options leave unread"))
		}
		if len(input.held) == 0 {
			continue
		}
		if len(last.held) > 0 {
			f.env.Warn(diag.About(last.name, errors.New("warning: its footer is dropped, as a later input has one")))
		}
		last = input
	}
	return last.held, nil
}

// A footerReader gives all records of an input but the footer.
type footerReader struct {
	*footers
	name   string
	source io.Reader
	layout layout.Format
	// held is the end of buffer that may be in the footer.
	buffer, held []byte
	ended        bool
}

// next returns records that are certain not to be in the footer.
func (r *footerReader) next() ([]byte, error) {
	if r.ended {
		*r = footerReader{name: r.name, held: bytes.Clone(r.held), ended: true} // only the footer outlasts its input
		return nil, io.EOF
	}
	const block = 128 << 10
	held := len(r.held)
	if held > shortHeader && held > r.env.LongestRecord() {
		return nil, errors.New("a record or the footer is longer than memory allows")
	}
	size := held + max(block, held/2)
	r.buffer = slices.Grow(append(r.buffer[:0], r.held...), size-held)[:size]
	filled := held
	for filled < size && !r.ended {
		n, err := r.source.Read(r.buffer[filled:])
		filled += n
		if r.ended = diag.IsEnd(err); err != nil && !r.ended {
			return nil, err
		}
	}
	start := r.footerStart(r.buffer[:r.layout.Whole(r.buffer[:filled])])
	r.held = r.buffer[start:filled]
	return r.buffer[:start], nil
}

// footerStart returns where the footer would start if the input ended with these records.
func (r *footerReader) footerStart(records []byte) int {
	counts := func(record []byte) bool { return r.countsBlanks || len(bytes.Trim(record, " \t\r\n\x00,;")) > 0 }
	lines := r.layout.Uniform(records)
	if lines.SplitsAnywhere() {
		for left := r.count; left > 0 && len(records) > 0; {
			last := lines.Last(records)
			records = records[:len(records)-len(last)]
			if counts(last) {
				left--
			}
		}
		return len(records)
	}
	var starts []int
	at := 0
	for record := range lines.Records(records) {
		if counts(record) {
			starts = append(starts, at)
		}
		at += len(record)
	}
	if len(starts) < r.count {
		return 0
	}
	return starts[len(starts)-r.count]
}
