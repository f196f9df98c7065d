package journal

import (
	"errors"
	"io"
	"sync"

	"gsort/internal/base/par"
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

// A Journal is the state of a sort and the blocks of both files. Its readers may be
// read at any time; all else is for one goroutine at a time.
type Journal struct {
	Header
	// State may be changed freely. It takes effect at Commit.
	State

	disk       Disk
	data, file File
	sequence   uint64
	slot       []byte
	buffers    [][]byte // of a block each
	taken      []bool   // by the committed state, or since
	free       int64
	highest    int // no block above is free
	distance   float64

	// tables is held to change a block of a stream, or to look one up for a reader. reading is held while that reads.
	tables  sync.Mutex
	reading sync.RWMutex
}

func newJournal(disk Disk, file File, h Header) *Journal {
	j := &Journal{Header: h, disk: disk, data: disk.Data(), file: file}
	if h.sealed() {
		j.data = sealedFile{File: disk.Data(), sealAt: h.sealAt(), journal: file, pageAt: h.slotOffset(2)}
	}
	return j
}

// Create writes and publishes the journal of a sort that has not begun, and
// seals the file. Its whole blocks have the given checksums, and tail follows them.
func Create(disk Disk, h Header, revision uint64, sums []uint32, tail []byte) (*Journal, error) {
	file, err := disk.CreateJournal(h.JournalSize())
	if err != nil {
		return nil, err
	}
	j := newJournal(disk, file, h)
	j.State = State{Phase: FormRuns, Revision: revision, Source: Stream{Size: h.Size}, Runs: []Extent{{0, h.Size}}}
	for i, sum := range sums {
		j.Source.Blocks = append(j.Source.Blocks, Block{uint32(i), sum})
	}
	if len(tail) > 0 {
		firstSpare := uint32(h.FileBlocks() + 1)
		if err := j.write(firstSpare, 0, tail); err != nil {
			return nil, err
		}
		j.Source.Blocks = append(j.Source.Blocks, Block{firstSpare, Checksum(0, tail)})
	}
	if h.sealed() {
		if err := j.saveEnd(); err != nil {
			return nil, err
		}
	}
	if _, err := file.WriteAt(h.encode(), 0); err != nil {
		return nil, err
	}
	if err := j.Commit(); err != nil {
		return nil, err
	}
	if err := disk.PublishJournal(); err != nil {
		return nil, err
	}
	return j, j.seal()
}

func (j *Journal) eachWithBuffer(n, threads int, f func(i int, buffer []byte) error) error {
	workers := 0
	return par.EachWith(n, threads, func() func(int) error {
		if workers == len(j.buffers) {
			j.buffers = append(j.buffers, make([]byte, j.BlockSize))
		}
		buffer := j.buffers[workers]
		workers++
		return func(i int) error { return f(i, buffer) }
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
	j.slot = j.State.encode(j.slot, j.Version, j.sequence)
	if int64(len(j.slot)) > j.slotSize() {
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

// finalSize is the size of the file with the records of Output.
func (j *Journal) finalSize() int64 { return j.Start + j.Output.Size }

// Finish cuts the file to the result, which must be at home and committed,
// replaces the bytes before Start if prefix is not nil, and removes the journal.
func (j *Journal) Finish(prefix []byte) error {
	if prefix != nil {
		if _, err := j.data.WriteAt(prefix, 0); err != nil {
			return err
		}
	}
	if j.sealed() {
		if err := j.unseal(); err != nil {
			return err
		}
	}
	if size := j.finalSize(); size != j.FileSize {
		if err := j.data.Truncate(size); err != nil {
			return err
		}
	}
	if err := j.data.Sync(); err != nil {
		return err
	}
	return j.disk.RemoveJournal()
}
