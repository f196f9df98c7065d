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

// mostKept is the share of the capacity up to which a limited result stays in memory. Beyond it, a compaction would mostly repeat the last one.
const mostKept = 0.42

var errNoRoom = errors.New("no room for the merged runs")

// goal is the size at which the runs in memory next need attention.
// A compaction takes room for the runs and for their merge, so it is planned for no more than half of the capacity.
func (s *sorting) goal() int64 {
	goal, half := s.plan.Capacity, s.plan.Capacity/2
	switch {
	case s.job.Shrinkage >= reduce.Bounded:
		goal = max(boundedGrowth*s.baseline, 1)
	case s.job.Shrinkage >= reduce.Possible:
		goal = max(unboundedGrowth*s.baseline, min(firstCompaction, half))
	}
	if s.resultMayFit() {
		return min(goal, half)
	}
	return goal
}

// resultMayFit tells whether the runs must be compacted before any are spilled.
func (s *sorting) resultMayFit() bool {
	return s.job.IsLimited && s.spills == 0 && float64(s.compacted) <= mostKept*float64(s.plan.Capacity)
}

// makeRoom compacts or spills the runs in memory.
// The chunks that were under way take them past their goal, so a compaction may lack room. That is risked only until the first spill.
func (s *sorting) makeRoom() error {
	size, goal, half := s.arena.size(), s.goal(), s.plan.Capacity/2
	switch {
	case size == 0:
		return nil
	case size < goal || goal > half || size > half && s.spills > 0:
		return s.spill()
	case s.job.Shrinkage >= reduce.Likely || size < s.forming.taken/2 || s.resultMayFit() && goal == half:
		return s.compact()
	}
	s.baseline = size // there are few duplicates so far
	return nil
}

// compact merges the runs in memory into one that is smaller, or spills them if that does not fit beside them.
func (s *sorting) compact() error {
	next, size := &arena{onHeap: s.arena.onHeap}, s.arena.size()
	room, err := next.reserve(int(size), size)
	if err != nil {
		return err
	}
	merged := room[:0]
	err = s.mergeRuns(s.memoryWindows(), s.job.Slice.NewWriter(reduce.AsTheyAre, func(records, _ []byte) error {
		if size+int64(len(merged)+len(records)) > s.plan.Capacity {
			return errNoRoom
		}
		merged = append(merged, records...)
		return nil
	}))
	if errors.Is(err, errNoRoom) {
		return errors.Join(next.release(), s.spill())
	}
	err = errors.Join(err, s.arena.release())
	next.giveBack(room[len(merged):])
	s.arena = next
	s.memory = [][]byte{merged}
	s.baseline = int64(len(merged))
	s.compacted = s.baseline
	return err
}
