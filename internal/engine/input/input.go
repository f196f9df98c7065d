// Package input turns files and readers into records. It opens files only when their turn comes, takes
// compression off them, has their format take the header off, and cuts the records into chunks for the threads.
package input

import (
	"gsort/layout"
	"gsort/report"
)

// Unknown stands for a size or an offset that is not known.
const Unknown = report.Unknown

// An Input is records that are not open yet.
type Input struct {
	Name string
	// Size is about the length of the records, or Unknown.
	Size int64
	// Reserved is the memory that reading the input takes.
	Reserved int64
	// Reopens is set if an attempt to open the input may fail, and be made again without losing anything.
	Reopens bool
	// Overwritten is set if the output goes to the same file, so that all must be read first.
	Overwritten bool

	open func() (*Stream, error)
}

// Open returns the records. It may be called once.
func (in *Input) Open() (*Stream, error) { return in.open() }

// OfRecords returns the input of bare records, which have no header and need no checks.
func OfRecords(origin Origin, records layout.Format) *Input {
	return &Input{Name: origin.name, Size: origin.size(), open: func() (*Stream, error) {
		stream, err := origin.open()
		if err != nil {
			return nil, err
		}
		stream.format = records
		stream.records = stream.whole(stream.records)
		return stream, nil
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
