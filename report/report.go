// Package report has what the sorts of packages extsort and inplace tell of their work.
package report

// A Phase is a stage of a sort.
type Phase string

// The phases. A sort goes through only those that it needs, and through some more than once.
const (
	Checking  Phase = "checking"     // whether the input is in order
	Reading   Phase = "reading"      // a file, for the checksums of its journal
	Verifying Phase = "verifying"    // a file against its journal
	Sorting   Phase = "sorting"      // chunks into runs
	Narrowing Phase = "merging runs" // into fewer, as there are too many for one merge
	Merging   Phase = "merging"      // runs into the result
	Placing   Phase = "placing"      // the blocks of a file
)

// Unknown stands for a size that is not known.
const Unknown = -1

// Progress is how far a sort has come.
type Progress struct {
	Phase Phase
	// Done and Total are bytes within the phase. Total may be Unknown.
	Done, Total int64
	// Memory is the budget in force. It is 0 for an input too small to need one.
	Memory int64
}

// Stats are the work that a sort has done.
type Stats struct {
	// Algorithms names those that did any of it.
	Algorithms []string `json:"algorithms"`
	// Records and Bytes are the size of the input.
	Records int64 `json:"records"`
	Bytes   int64 `json:"bytes"`
	// Runs is how many sorted runs were first made, and Passes how often the data was gone through.
	Runs   int64 `json:"runs"`
	Passes int64 `json:"passes"`
	// TempBytes is what was written to temporary files, or the size of the journal.
	TempBytes int64 `json:"temp_bytes"`
}
