package jumpsort

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"gsort/internal/base/par"
	"gsort/internal/engine/journal"
	"gsort/layout"
)

// Limits are the sizes that memory allows. [Fit] reconciles them with the spare space.
type Limits struct{ Spare, ChunkSize, FanIn int64 }

// A SpareError reports that the spare space is too small.
type SpareError struct{ Needed int64 }

func (e SpareError) Error() string {
	return fmt.Sprintf("too little spare space: the journal needs at least %dK", e.Needed>>10)
}

// Fit fills in the block size, the spare blocks, the chunk size and the fan-in of a header.
func Fit(h journal.Header, w Limits) (journal.Header, error) {
	if fitted, ok := fit(h, w); ok {
		return fitted, nil
	}
	for w.Spare = 16 << 10; w.Spare < 1<<50; w.Spare *= 2 {
		if _, ok := fit(h, w); ok {
			return h, SpareError{w.Spare}
		}
	}
	return h, errors.New("internal error: no size of blocks fits the file")
}

func fit(h journal.Header, w Limits) (journal.Header, bool) {
	const smallest, largest, fewBlocks = 512, 4 << 20, 16
	// More than a copy of the file and some room to merge is of no use.
	spare := min(w.Spare, 2*h.Size+1<<20)
	chunk := max(1, min(w.ChunkSize, spare/2))
	// Blocks are as large as they can be while one pass merges all runs with half of the spare space free.
	runs := min(h.Size/chunk+2, w.FanIn)
	size := int64(1) << (bits.Len64(uint64(min(max(spare/max(4*runs+fewBlocks, 64), smallest), largest))) - 1)
	for ; size <= min(spare/fewBlocks, 1<<30); size *= 2 {
		// The file's partial last block must have room for a terminator that the last record lacks.
		h.BlockSize = size
		for h.Size > (h.FileBlocks()+1)*h.BlockSize {
			h.BlockSize++
		}
		h.ChunkSize = max(chunk, h.BlockSize)
		if h.Overhead() > spare/3+journal.Page {
			continue
		}
		h.SpareBlocks = (spare - h.Overhead()) / h.BlockSize
		h.FanIn = max(2, min(w.FanIn, (h.SpareBlocks-4)/4))
		h.ChunkSize = min(h.ChunkSize, h.Slack(1)*h.BlockSize)
		if h.Valid() && h.JournalSize() <= spare {
			return h, true
		}
	}
	return h, false
}

// A Survey says what to check before the file is touched.
type Survey struct {
	// Longest is the longest record that memory allows.
	Longest int64
	// Ending is the terminator that the last record lacks, if it does. The header's Size includes it.
	Ending []byte
	// Inspect, if set, sees every block, in any order and concurrently, and may veto the sort.
	Inspect func(block []byte) error
}

// surveyAhead is how far ahead of the first reading of a file its blocks are announced. It keeps a fast disk busy.
const surveyAhead = 64 << 20

// Begin reads the whole file once, for the checksums by which recovery will
// know it, and creates the journal. It does not write to the file.
func Begin(disk journal.Disk, h journal.Header, job Job, survey Survey) (*journal.Journal, error) {
	count := int(h.FileBlocks())
	sums, hasEnd := make([]uint32, count+1), make([]bool, count+1)
	var tail []byte
	err := par.EachWith(count+1, job.Threads, func() func(int) error {
		buffer := make([]byte, h.BlockSize)
		return func(i int) error {
			at := h.Start + int64(i)*h.BlockSize
			if job.Prefetch != nil {
				job.Prefetch(at+surveyAhead, h.BlockSize)
			}
			block := buffer[:min(h.BlockSize, h.FileSize-at)]
			if _, err := disk.Data().ReadAt(block, at); err != nil && (len(block) > 0 || !errors.Is(err, io.EOF)) {
				return err
			}
			sums[i] = journal.Checksum(0, block)
			hasEnd[i] = !job.Format.Terminated || bytes.IndexByte(block, job.Format.Terminator) >= 0
			if i == count {
				tail = bytes.Clone(block)
			}
			if survey.Inspect == nil {
				return nil
			}
			return survey.Inspect(block)
		}
	})
	if err != nil {
		return nil, err
	}
	longest := max(longestGap(hasEnd)*h.BlockSize, int64(job.Format.Size), 1)
	if longest > survey.Longest {
		return nil, layout.ErrRecordTooLong
	}
	h.FanIn = max(2, min(h.FanIn, survey.Longest/longest)) // each window may have to hold one
	return journal.Create(disk, h, job.Revision, sums[:count], append(tail, survey.Ending...))
}

// longestGap returns the most blocks in a row in which no record ends.
func longestGap(hasEnd []bool) (longest int64) {
	gap := int64(0)
	for _, ends := range hasEnd[:len(hasEnd)-1] {
		gap++
		if ends {
			gap = 0
		}
		longest = max(longest, gap)
	}
	return longest
}
