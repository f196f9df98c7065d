package journal

import (
	"errors"
	"io"
	"sync"

	"gsort/internal/par"
)

// A File is the data file or the journal file. All storage calls pass through
// it and through [Disk], which lets tests fail and reorder them.
type File interface {
	io.ReaderAt
	io.WriterAt
	Sync() error
	Truncate(size int64) error
}

// A Disk holds the data file and the directory entry of its journal.
type Disk interface {
	Data() File
	// CreateJournal allocates a journal in full. It cannot be found until PublishJournal.
	CreateJournal(size int64) (File, error)
	// PublishJournal and RemoveJournal are durable when they return.
	PublishJournal() error
	RemoveJournal() error
}

// A Journal is the state of a sort and the blocks of both files. Read may be
// called at any time; all else by one goroutine at a time.
type Journal struct {
	Header
	// State may be changed freely. It takes effect at Commit.
	State

	disk       Disk
	data, file File
	sequence   uint64
	slot       []byte
	taken      []bool // by the committed state, or since
	free       int64
	lowest     int // no block below is free
}

// Create writes and publishes the journal of a sort that has not begun. The
// file's whole blocks have the given checksums, and tail follows them.
func Create(disk Disk, h Header, revision uint64, sums []uint32, tail []byte) (*Journal, error) {
	file, err := disk.CreateJournal(h.JournalSize())
	if err != nil {
		return nil, err
	}
	j := &Journal{Header: h, disk: disk, data: disk.Data(), file: file,
		State: State{Phase: FormRuns, Revision: revision, Source: Stream{Size: h.Size}, Runs: []Extent{{0, h.Size}}}}
	for i, sum := range sums {
		j.Source.Blocks = append(j.Source.Blocks, Block{uint32(i), sum})
	}
	if number := uint32(h.FileBlocks() + 1); len(tail) > 0 {
		if err := j.write(number, 0, tail); err != nil {
			return nil, err
		}
		j.Source.Blocks = append(j.Source.Blocks, Block{number, Checksum(0, tail)})
	}
	if _, err := file.WriteAt(h.encode(), 0); err != nil {
		return nil, err
	}
	if err := j.Commit(); err != nil {
		return nil, err
	}
	return j, disk.PublishJournal()
}

// Open reads the newest valid state of a journal file of the given size. It writes nothing.
func Open(disk Disk, file File, size int64) (*Journal, error) {
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	if size != h.JournalSize() {
		return nil, ErrDamaged
	}
	j := &Journal{Header: h, disk: disk, data: disk.Data(), file: file}
	slot := make([]byte, h.slotSize())
	for i := range uint64(2) {
		if err := readAt(file, slot, h.slotOffset(i), ErrDamaged); err != nil {
			return nil, err
		}
		if state, sequence := decodeState(slot, h.Geometry); sequence > j.sequence && sequence%2 == i {
			j.State, j.sequence = state, sequence
		}
	}
	if j.sequence == 0 {
		return nil, ErrDamaged
	}
	return j, nil
}

// Adopt checks every block that the state refers to, and only then readies an
// opened journal for writing. size and inode are the data file's.
func (j *Journal) Adopt(size int64, inode uint64, threads int) error {
	if final := j.Start + j.Output.Size; size != j.FileSize && (j.Phase != Place || size != final && (size < j.FileSize || size > final)) {
		return ErrForeign
	}
	var blocks []Block
	var sizes []int64
	proven := inode == j.Inode // or else a copy, which its content must prove
	for block, size := range j.live(j.Geometry) {
		blocks, sizes = append(blocks, block), append(sizes, size)
		proven = proven || !j.IsSpare(block.Number)
	}
	if !proven {
		return ErrForeign
	}
	err := j.eachWithBuffer(len(blocks), threads, func(i int, buffer []byte) error {
		if err := j.read(blocks[i].Number, 0, buffer[:sizes[i]]); err != nil || Checksum(0, buffer[:sizes[i]]) == blocks[i].Sum {
			return err
		}
		if j.IsSpare(blocks[i].Number) {
			return ErrDamaged
		}
		return ErrForeign
	})
	if err != nil {
		return err
	}
	// The state may be only in the page cache. Writing the same bytes to the
	// same slot cannot tear it, and the other slot may be the only durable one.
	if err := j.writeSlot(); err != nil {
		return err
	}
	return j.disk.PublishJournal()
}

func (j *Journal) eachWithBuffer(n, threads int, f func(i int, buffer []byte) error) error {
	buffers := sync.Pool{New: func() any { return new(make([]byte, j.BlockSize)) }}
	return par.Each(n, threads, func(i int) error {
		buffer := buffers.Get().(*[]byte)
		defer buffers.Put(buffer)
		return f(i, *buffer)
	})
}

// Commit makes the state durable, and frees the blocks that it no longer refers to.
func (j *Journal) Commit() error {
	j.sequence++
	return j.writeSlot()
}

func (j *Journal) writeSlot() error {
	if err := j.data.Sync(); err != nil {
		return err
	}
	if err := j.file.Sync(); err != nil {
		return err
	}
	if j.slot = j.State.encode(j.slot, j.sequence); int64(len(j.slot)) > j.slotSize() {
		return errors.New("internal error: the state outgrew its slot")
	}
	if _, err := j.file.WriteAt(j.slot, j.slotOffset(j.sequence%2)); err != nil {
		return err
	}
	if err := j.file.Sync(); err != nil {
		return err
	}
	j.findFree()
	return nil
}

// Finish cuts the file to the result, which must be at home and committed,
// replaces the bytes before Start if prefix is not nil, and removes the journal.
func (j *Journal) Finish(prefix []byte) error {
	if prefix != nil {
		if _, err := j.data.WriteAt(prefix, 0); err != nil {
			return err
		}
	}
	if size := j.Start + j.Output.Size; size != j.FileSize {
		if err := j.data.Truncate(size); err != nil {
			return err
		}
	}
	if err := j.data.Sync(); err != nil {
		return err
	}
	return j.disk.RemoveJournal()
}
