package journal

import (
	"cmp"
	"io"
	"slices"

	"gsort/internal/files/splice"
)

// Open reads the newest valid state of a journal file of the given size. It writes nothing.
func Open(disk Disk, file File, size int64) (*Journal, error) {
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	if size < h.JournalSize() { // it grows by what other programs have appended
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

// Identify fails if the data file is not the journal's, whatever has been appended to it. It tells whether that
// is proven once Verify passes too. Format 1 has no seal, so it proves nothing while all records lie in the journal.
func (j *Journal) Identify() (proven bool, err error) {
	size, err := j.disk.Data().Size()
	switch {
	case err != nil:
	case j.isPlaced():
		j.leastSize = min(j.FileSize, j.finalSize())
		j.marks = nil
		err = j.resumeSplice(size)
	case size < j.FileSize:
		err = ErrForeign
	case !j.sealed():
		err = j.checkRoomToGrow(size)
	case j.sequence == 1: // all other bytes of the file are known in the first state
		err = cmp.Or(j.checkTail(), j.checkSeals(j.FileSize, j.FileSize))
	default:
		err = j.checkSeals(j.FileSize, 0)
	}
	if err != nil || j.sealed() {
		return err == nil, err
	}
	for block := range j.live(j.Geometry) {
		if !j.IsSpare(block.Number) {
			return true, nil
		}
	}
	return false, nil
}

// checkRoomToGrow is for format 1, which would write a missing last terminator over the first appended byte.
func (j *Journal) checkRoomToGrow(size int64) error {
	grows := j.Start+j.Size > j.FileSize
	if grows && size > j.FileSize && (!j.mayHaveGrown() || size > j.finalSize()) {
		return ErrForeign
	}
	return nil
}

// HasSealInFile tells whether the data file carries the journal's random bytes, which only someone who may write it can have put there.
func (j *Journal) HasSealInFile() bool {
	for _, seal := range j.seals() {
		if len(seal.Bytes) == SealSize && splice.Expect(j.disk.Data(), 0, seal) == nil {
			return true
		}
	}
	return false
}

// Verify checks every block that the state refers to.
func (j *Journal) Verify(threads int) error {
	var blocks []Block
	var sizes []int64
	for block, size := range j.live(j.Geometry) {
		blocks = append(blocks, block)
		sizes = append(sizes, size)
	}
	return j.verifyBlocks(blocks, sizes, threads)
}

func (j *Journal) verifyBlocks(blocks []Block, sizes []int64, threads int) error {
	return j.eachWithBuffer(len(blocks), threads, 1, func(i int, buffer []byte) error {
		found := buffer[:sizes[i]]
		if err := j.read(blocks[i].Number, 0, found); err != nil {
			return err
		}
		switch {
		case Checksum(0, found) == blocks[i].Sum:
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
