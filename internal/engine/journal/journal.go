package journal

import (
	"errors"
	"sync"

	"gsort/internal/base/par"
	"gsort/internal/base/sys"
	"gsort/internal/files/splice"
)

// A File is the data file or the journal file. All storage calls pass through
// it and through [Disk], which lets tests fail and reorder them.
type File = splice.Log

// A Disk holds the data file and the directory entry of its journal.
type Disk interface {
	Data() splice.File
	// Visited tells whether another process may have had the data file open since this one opened it.
	Visited() bool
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

	// Binary says that the records have a fixed size, so that zeros are valid ones. It must be set before Identify.
	Binary bool
	// Threads is how many may verify blocks.
	Threads int
	// Prefetch, if set, is told of ranges of the data file that will be read soon.
	Prefetch func(offset, size int64)

	disk        Disk
	data        sealedFile
	file        File
	sequence    uint64
	slot        []byte
	buffers     [][]byte // one for each thread
	taken       []bool   // by the committed state, or since
	free        int64
	highest     int // no block above is free
	distance    float64
	outstanding outstanding

	// The file must keep leastSize and the marks, and its blocks their contents, or another program has changed it.
	leastSize int64
	marks     []splice.Mark
	contents  []content

	// splice is set in the last state. finishing is set once it has taken over the checks of the file.
	splice    *splice.Splice
	finishing bool
	// lastBlock is read in the place of the file's own bytes, which a power cut may have erased.
	lastBlock splice.Mark

	// tables is held to change a block of a stream, or to look one up for a reader. reading is held while that reads.
	tables  sync.Mutex
	reading sync.RWMutex
}

func newJournal(disk Disk, file File, h Header) *Journal {
	j := &Journal{Header: h, disk: disk, file: file, leastSize: h.FileSize, marks: h.seals()}
	j.data = sealedFile{j}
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
	if err := j.saveEnds(); err != nil {
		return nil, err
	}
	if _, err := file.WriteAt(h.encode(), 0); err != nil {
		return nil, err
	}
	j.sequence = 1
	if err := j.writeSlot(); err != nil {
		return nil, err
	}
	if err := disk.PublishJournal(); err != nil {
		return nil, err
	}
	return j, j.seal()
}

// eachWithBuffer gives each call a buffer of so many blocks.
func (j *Journal) eachWithBuffer(n, threads int, blocks int64, f func(i int, buffer []byte) error) error {
	workers := 0
	return par.EachWith(n, threads, func() func(int) error {
		if workers == len(j.buffers) {
			j.buffers = append(j.buffers, nil)
		}
		j.buffers[workers] = sys.Resized(j.buffers[workers], int(blocks*j.BlockSize))
		buffer := j.buffers[workers]
		workers++
		return func(i int) error { return f(i, buffer) }
	})
}

// Commit makes the state durable, and frees the blocks that it no longer refers to.
func (j *Journal) Commit() error {
	if err := j.outstanding.wait(); err != nil {
		return err
	}
	if err := j.checkMarks(); err != nil {
		return err
	}
	if err := j.auditReleased(); err != nil {
		return err
	}
	j.sequence++
	return j.writeSlot()
}

func (j *Journal) writeSlot() error {
	if err := j.disk.Data().Sync(); err != nil {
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
