// Package layout splits bytes into records, and holds the bytes that the other packages sort.
//
//   - A [Format] says where each record ends: at a terminator such as a newline, or after a fixed size.
//   - A [Window] reads a stream, and shows only whole records.
//   - A [Mapping] is a file that is mapped into memory.
//   - A [Region] is one piece of memory that holds data, followed by the buffer for sorting that data.
//
// Throughout gsort's packages, "data" means whole records, each with its terminator.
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
