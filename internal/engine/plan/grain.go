package plan

import (
	"math/bits"

	"gsort/internal/leaf"
	"gsort/layout"
	"gsort/order"
)

const (
	// Each run should give pieceBytes or pieceRecords to a slice of a merge, on average.
	// With less, cutting the slices costs more than a further merge level in each chunk.
	pieceBytes, pieceRecords = 4 << 10, 24
	// fewRuns are never a reason for larger chunks.
	fewRuns = 64
	// Each thread gets chunksPerThread of even a modest input, unless they would be smaller than modestChunk.
	chunksPerThread, modestChunk = 4, 64 << 10
	// From alwaysMerged bytes of input on, a chunk has at least two leaves, however many threads there are.
	alwaysMerged = 16 << 20
	// sampleBytes is how much of a chunk stands for all of it.
	sampleBytes = 8 << 10
)

// A Density is a moving average of the records' size, from samples.
type Density struct{ bytes, records int64 }

// Sample returns the part of data that stands for all of it in a Density.
func Sample(data []byte) []byte {
	from := max(len(data)-sampleBytes, 0) / 2
	return data[from:min(from+sampleBytes, len(data))]
}

// Add takes a sample from the middle of data. Each earlier one loses an eighth of its weight.
func (d *Density) Add(format layout.Format, data []byte) {
	sample := Sample(data)
	d.bytes = d.bytes*7/8 + int64(len(sample))
	d.records = d.records*7/8 + int64(format.FromMiddle().Count(sample))
}

// A Grain is the sizes, in bytes, that suit the records at hand.
type Grain struct {
	// Slice is all but sure to fit a leaf.
	Slice int
	// LeastChunk is the size of the chunks while that gives few enough runs.
	LeastChunk int
	// piece is the least that a run should give to a slice.
	piece int
}

// Grain returns the sizes for records of a format, an order and a density.
func (p Plan) Grain(format layout.Format, o *order.Order, d Density) Grain {
	if _, ok := o.Number(); ok { // numbers are merged between two areas, which together should fit the cache
		return Grain{Slice: min(p.LeafBytes/2, leaf.DefaultBytes), LeastChunk: twoFrogLeaves(p.LeafBytes), piece: pieceBytes}
	}
	record := int(d.bytes / max(d.records, 1))
	g := Grain{Slice: p.LeafSlice(d), piece: clamp(int64(pieceRecords*record), 1, pieceBytes)}
	g.LeastChunk = 2 * p.leafOf(d, leaf.RecordBytesInPair(o)) // two leaves, which VKnuthsort merges
	switch {
	case format.Size > 0:
		g.LeastChunk = twoFrogLeaves(g.Slice)
	case !leaf.HoldsKeys(o): // plain lines merge with vector instructions, for less than it costs to cut twice as many runs
		g.piece *= 2
	}
	return g
}

// LeafSlice returns how many bytes of records of a density are all but sure to fit a leaf.
func (p Plan) LeafSlice(d Density) int { return p.leafOf(d, leaf.BytesPerRecord) }

// leafOf is LeafSlice for a leaf in which each record counts as at least recordBytes.
func (p Plan) leafOf(d Density, recordBytes int) int {
	size := int64(p.LeafBytes)
	if d.records > 0 {
		mostRecords := size / int64(recordBytes)
		size = min(size, mostRecords*d.bytes/d.records)
	}
	return int(max(size*15/16, 1)) // the margin is for the error of the sample
}

// twoFrogLeaves returns the largest chunk that Frogsort2 splits into just two leaves, of three fifths and two fifths.
func twoFrogLeaves(leafBytes int) int { return leafBytes / 3 * 5 }

// ChunkSize returns the size of the next chunk, when seen bytes have been read.
func (p Plan) ChunkSize(seen int64, g Grain) int {
	merged := p.Size
	if seen >= p.Size {
		merged = 1 << bits.Len64(uint64(seen)) // a stream is about half over; few steps keep its buffers from growing often
	}
	if !p.InPlace && !p.SpillsChunks {
		merged = min(merged, p.Capacity)
	}
	mostRuns := int64(max(g.Slice/g.piece, fewRuns))
	size := int64(g.LeastChunk)
	for size < merged/mostRuns {
		size *= 2
	}
	if p.SpillsChunks {
		size = max(size, merged/int64(p.FanIn-1))
	}
	share := max(merged/int64(chunksPerThread*p.Threads), modestChunk)
	if merged >= alwaysMerged {
		share = max(share, int64(g.LeastChunk))
	}
	return int(min(size, int64(p.maxChunk), share))
}

// BeforeTags returns the size of a chunk that has the given size once tags have made it larger by a factor.
// It may be less, as a tagged chunk is held in three places like any other, and also as it was read.
func (p Plan) BeforeTags(size int, growth float64) int {
	return max(int(min(float64(size)/growth, 3*float64(p.maxChunk)/(1+3*growth))), 1)
}

// SpillingChunks returns the plan in which each chunk is stored as a run by itself, and whether those runs are so few that one merge of at
// most batchSize can take them all from the disk. That saves the merge in memory which would otherwise join them before they are stored.
func (p Plan) SpillingChunks(batchSize int) (Plan, bool) {
	needs := p.Needs
	needs.SpillsChunks = true
	spilling := For(needs)
	return spilling, p.Final && p.Size > p.Capacity && p.Size/int64(spilling.maxChunk) < int64(min(spilling.FanIn, batchSize))
}
