package job

import (
	"math"
	"runtime/debug"

	"gsort/internal/leaf"
	"gsort/internal/sys"
	"gsort/layout"
	"gsort/order"
	"gsort/varlen"
)

const (
	// smallInput is the size up to which an input is sorted at once, without a look at the machine.
	smallInput = 192 << 10
	// Each run should give pieceBytes or pieceRecords to a slice of a merge, on average.
	// With less, cutting the slices costs more than a further merge level in each chunk.
	pieceBytes, pieceRecords = 4 << 10, 24
	// largestLeaf is where leaves stop growing with the input, and chunks take more levels instead.
	largestLeaf = 4 * leaf.DefaultBytes
	// perRun is the memory that a merge needs for each spilled run: a small window and a frame.
	perRun     = 192 << 10
	maxFanIn   = 1024
	maxThreads = 256
	// leafMemory is what a leaf needs with its index and keys, in multiples of its size.
	leafMemory = 4
)

// Needs are the facts that a plan follows from.
type needs struct {
	budget  int64
	threads int
	size    int64 // of the inputs, as far as it is known
	final   bool  // there is no more than size
	inPlace bool
}

// A plan divides the memory and the threads.
type plan struct {
	needs
	leafBytes int
	maxChunk  int
	// capacity is how many bytes of runs stay in memory, and what the windows of a merge may take.
	capacity int64
	fanIn    int
	lines    varlen.Algorithm
}

func planFor(n needs) plan {
	// Part of the budget is for sorting chunks, and the rest for keeping the runs.
	working := n.budget * 3 / 8
	if n.inPlace {
		working = n.budget * 3 / 4
	}
	p := plan{needs: n, lines: varlen.VKnuthsort}
	p.threads = int(max(1, min(int64(n.threads), maxThreads, working>>20)))
	each := working / int64(p.threads)
	p.capacity = n.budget * 5 / 8
	merged := min(n.size, p.capacity)
	balanced := min(int64(math.Sqrt(float64(merged)*pieceBytes)), merged/int64(64*p.threads), largestLeaf)
	p.leafBytes = int(min(max(each/12, 16<<10), max(balanced, leaf.DefaultBytes)))
	if n.final && n.size > smallInput { // for a modest input, touching fresh memory is much of the cost
		p.leafBytes = min(p.leafBytes, int(max(min(n.size/32, largestLeaf), 64<<10)))
	}
	p.fanIn = int(min(max(p.capacity/perRun, 16), maxFanIn))

	// A chunk is held as read, as sorted, and in the buffer: all of it, or half.
	room := max(each-leafMemory*int64(p.leafBytes), each/2)
	p.maxChunk = int(min(max(room/3, 256), 64<<20))
	if int64(p.maxChunk) < 2*leaf.DefaultBytes && n.size > p.capacity {
		p.lines, p.maxChunk = varlen.VFrogsort1, int(min(max(room*2/5, 256), 64<<20))
	}
	return p
}

// chunkSize returns the size of the next chunk, when seen bytes have been read.
func (p plan) chunkSize(seen int64, g grain) int {
	expected := max(p.size, 2*seen) // a stream is, on average, half over
	if seen < p.size {
		expected = p.size
	}
	if !p.inPlace {
		expected = min(expected, p.capacity)
	}
	size := int64(g.least)
	for size < expected/int64(max(g.leaf/g.piece, 64)) {
		size *= 2
	}
	// Each thread gets a few chunks of even a modest input.
	return int(min(size, int64(p.maxChunk), max(expected/int64(4*p.threads), 64<<10)))
}

// makePlan plans for the size known so far. final says that there is no more.
func (j *job) makePlan(size int64, final bool) {
	n := needs{budget: j.Memory, threads: 1, size: size, final: final, inPlace: j.Mode == InPlace || j.Mode == Recover}
	switch {
	case final && size <= smallInput && n.budget == 0:
		n.budget = 64 << 20
	case final && size <= smallInput:
	case n.budget == 0:
		n.budget, n.threads = max(j.available()/2, 1<<20), j.threads()
	default:
		n.budget, n.threads = min(n.budget, max(j.available()/4*3, 1<<20)), j.threads()
	}
	n.budget = min(n.budget, math.MaxInt/8)
	j.plan = planFor(n)
	tuneCollector(n)
}

// tuneCollector keeps garbage within a tight budget, and spares a modest input the first collections.
func tuneCollector(n needs) {
	const tight, ample = 256 << 20, 32 << 20
	switch {
	case sys.DescriptorLimit() < 12:
		// After a collection the runtime sets a timer, and dies if it cannot open two descriptors for that.
		debug.SetGCPercent(-1)
	case n.final && n.size <= smallInput:
	case n.budget <= tight:
		debug.SetGCPercent(20)
	case n.final && n.size <= ample:
		debug.SetGCPercent(400)
	}
}

// threads caps --parallel at a few times what the machine can run.
func (j *job) threads() int {
	if j.Threads == 0 {
		return sys.Processors()
	}
	return min(j.Threads, max(16, 4*sys.Processors()))
}

// longestRecord is what memory allows, whatever the budget. A record is held in several places at once.
func (j *job) longestRecord() int { return int(min(max(j.available()/8, 1<<20), math.MaxInt/4)) }

// A density is a moving average of the records' size, from samples.
type density struct{ bytes, records int64 }

func (d *density) add(format layout.Format, data []byte) {
	sample := data[max(len(data)/2-4<<10, 0):min(len(data)/2+4<<10, len(data))]
	format.Quoted = false // the sample starts anywhere
	d.bytes, d.records = d.bytes*7/8+int64(len(sample)), d.records*7/8+int64(format.Count(sample))
}

// A grain is the sizes, in bytes, that suit the records at hand.
type grain struct {
	// leaf is all but sure to fit a leaf, and piece is the least that a run should give to a slice.
	leaf, piece int
	least       int // chunk
}

func (p plan) grain(format layout.Format, o *order.Order, d density) grain {
	record := int(d.bytes / max(d.records, 1))
	g := grain{leaf: p.leafBytes, piece: max(min(pieceRecords*record, pieceBytes), 1)}
	if _, ok := o.Number(); ok {
		return grain{g.leaf / 2, pieceBytes, g.leaf / 2}
	}
	if d.records > 0 {
		g.leaf = int(min(int64(g.leaf), int64(g.leaf/leaf.BytesPerRecord)*d.bytes/d.records))
	}
	g.leaf = max(g.leaf*15/16, 1)
	if format.Size >= 32 { // Frogsort2 splits this into two leaves, and wide records merge for little more than a copy
		return grain{g.leaf, g.piece, g.leaf * 5 / 3}
	}
	// Plain lines merge with vector instructions, for less than it costs to cut twice as many runs.
	if g.least = g.leaf; leaf.Bytewise(o) && record >= leaf.BytesPerRecord {
		g.least, g.piece = 2*g.leaf, 2*pieceBytes
	}
	return g
}
