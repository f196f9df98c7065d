package jumpsort

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/engine/journal"
	"gsort/internal/leaf"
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

// No more than one part in overheadShare of the spare space goes to anything but blocks.
const overheadShare = 3

// RoomForJob returns how much more spare space a header needs if its job is long, as with a list of values.
func RoomForJob(h journal.Header) int64 {
	const shortJob = 64 << 10
	return overheadShare * int64(max(len(h.Job)-shortJob, 0))
}

func fit(h journal.Header, w Limits) (journal.Header, bool) {
	const smallest, largest, fewBlocks = 512, 4 << 20, 16
	// More than a copy of the file and some room to merge is of no use.
	spare := min(w.Spare, 2*h.Size+1<<20+RoomForJob(h))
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
		if h.Overhead() > spare/overheadShare+journal.Page {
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
	// FanIn, if set, is told the lengths of the long records, and returns the most runs that one merge has memory for.
	FanIn func(long []int) int
}

// surveyAhead is how far ahead of the first reading of a file its blocks are announced. It keeps a fast disk busy.
const surveyAhead = 64 << 20

// Begin reads the whole file once, for the checksums by which recovery will
// know it, and creates the journal. It does not write to the file.
func Begin(disk journal.Disk, h journal.Header, job Job, survey Survey) (*journal.Journal, error) {
	count := int(h.FileBlocks())
	sums, lines := make([]uint32, count+1), make([]blockLines, count+1)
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
			if job.Format.Terminated {
				lines[i] = linesOf(block, job.Format.Terminator)
			}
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
	long := longLines(lines)
	if size := int64(job.Format.Size); size > leaf.LongRecord {
		long = slices.Repeat([]int{job.Format.Size}, int(min(h.Size/size, h.FanIn)))
	}
	if len(long) > 0 && int64(slices.Max(long)) > survey.Longest {
		return nil, layout.ErrRecordTooLong
	}
	if len(long) > 0 && survey.FanIn != nil {
		h.FanIn = min(h.FanIn, int64(survey.FanIn(long)))
	}
	return journal.Create(disk, h, job.Revision, sums[:count], append(tail, survey.Ending...))
}

// blockLines is what a block shows of the lengths of lines.
type blockLines struct {
	// first is the bytes up to the end of the first line, or 0 if no line ends in the block. rest is the bytes after the last whole line.
	first, rest int
	// longest is for the lines in between, as leaf.Longest gives it.
	longest int
}

func linesOf(block []byte, terminator byte) blockLines {
	lines := layout.Lines(terminator)
	first, whole := lines.First(block), lines.Whole(block)
	return blockLines{first: first, rest: len(block) - whole, longest: leaf.Longest(lines, block[first:whole])}
}

// longLines returns the length of the longest line that ends in each block, where that is a long one.
func longLines(blocks []blockLines) (long []int) {
	open := 0 // the bytes so far of the line that has not ended
	for i, block := range blocks {
		longest := 0
		if block.first > 0 {
			longest = max(open+block.first, block.longest)
			open = 0
		}
		open += block.rest
		if i == len(blocks)-1 {
			longest = max(longest, open)
		}
		if longest > leaf.LongRecord {
			long = append(long, longest)
		}
	}
	return long
}
