// Package format says what a kind of input is, and has what the kinds share. Each kind lives in a folder
// below this one, and has a row in the table of package formats. Nothing else asks which kind an input is.
//
// A sort makes one [Format], and uses it in this order:
//
//  1. Open, for each input up to the first that is not blank. That input is the model: its header goes on top of the result.
//  2. Resolve, which turns the keys into an order, now that the model has named the columns.
//  3. Open, for the other inputs, each when its turn comes. They must be like the model.
package format

import (
	"io"
	"slices"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/format/textfile"
	"gsort/internal/keys/hint"
	"gsort/internal/tag"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// A Format reads the inputs of one sort. Its methods are never called at the same time.
type Format interface {
	// Open takes the header off an input.
	Open(source Source) (Body, error)
	// Resolve returns how the records are sorted.
	Resolve(sample Sampler) (Plan, error)
}

// Unknown stands for a size that is not known.
const Unknown = report.Unknown

// A Source is the bytes of an input, after any decompression.
type Source struct {
	io.Reader
	Name string
	// Size is how many bytes there are, or Unknown.
	Size int64
	// Modified is when the input's file was last written. It is zero for a pipe and for a caller's reader.
	Modified time.Time
	// Again, if set, reads the same bytes once more, without taking them from the Reader. It works until Open returns.
	Again io.ReaderAt
	// Copy reads a reader to its end, into a temporary file that lasts until the input is closed. It may be called once.
	Copy func(io.Reader) (*io.SectionReader, error)
}

// A Body is an input without its header. Only Records is required.
type Body struct {
	// Records gives the records, as Layout delimits them. They count as converted, unless the reader is marked by [AsIs].
	Records io.Reader
	Layout  layout.Format
	// Ending is what a last record gets if it lacks its terminator. Nil means that terminator alone.
	Ending []byte
	// Skipped is the bytes before the records.
	Skipped []byte
	// Blank is set if the input has too little in it to be the model.
	Blank bool
	// Preamble is set if Skipped starts with one.
	Preamble *Preamble
}

// AsIs marks a reader whose records are the source's own bytes after the header, which must go into the Plan whole.
// Only such an input is mapped, divided among tasks, or sorted in place. A reader that wraps the result loses the mark.
func AsIs(records io.Reader) io.Reader { return asIs{records} }

type asIs struct{ io.Reader }

// IsConverted tells whether the records may differ from the source's bytes.
func (b Body) IsConverted() bool {
	_, isAsIs := b.Records.(asIs)
	return !isAsIs
}

// SampleBytes is the most that Open reads beyond the header of an input that it converts.
// Of an input that it only has inspected, it may read textfile.StartBytes.
const SampleBytes = 1 << 20

// ConverterMemory returns about the most that converting the records takes, apart from long records. size is that of the Source.
func (b Body) ConverterMemory(size int64) int64 {
	const buffers = 256 << 10
	switch {
	case !b.IsConverted():
		return 0
	case size == Unknown:
		return buffers + SampleBytes
	}
	return buffers + min(size, SampleBytes)
}

// A Preamble is a header that states how many records follow, so it must be written anew for a result of another size.
type Preamble struct {
	Bytes []byte
	// ForSize returns the preamble for so many bytes after it.
	ForSize func(size int64) []byte
}

// A Sampler returns about size bytes of the first records. The sort still gets those records afterwards.
type Sampler func(size int) ([]byte, error)

// A Conversion is how the records that are sorted differ from those of the inputs. If one exists, there is no sort in place.
type Conversion struct {
	// Tag has the parts that the format puts before each record. The engine takes them off again.
	Tag tag.Shape
	// Undo, if set, appends whole records, or the header, as the result is to have them.
	Undo func(dst, records []byte) []byte
	// NotInPlace, if set, words the refusal of a sort in place.
	NotInPlace error
}

// A Plan is a description of a sort, resolved against the model. The zero value is lines in byte order.
type Plan struct {
	Layout     layout.Format
	Order      *order.Order
	Conversion Conversion
	// Per is the order of only the keys of Spec.Per, if there are any. A format may leave it out if each of those is one key of Order's options.
	Per *order.Order
	// PerFields cut those keys out of a record, if Order is not made from options that say so.
	PerFields []func(record []byte) []byte
	// Summary, if set, takes the place of TextSummary.
	Summary func() (Summary, error)
	// Inspector, if set, returns what must see all records of the named input before they are sorted. That may be nil.
	Inspector func(input string) diag.Inspector
	// Keys checks the records' keys, after the Inspector.
	Keys KeyInspection
	// InspectEnd, if set, is shown the last lines of an input, and may find where a footer starts. The finding's error says so, with advice.
	InspectEnd func(tail []byte) diag.Finding
	// OnlyLines, if set, tells whether no quoted cell so far holds a line end, so that records can be split as plain lines.
	OnlyLines func() bool
	// Columns is how many cells a quoted record has. It helps to guess where one starts.
	Columns int

	// The result starts with the Preamble, if there is one, and then with Head, which counts as HeadRecords records.
	Preamble    *Preamble
	Head        []byte
	HeadRecords int64
	// Foot, if set, returns what ends the result, once all inputs have been read.
	Foot func() ([]byte, error)
	// Ending is the model's line end.
	Ending []byte
	// Encodings, if set, watches for inputs whose encodings cannot share a result.
	Encodings *textfile.Survey
}

// A KeyInspection is a check that parses keys. A sort that parses them anyway asks Passes, and runs Inspect only if that is in doubt.
type KeyInspection struct {
	Inspect diag.Inspector
	// Passes tells whether Inspect would find nothing in the records that a parser of the Plan's order has taken these notes of.
	// If it is nil, the keys are parsed wherever they are needed.
	Passes func(*hint.Notes) bool
}

// Shape returns the layout of the records, with their tags.
func (p *Plan) Shape() tag.Shape {
	shape := p.Conversion.Tag
	shape.Format = p.Layout
	return shape
}

// Top returns all that goes above sorted records of the given size. Only a Preamble depends on that.
func (p *Plan) Top(size int64) []byte {
	if p.Preamble == nil {
		return p.Head
	}
	return slices.Concat(p.Preamble.ForSize(int64(len(p.Head))+size), p.Head)
}

// ForAll returns the Inspector of a Plan in which all inputs are inspected alike.
func ForAll(inspect diag.Inspector) func(input string) diag.Inspector {
	if inspect == nil {
		return nil
	}
	return func(string) diag.Inspector { return inspect }
}

// An Env is what a Format knows of its sort, beside the description.
type Env struct {
	// Inputs is how many there are.
	Inputs int
	// LongestRecord returns the length that memory allows.
	LongestRecord func() int
	// Warn is told of what does not stop the sort.
	Warn func(error)
	// HasOwnReducer is set if the sort counts or chooses records as GNU sort cannot, so that it need not give that program's result.
	HasOwnReducer bool
}

// InEncoding completes the Plan of a format whose files come in the encodings of package textfile.
// The result gets the encoding of the model, and inspect sees the records of each input.
func (p *Plan) InEncoding(encoding textfile.Encoding, model string, inspect diag.Inspector, env Env) {
	if encoding != textfile.Bytes {
		p.Conversion = Conversion{Undo: encoding.Append, NotInPlace: textfile.ErrUTF16InPlace}
	}
	if env.Inputs <= 1 {
		p.Inspector = ForAll(inspect)
		return
	}
	survey := textfile.NewSurvey(encoding, model, p.Head)
	p.Encodings = survey
	p.Inspector = func(input string) diag.Inspector { return survey.Watch(input, inspect) }
}
