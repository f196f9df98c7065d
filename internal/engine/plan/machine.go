package plan

import (
	"math"

	"gsort/internal/engine/spill"
)

const (
	// SmallInput is the size up to which an input is sorted at once, without a look at the machine.
	SmallInput = 192 << 10
	// smallBudget is ample for a small input.
	smallBudget = 64 << 20
	// leastBudget is what a sort takes even where nothing seems to be available.
	leastBudget = 1 << 20
	// A share of a stated budget is kept for what no plan counts, such as garbage and the compressor of spilled runs.
	overheadShare, mostOverhead = 16, 2 << 20
	// ShortRecord is a length that is allowed without a look at the machine.
	ShortRecord = 1 << 20
	// copiesOfRecord is how many places hold a long record at once, with a margin.
	copiesOfRecord = 8
	// More threads than these, or than so many per processor, could only get in each other's way.
	fewThreads, threadsPerProcessor = 16, 4
)

// A Machine answers questions that take system calls, so they are asked only when they matter.
type Machine struct {
	Available  func() int64 // bytes of memory
	Processors func() int
	// Headroom, if set, returns the bytes that are left under the Go runtime's memory limit.
	Headroom func() int64
}

// Limits are what the user allows a sort, and how it may use that. They never change the result.
// Zero leaves each to the machine and the plan.
type Limits struct {
	Memory  int64
	Threads int
	// BatchSize is the most runs or inputs in one merge.
	BatchSize int
	// Algorithm names the recursion that sorts the chunks.
	Algorithm string

	// TempDirs take spilled runs in turn.
	TempDirs        []string
	TempCompression spill.Compression
	CompressProgram string

	// Spare is the most disk space for the journal of a sort in place, and NoSync leaves out its syncs.
	Spare  int64
	NoSync bool

	// Reserved is memory that something else takes meanwhile, such as a decompressor.
	Reserved int64 `json:"-"`
}

// Needs returns the needs for the size known so far. final says that there is no more.
func (m Machine) Needs(l Limits, size int64, final bool) Needs {
	n := Needs{Budget: min(l.Memory, math.MaxInt/8), Threads: 1, Size: size, Final: final}
	if n.Small() {
		if n.Budget == 0 {
			n.Budget = smallBudget
		}
		return n
	}
	n.Threads = m.Threads(l)
	available := m.Available() - l.Reserved
	if n.Budget == 0 {
		if m.Headroom != nil && m.Headroom()-l.Reserved < available {
			available = m.Headroom() - l.Reserved
			n.OnHeap = true
		}
		n.Budget = max(available/2, leastBudget)
	} else {
		n.Budget = max(n.Budget-l.Reserved, n.Budget/4) // a sort in next to nothing would help no one
		n.Budget -= min(n.Budget/overheadShare, mostOverhead)
		n.Budget = min(n.Budget, max(available/4*3, leastBudget))
	}
	n.Budget = min(n.Budget, math.MaxInt/8)
	return n
}

// Threads returns how many threads to use.
func (m Machine) Threads(l Limits) int {
	if l.Threads == 0 {
		return m.Processors()
	}
	return min(l.Threads, max(fewThreads, threadsPerProcessor*m.Processors()))
}

// CacheBytes returns how much data the page cache can be expected to hold beside a sort, without pushing everything else out.
func (m Machine) CacheBytes() int64 { return m.Available() / 2 }

// LongestRecord is what memory allows, whatever the budget.
func (m Machine) LongestRecord() int {
	return clamp(m.Available()/copiesOfRecord, ShortRecord, math.MaxInt/4)
}
