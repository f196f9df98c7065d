package journal

import (
	"errors"

	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// Other programs may write to the file while it is being sorted, as its locks are only advisory.
// Appending does no harm. Two checks catch any other change:
//
//   - Before each write and each commit, the file must have its size and its seals. That catches a file that is cut or written anew.
//   - If another process has opened the file, each block is compared with its checksum before a commit releases it,
//     and the result before the seals go. That catches a change in the middle, before the sort can spread it.

// A content is what the sort has last written to a block of the file, or found there.
type content struct {
	sum  uint32
	size int64
}

// checkMarks fails with guard.ErrChanged if the file has been cut, or has lost a seal.
func (j *Journal) checkMarks() error { return splice.Expect(j.disk.Data(), j.leastSize, j.marks...) }

// asChange words a mismatch for a sort that is running, and so knows that the file was the right one.
func asChange(err error) error {
	if errors.Is(err, ErrForeign) {
		return guard.ErrChanged
	}
	return err
}

// noteContent records what a block holds. Spare blocks are left out, as no other program knows of the journal.
func (j *Journal) noteContent(block Block, size int64) {
	if !j.IsSpare(block.Number) {
		j.contents[block.Number] = content{block.Sum, size}
	}
}

// auditBlocks compares the chosen blocks of the file with what the sort has left in them.
func (j *Journal) auditBlocks(chosen func(number uint32) bool) error {
	var blocks []Block
	var sizes []int64
	for number, c := range j.contents {
		if c.size > 0 && chosen(uint32(number)) {
			blocks = append(blocks, Block{uint32(number), c.sum})
			sizes = append(sizes, c.size)
		}
	}
	return asChange(j.verifyBlocks(blocks, sizes, j.Threads))
}

// auditReleased checks the blocks that the commit of the present state would release.
func (j *Journal) auditReleased() error {
	if !j.disk.Visited() {
		return nil
	}
	live := make([]bool, len(j.contents))
	for block := range j.live(j.Geometry) {
		if !j.IsSpare(block.Number) {
			live[block.Number] = true
		}
	}
	return j.auditBlocks(func(number uint32) bool { return !live[number] })
}

// auditAll checks every block that is in use.
func (j *Journal) auditAll() error {
	if !j.disk.Visited() {
		return nil
	}
	return j.auditBlocks(func(uint32) bool { return true })
}

// Blame returns guard.ErrChanged in the place of a sort's error if another program has changed the file,
// as that can make any step fail, and means that records may be lost.
func (j *Journal) Blame(err error) error {
	if err == nil || j.finishing {
		return err
	}
	if errors.Is(err, ErrForeign) || errors.Is(j.checkMarks(), guard.ErrChanged) || j.outstanding.allDone() && errors.Is(j.auditAll(), guard.ErrChanged) {
		return guard.ErrChanged
	}
	return err
}
