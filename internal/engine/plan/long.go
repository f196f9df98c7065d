package plan

import (
	"slices"
)

// A record that is longer than a chunk or a window must still be held whole. A plan has no room for many of those,
// so they get fewer threads, and fewer runs in a merge.

const (
	// Such records may take a share of the budget in the threads, and another in the windows of a merge.
	threadsShare, windowsShare = 4, 2
	// leastLongRoom is added to each share, so that a tiny budget does not slow down a sort of modest records.
	leastLongRoom = 2 << 20
	// copiesInThread counts a record as it is read and as it is written, and the garbage of a buffer that has grown for it.
	copiesInThread = 3
)

// RoomInThreads returns the memory for the long records that are being worked on.
func (p Plan) RoomInThreads() int64 { return p.Budget/threadsShare + leastLongRoom }

// ForRecord returns the plan with as many threads as can each hold a record of a length.
func (p Plan) ForRecord(length int) Plan {
	p.Threads = clamp(p.RoomInThreads()/int64(copiesInThread*max(length, 1)), 1, int64(p.Threads))
	return p
}

// FanInFor returns the most runs in one merge, if the windows of some runs need the given sizes for their long records.
func (p Plan) FanInFor(windows []int) int {
	room := p.Budget/windowsShare + leastLongRoom
	for i, size := range slices.Backward(slices.Sorted(slices.Values(windows))) {
		room -= int64(size)
		if room < 0 {
			return min(max(len(windows)-1-i, 2), p.FanIn)
		}
	}
	return p.FanIn
}
