// Package layout says where bytes lie: how records are delimited ([Format]),
// how a stream is cut into whole records ([Window]), how a file is mapped
// ([Mapping]), and how data and its buffer share one piece of memory ([Region]).
//
// Throughout gsort's packages, data means whole records, each with its terminator.
package layout

// A Region is contiguous memory that starts with data; the rest is buffer.
// A sort may overwrite the buffer, and leaves its result at the start.
type Region struct {
	Bytes []byte
	Data  int // length of the data
}

// NewRegion returns a copy of data followed by a buffer of the given share of its size.
func NewRegion(data []byte, share float64) Region {
	r := Region{make([]byte, len(data)+int(share*float64(len(data)))), len(data)}
	copy(r.Bytes, data)
	return r
}

// Buffer returns the length of the buffer.
func (r Region) Buffer() int { return len(r.Bytes) - r.Data }
