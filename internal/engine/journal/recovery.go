package journal

import (
	"io"
	"slices"
)

// Open reads the newest valid state of a journal file of the given size. It writes nothing.
func Open(disk Disk, file File, size int64) (*Journal, error) {
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	if size != h.JournalSize() {
		return nil, ErrDamaged
	}
	j := newJournal(disk, file, h)
	slot := make([]byte, h.slotSize())
	for i := range uint64(2) {
		if err := readAt(file, slot, h.slotOffset(i), ErrDamaged); err != nil {
			return nil, err
		}
		state, sequence := decodeState(slot, &h)
		if sequence > j.sequence && sequence%2 == i {
			j.State = state
			j.sequence = sequence
		}
	}
	if j.sequence == 0 {
		return nil, ErrDamaged
	}
	return j, nil
}

// Identify fails if the data file, which has the given size, is not the
// journal's. It tells whether that is proven once Verify passes too. Format 1
// has no seal, so it proves nothing while all records lie in the journal.
func (j *Journal) Identify(size int64) (proven bool, err error) {
	final := j.finalSize()
	resizing := j.Phase == Place && (size == final || j.FileSize < size && size < final)
	if size != j.FileSize && !resizing {
		return false, ErrForeign
	}
	if j.sealed() {
		return true, j.checkSeal(size)
	}
	for block := range j.live(j.Geometry) {
		if !j.IsSpare(block.Number) {
			return true, nil
		}
	}
	return false, nil
}

// Verify checks every block that the state refers to.
func (j *Journal) Verify(threads int) error {
	var blocks []Block
	var sizes []int64
	for block, size := range j.live(j.Geometry) {
		blocks = append(blocks, block)
		sizes = append(sizes, size)
	}
	return j.eachWithBuffer(len(blocks), threads, func(i int, buffer []byte) error {
		content := buffer[:sizes[i]]
		if err := j.read(blocks[i].Number, 0, content); err != nil {
			return err
		}
		switch {
		case Checksum(0, content) == blocks[i].Sum:
			return nil
		case j.IsSpare(blocks[i].Number):
			return ErrDamaged
		}
		return ErrForeign
	})
}

// Adopt readies an opened journal for writing. Identify and Verify must have passed.
func (j *Journal) Adopt() error {
	// The state may be only in the page cache. Writing the same bytes to the
	// same slot cannot tear it, and the other slot may be the only durable one.
	if err := j.writeSlot(); err != nil {
		return err
	}
	if err := j.disk.PublishJournal(); err != nil {
		return err
	}
	return j.seal()
}

// Records returns all records, in an order that keeps ties as they were in the file.
func (j *Journal) Records() io.Reader {
	parts := []io.Reader{io.NewSectionReader(streamReader{j, j.Output.Blocks}, 0, j.Output.Size)}
	runs := slices.Clone(j.Runs)
	if j.Carry > 0 {
		run := &runs[j.CarryRun]
		parts = append(parts, j.Reader(Extent{run.Next, run.Next + j.Carry}))
		run.Next += j.Carry
	}
	for _, run := range runs {
		parts = append(parts, j.Reader(run))
	}
	return io.MultiReader(parts...)
}
