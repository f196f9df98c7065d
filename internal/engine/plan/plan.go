// Package plan divides a budget of memory and threads into the sizes that a
// sort works with. A plan is pure: all that it knows of the machine comes from a [Machine].
package plan

import (
	"math"

	"gsort/internal/leaf"
	"gsort/varlen"
)

const (
	// MaxFanIn is the most runs in one merge, and leastFanIn what even a tiny budget gets.
	MaxFanIn, leastFanIn = 1024, 16
	// perRun is the memory that a merge needs for each spilled run: a small window and a frame.
	perRun = 128 << 10
	// perChunk is the same if chunks are spilled: a window of two frames, as nothing is read ahead.
	perChunk = 64 << 10
	// Writing behind takes a share of the budget. With less than leastBehind the writes are too small for a disk, and more than mostBehind gains nothing.
	behindShare, leastBehind, mostBehind = 32, 256 << 10, 32 << 20
	// perThread is the least working memory for which a further thread is started.
	perThread  = 1 << 20
	maxThreads = 256
	// threadOverhead is what a thread takes whatever its leaves: its stack, a frame, and tables of fixed size.
	threadOverhead = 512 << 10

	// leafMemory is what a leaf needs with its index and keys, in multiples of its size.
	leafMemory = 5
	// leavesPerThread is a thread's memory in leaves, which keeps two thirds of it for chunks.
	leavesPerThread = 3 * leafMemory
	// Below smallestLeaf, setting up a leaf costs more than sorting it.
	smallestLeaf = 16 << 10
	// largestLeaf is where leaves stop growing with the input, and chunks take more levels instead.
	largestLeaf = 4 * leaf.DefaultBytes
	// For a modest input, touching fresh memory is much of the cost. So it has at least
	// modestLeaves leaves, and two for each chunk of each thread, unless they would be smaller than modestLeaf.
	modestLeaves, modestLeaf = 96, 128 << 10
	// slicesPerThread keeps the threads of a merge evenly busy to its end.
	slicesPerThread = 64

	// A chunk holds a few records even under the tiniest budget, and is sorted within about a second under the largest.
	smallestChunk, largestChunk = 256, 64 << 20
)

// Needs are the facts that a plan follows from.
type Needs struct {
	Budget  int64
	Threads int
	Size    int64 // of the inputs, as far as it is known
	Final   bool  // there is no more than Size
	InPlace bool
	// SpillsChunks is set if each chunk is stored as a run by itself, so that no run stays in memory.
	SpillsChunks bool
	// OnHeap is set if the budget follows from the Go runtime's memory limit. Runs must then
	// lie on the Go heap, as the collector lets garbage fill whatever memory it does not see in use.
	OnHeap bool
}

// Small tells whether the input is sorted at once, whatever the machine.
func (n Needs) Small() bool { return n.Final && n.Size <= SmallInput }

// Reported returns the budget as a report.Progress gives it.
func (n Needs) Reported() int64 {
	if n.Small() {
		return 0
	}
	return n.Budget
}

// A Plan divides the memory and the threads.
type Plan struct {
	Needs
	LeafBytes int
	maxChunk  int
	// Capacity is how many bytes of runs stay in memory, and what the windows of a merge may take.
	Capacity int64
	FanIn    int
	// Behind is the memory for writing runs that bypass the page cache.
	Behind int
	// Lines is the recursion for records of varying size.
	Lines varlen.Algorithm
}

func clamp(value, least, most int64) int { return int(min(max(value, least), most)) }

// For returns the plan for the needs.
func For(n Needs) Plan {
	p := Plan{Needs: n, Lines: varlen.VKnuthsort}
	// Five eighths of the budget keep runs, and the rest is for sorting chunks. In place, or if chunks are spilled, a file keeps the runs.
	p.Capacity = n.Budget * 5 / 8
	p.Behind = clamp(n.Budget/behindShare, leastBehind, mostBehind)
	p.Capacity -= min(int64(p.Behind), p.Capacity/behindShare)
	working := n.Budget * 3 / 8
	if n.InPlace {
		working = n.Budget * 3 / 4
	}
	if n.SpillsChunks { // the windows of the merge get the rest
		working = n.Budget * 11 / 16
		p.Capacity = n.Budget / 4
	}
	p.Threads = clamp(min(int64(n.Threads), working/perThread), 1, maxThreads)
	p.FanIn = clamp(p.Capacity/perRun, leastFanIn, MaxFanIn)
	if n.SpillsChunks {
		p.FanIn = clamp(p.Capacity/perChunk, leastFanIn, MaxFanIn)
	}
	each := working / int64(p.Threads)
	each -= min(each/3, threadOverhead)
	p.LeafBytes = p.leafSize(each)

	// A chunk is held as read, as sorted, and in the buffer: all of it for VKnuthsort, half for VFrogsort1.
	room := max(each-leafMemory*int64(p.LeafBytes), each/2)
	p.maxChunk = clamp(room/3, smallestChunk, largestChunk)
	if p.maxChunk < 2*leaf.DefaultBytes && n.Size > p.Capacity && !n.SpillsChunks {
		p.Lines = varlen.VFrogsort1
		p.maxChunk = clamp(room*2/5, smallestChunk, largestChunk)
	}
	return p
}

// leafSize returns the size of the leaves for threads that each have so much memory.
func (p Plan) leafSize(each int64) int {
	merged := min(p.Size, p.Capacity)
	if p.SpillsChunks {
		merged = p.Size
	}
	// With runs and slices of this size, each run gives a slice pieceBytes.
	balanced := int64(math.Sqrt(float64(merged) * pieceBytes))
	if p.InPlace { // fewer runs also make the journal's blocks, and so the writes, larger
		balanced *= 2
	}
	balanced = min(balanced, merged/int64(slicesPerThread*p.Threads), largestLeaf)
	leaves := int64(leavesPerThread)
	if p.SpillsChunks {
		leaves = leafMemory + 3*2 // just enough for a chunk of two leaves, in its three places
	}
	size := clamp(each/leaves, smallestLeaf, max(balanced, leaf.DefaultBytes))
	if p.Final && !p.Small() {
		size = min(size, clamp(p.Size/max(modestLeaves, int64(2*chunksPerThread*p.Threads)), modestLeaf, largestLeaf))
	}
	return size
}

// A tiny budget is honoured at first, but not at the price of millions of runs.
const (
	runsPerRaise = 32
	raiseFactor  = 4
	tinyBudget   = 4 << 20
)

// AfterSpilling returns the plan for when so many runs have been spilled, and whether it is another.
func (p Plan) AfterSpilling(runs int) (Plan, bool) {
	if runs%runsPerRaise != 0 || p.Budget >= tinyBudget {
		return p, false
	}
	raised := p.Needs
	raised.Budget = min(raiseFactor*max(p.Budget, 1<<10), tinyBudget)
	return For(raised), true
}
