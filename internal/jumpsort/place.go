package jumpsort

import "gsort/internal/journal"

// place moves each block of Output home. A round fills every free home, which
// frees others for the next round; each round ends with a commit.
func (s sorter) place() error {
	for {
		var moves []journal.Move
		astray := 0
		for i, block := range s.Output.Blocks {
			if block.Number != uint32(i) {
				if astray++; s.IsFree(uint32(i)) {
					moves = append(moves, journal.Move{Index: i, To: uint32(i)})
				}
			}
		}
		if total := int64(len(s.Output.Blocks)); s.job.Observe != nil {
			s.job.Observe(Step{Phase: journal.Place, Done: total - int64(astray), Total: total})
		}
		if astray == 0 {
			return nil
		}
		if err := s.Move(append(moves, s.evictions(astray)...), s.job.Threads); err != nil {
			return err
		}
	}
}

// evictions sends blocks that sit in others' homes to idle blocks. The blocks
// astray form chains and cycles, and a round advances each chain by one. Cutting
// them into chains of equal length keeps the rounds, and so the syncs, few.
func (s sorter) evictions(astray int) (moves []journal.Move) {
	blocks := s.Output.Blocks
	var idle []uint32
	for number := uint32(len(blocks)); int64(number) <= s.FileBlocks()+s.SpareBlocks; number++ {
		if int64(number) != s.FileBlocks() && s.IsFree(number) {
			idle = append(idle, number)
		}
	}
	longest := astray/int(s.SpareBlocks) + 2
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
				moves, idle = append(moves, journal.Move{Index: home, To: idle[0]}), idle[1:]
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
