package external

import (
	"errors"

	"gsort/internal/engine/reduce"
)

// Runs that shrink when merged are merged in memory each time that they have grown by these factors,
// and unless they are bounded, not before firstCompaction.
const (
	boundedGrowth, unboundedGrowth = 3, 4
	firstCompaction                = 16 << 20
)

// Compacting takes room for the runs and for their merge, so it is planned for no more than half of the capacity.
// The chunks that are under way add to that, but runs beyond mostCompacted of the capacity are spilled.
// A limited result is kept in memory until it takes mostKept, where most of each compaction would be work done before.
const mostCompacted, mostKept = 0.7, 0.42

// goal is the size at which the runs in memory next need attention.
func (s *sorting) goal() int64 {
	goal, half := s.plan.Capacity, s.plan.Capacity/2
	switch {
	case s.job.Shrinkage >= reduce.Bounded:
		goal = max(boundedGrowth*s.compacted, 1)
	case s.job.Shrinkage >= reduce.Possible:
		goal = max(unboundedGrowth*s.compacted, min(firstCompaction, half))
	}
	if s.resultMayFit() {
		return min(goal, half)
	}
	return goal
}

// resultMayFit tells whether the runs must be compacted before any are spilled.
func (s *sorting) resultMayFit() bool {
	return s.job.IsLimited && s.spills == 0 && !s.exceeds(s.kept, mostKept)
}

func (s *sorting) exceeds(size int64, share float64) bool {
	return float64(size) > share*float64(s.plan.Capacity)
}

// makeRoom compacts or spills the runs in memory.
func (s *sorting) makeRoom() error {
	size, goal := s.arena.size(), s.goal()
	switch {
	case size == 0:
		return nil
	case size < goal || goal > s.plan.Capacity/2 || s.exceeds(size, mostCompacted):
		return s.spill()
	case s.job.Shrinkage >= reduce.Likely || size < s.forming.taken/2 || s.resultMayFit() && goal == s.plan.Capacity/2:
		return s.compact()
	}
	s.compacted = size // there are few duplicates so far
	return nil
}

// compact merges the runs in memory into one that is smaller.
func (s *sorting) compact() error {
	next, size := &arena{onHeap: s.arena.onHeap}, s.arena.size()
	room, err := next.reserve(int(size), size)
	if err != nil {
		return err
	}
	merged := room[:0]
	err = s.mergeRuns(s.memoryWindows(), s.job.Slice.NewWriter(reduce.AsTheyAre, func(records, _ []byte) error {
		merged = append(merged, records...)
		return nil
	}))
	err = errors.Join(err, s.arena.release())
	next.giveBack(room[len(merged):])
	s.arena = next
	s.memory = [][]byte{merged}
	s.compacted = int64(len(merged))
	s.kept = s.compacted
	return err
}
