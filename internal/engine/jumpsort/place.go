package jumpsort

import (
	"slices"

	"gsort/internal/engine/journal"
)

// place moves each block of Output home that is not there. After the last merge that is at most
// the short one at the file's end, unless an earlier gsort began that merge. A round fills every
// free home, which frees others for the next round; each round ends with a commit.
func (s *sorter) place() error {
	for misplaced := s.Misplaced(); misplaced > 0; misplaced = s.Misplaced() {
		var moves []journal.Move
		for i, block := range s.Output.Blocks {
			if block.Number != uint32(i) && s.IsFree(uint32(i)) {
				moves = append(moves, journal.Move{Index: i, To: uint32(i)})
			}
		}
		if misplaced > 1 {
			s.observe(Step{Phase: journal.Place, Done: s.Output.Size - int64(misplaced-1)*s.BlockSize, Total: s.Output.Size})
		}
		if err := s.Move(&s.Output, append(moves, s.evictions(misplaced)...), s.job.Threads); err != nil {
			return err
		}
	}
	return nil
}

// evictions sends blocks that sit in others' homes to idle blocks. The misplaced
// blocks form chains and cycles, and a round advances each chain by one. Cutting
// them into chains of equal length keeps the rounds, and so the syncs, few.
func (s *sorter) evictions(misplaced int) (moves []journal.Move) {
	blocks := s.Output.Blocks
	idle := slices.DeleteFunc(slices.Collect(s.FreeBlocks()), func(number uint32) bool { return int(number) < len(blocks) })
	longest := misplaced/int(s.SpareBlocks) + 2
	seen := make([]bool, len(blocks))
	// follow walks from a home to the home in which its block sits, and so on.
	follow := func(home int, cycle bool) {
		for length := 1; !seen[home] && len(idle) > 0; length++ {
			seen[home] = true
			next := int(blocks[home].Number)
			if next >= len(blocks) {
				return
			}
			if cycle && length == 1 || length%longest == 0 {
				moves = append(moves, journal.Move{Index: home, To: idle[0]})
				idle = idle[1:]
			}
			home = next
		}
	}
	for home := range blocks {
		if s.IsFree(uint32(home)) {
			follow(home, false)
		}
	}
	for home, block := range blocks {
		if block.Number != uint32(home) {
			follow(home, true)
		}
	}
	return moves
}
