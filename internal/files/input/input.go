// Package input turns names and readers into records. It opens files only when
// their turn comes, takes compression, encodings and headers off them, and cuts
// them into chunks for the threads.
package input

import (
	"errors"
	"fmt"
	"io"
	"os"

	"gsort/layout"
	"gsort/report"
)

// Unknown stands for a size or an offset that is not known.
const Unknown = report.Unknown

// An Input is records that are not open yet. It is a Reader, so that it can stand wherever
// one is taken; [From] knows it again, which lets a sort map it, and close it early.
type Input struct {
	Name string
	// Size is about the length of the records, or Unknown.
	Size int64
	// Reserved is the memory that reading it takes.
	Reserved int64
	// Reopens is set if an attempt to open it may fail and be made again without losing anything.
	Reopens bool
	// Overwritten is set if the output goes to the same file, so that all must be read first.
	Overwritten bool
	// OnlyLines, if set, tells whether all quoted records that have been given out, of any input, were one line each.
	OnlyLines func() bool

	open    func() (*Stream, error)
	reading io.Reader
}

// Open returns the records. It may be called once.
func (in *Input) Open() (*Stream, error) { return in.open() }

func (in *Input) Read(p []byte) (int, error) {
	if in.reading == nil {
		s, err := in.open()
		if err != nil {
			return 0, err
		}
		in.reading = s
	}
	return in.reading.Read(p)
}

// From returns the inputs that readers stand for. It never closes a reader.
func From(readers []io.Reader, format layout.Format) ([]*Input, error) {
	inputs := make([]*Input, len(readers))
	for i, r := range readers {
		var err error
		switch r := r.(type) {
		case nil:
			err = errors.New("an input is nil")
		case *Input:
			inputs[i] = r
		case *os.File:
			inputs[i], err = fromFile(r, format)
		default:
			inputs[i] = fromReader(fmt.Sprint("input ", i+1), r, format)
		}
		if err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

func fromReader(name string, r io.Reader, format layout.Format) *Input {
	in := &Input{Name: name, Size: Unknown}
	if sized, ok := r.(interface{ Len() int }); ok {
		in.Size = int64(sized.Len())
	}
	in.open = func() (*Stream, error) {
		s := newStream(name, nil, format)
		s.records = s.whole(r)
		return s, nil
	}
	return in
}

func fromFile(f *os.File, format layout.Format) (*Input, error) {
	if f == nil {
		return nil, errors.New("an input is nil")
	}
	src, err := borrowSource(f.Name(), f)
	if err != nil {
		return nil, err
	}
	return fromSource(src, format), src.check(src.name)
}

// Section returns the records of an open file between two offsets. The caller has locked the file, whose position stays as it is.
func Section(name string, f *os.File, from, to int64, format layout.Format) (*Input, error) {
	src, err := borrowSource(name, f)
	if err != nil {
		return nil, err
	}
	src.positional = true
	src.offset = from
	src.end = to
	return fromSource(src, format), nil
}

func fromSource(src *source, format layout.Format) *Input {
	return &Input{Name: src.name, Size: src.left(), open: func() (*Stream, error) {
		s := newStream(src.name, src, format)
		s.records = s.whole(src)
		return s, nil
	}}
}

// Totals returns the sum of the sizes that are known, whether all are, and the memory that reading takes.
func Totals(inputs []*Input) (size int64, all bool, reserved int64) {
	all = true
	for _, in := range inputs {
		size += max(in.Size, 0)
		all = all && in.Size != Unknown
		reserved = max(reserved, in.Reserved)
	}
	return size, all, reserved
}

// Size returns the size of all inputs, or Unknown.
func Size(inputs []*Input) int64 {
	if size, all, _ := Totals(inputs); all {
		return size
	}
	return Unknown
}
