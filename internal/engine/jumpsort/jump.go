package jumpsort

import (
	"cmp"
	"errors"
	"slices"

	"gsort/internal/engine/journal"
)

// A jumper keeps the homes ahead of the last merge free.
type jumper struct {
	// due has for each block of Source about how many blocks Output will have when the merge is done with it.
	due []int64
}

// clearedShare is the part of the free blocks that is cleared at a time. With more, there are fewer
// commits, but fewer free blocks are left for a jump to choose from, and more blocks must jump again.
const clearedShare = 0.5

var errNoRoomToJump = errors.New("internal error: no block is free to jump to")

// clearHomes frees the blocks that the next output belongs in, up to the block needed, by moving what is still there further ahead.
//
// Block i of Output has its home in block i of the file. M is merged output, A, B and C are blocks of runs that
// the merge still needs, and a dot is a free block:
//
//	        from   end
//	before   MMM|AB.A|C.B..C.
//	after    MMM|....|CABB.CA      each goes to a free block that the output reaches only after the block is used up
//
// Invariant: a block is copied only to a block that is free in the last committed state, and its old place
// is written only after the commit that ends the move. As each move costs a commit, far more homes are cleared than are needed.
func (s *sorter) clearHomes(needed int64) error {
	from := int64(len(s.Output.Blocks))
	needed = min(needed, s.FileBlocks())
	if s.AreFree(from, needed) {
		return nil
	}
	// The blocks that the merge has finished with since the last commit need not jump, but are no place to jump to yet.
	for attempt := range 2 {
		occupants, freeable := s.occupants()
		end := min(max(needed, from+int64(clearedShare*float64(freeable))), s.FileBlocks())
		free := slices.Collect(s.FreeBlocks())
		// All occupants must find a free block beyond the range. If they are too many, the range shrinks by half towards what is needed.
		for ; end >= needed; end = min(end-1, (end+needed)/2) {
			beyond, _ := slices.BinarySearch(free, uint32(end))
			if jumpers := jumpersFrom(occupants[from:end]); len(jumpers) <= len(free)-beyond {
				return s.Move(&s.Source, s.jumper.destinations(jumpers, free[beyond:], end-from), s.job.Threads)
			}
		}
		if attempt == 0 { // a commit frees the blocks that the merge has finished with
			if err := s.Commit(); err != nil {
				return err
			}
		}
	}
	return errNoRoomToJump
}

const vacant = -1

// occupants returns for each home the block of Source that is still needed there, or vacant,
// and how many blocks a commit would leave free.
func (s *sorter) occupants() (occupants []int, freeable int64) {
	occupants = slices.Repeat([]int{vacant}, int(s.FileBlocks()))
	freeable = s.FileBlocks() + s.SpareBlocks - int64(len(s.Output.Blocks))
	for i := range s.LiveSource(s.Geometry) {
		if number := s.Source.Blocks[i].Number; int64(number) < s.FileBlocks() {
			occupants[number] = int(i)
		}
		freeable--
	}
	return occupants, freeable
}

func jumpersFrom(occupants []int) []int {
	return slices.DeleteFunc(slices.Clone(occupants), func(i int) bool { return i == vacant })
}

// destinations chooses a free block for each block of Source that must jump.
//
// The block that is due first chooses first. It takes the nearest free block that will not be cleared before it is used
// up, so it jumps only once, and no further than it must. Homes are cleared ahead blocks before the output reaches them.
// A block for which no such place is left takes the furthest of those that were passed over, and will jump again.
func (j *jumper) destinations(jumpers []int, free []uint32, ahead int64) (moves []journal.Move) {
	slices.SortFunc(jumpers, func(a, b int) int { return cmp.Compare(j.due[a], j.due[b]) })
	var passed []uint32
	for _, index := range jumpers {
		for len(free) > 0 && int64(free[0]) < j.due[index]+ahead {
			passed = append(passed, free[0])
			free = free[1:]
		}
		move := journal.Move{Index: index}
		if len(free) > 0 {
			move.To = free[0]
			free = free[1:]
		} else {
			move.To = passed[len(passed)-1]
			passed = passed[:len(passed)-1]
		}
		moves = append(moves, move)
	}
	return moves
}
