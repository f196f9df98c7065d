// Package report has the types in which packages extsort and inplace report on a sort.
// The callback Options.Progress receives a [Progress] at each step, and Options.Stats is filled in with the final [Stats].
// Packages mmapsort and varlen count their steps in a [Work].
package report

import "sync/atomic"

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
	// Leaves is how many were sorted, and Merges how many two-way merges the named recursions made.
	Leaves int64 `json:"leaves"`
	Merges int64 `json:"merges"`
	// WrittenBytes is the size of the output, with any header and footer, plus TempBytes.
	// A sort in place has no output: it counts each write to the file and to its journal.
	WrittenBytes int64 `json:"written_bytes"`
	// WrittenRecords is how many records the result has, which is fewer than Records if some were dropped or counted.
	WrittenRecords int64 `json:"written_records"`
	// Distance is only for a sort in place: the sum of bytes moved times how far, over the file's size squared.
	// The journal counts as lying at the file's end.
	Distance *float64 `json:"distance,omitempty"`
	// These are only for a sort on a cluster: its tasks, the most memory that one took, and the most that one of the merge read.
	Tasks             int64 `json:"tasks,omitempty"`
	TaskPeakBytes     int64 `json:"task_peak_bytes,omitempty"`
	LargestMergeBytes int64 `json:"largest_merge_bytes,omitempty"`
}

// Work counts the steps of the recursions in packages mmapsort and varlen. Any number of them may add to it at once.
type Work struct {
	// Leaves were sorted whole, Merges were of two runs, and Partitions were about one pivot.
	Leaves, Merges, Partitions atomic.Int64
	// Hashed is how many leaves were rid of repeats by hashing, and Counted how many were sorted by counting.
	Hashed, Counted atomic.Int64
}
