// Package runs stores and merges runs, for a program that builds a sort of its own. A run is a sorted sequence of records.
// To merge sorted files or readers, extsort.Merge is simpler.
//
// A merge reads each run through a layout.Window, so the run may lie in memory, in a temporary file ([Store]),
// or in the blocks of a file that is being sorted in place. [Merger] merges on all cores. [Interleave] merges
// record by record, and also accepts runs that turn out not to be sorted.
package runs

// A Sorter makes and merges runs for one goroutine. Results are valid until its
// next call, and may be the input itself. Packages mmapsort and varlen have one each.
type Sorter interface {
	// Sort returns the records of chunk in order, stably.
	Sort(chunk []byte) []byte
	// Merge is Sort for the concatenation of one or more sorted pieces.
	Merge(pieces [][]byte) []byte
}
