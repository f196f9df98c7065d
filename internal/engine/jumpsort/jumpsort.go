// Package jumpsort is Jumpsort for files. The file and the journal's spare space
// are cut into blocks, and a run is a stream of bytes over any of them.
//
//	AAAAAAb  →  bAAAAAA     runs are formed from the end, so the free blocks reach the start
//	MMbACAC  →  MMMbACA     the merge writes straight home, and what is in its way jumps ahead
//
// As no live byte is ever overwritten, a crash loses nothing; recovery is [Finish] from the last commit.
package jumpsort

import (
	"io"
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/engine/journal"
	"gsort/internal/engine/merge"
	"gsort/internal/files/splice"
	"gsort/layout"
	"gsort/order"
)

// A Job is how to sort. It may differ between attempts in all but format and order.
type Job struct {
	Format layout.Format
	Order  *order.Order
	// Sorters is called once for each pass, and its result once for each thread.
	Sorters func() func() merge.Sorter
	Threads int
	// SliceBytes is the most that one slice of a merge takes from the runs.
	SliceBytes int
	// Revision stands for the collation. Runs made under another are sorted afresh.
	Revision uint64
	// WindowBytes is the memory for all the windows of a merge.
	WindowBytes int
	// Ordered is the length of the records at the start that are known to be in order. It is only for the first attempt.
	Ordered int64
	// Prefix, if set, returns the new bytes before the records, given their final size.
	Prefix func(size int64) []byte
	// Prefetch, if set, is told of ranges of the file that will be read soon.
	Prefetch func(offset, size int64)
	// Observe, if set, is told of each step.
	Observe func(Step)
}

// A Step is progress within a pass over the file.
type Step struct {
	Phase       journal.Phase
	Done, Total int64
	// Chunk is the records that the step made a first run of, if it did.
	Chunk []byte
	// Merged is the records that the step added to the result, if it did.
	Merged []byte
}

type sorter struct {
	*journal.Journal
	job Job
	// jumper is set during the last merge.
	jumper *jumper
}

// Finish takes a sort from the journal's state to its end, and removes the journal.
func Finish(j *journal.Journal, job Job) (splice.Outcome, error) {
	j.Threads = job.Threads
	j.Prefetch = job.Prefetch
	s := &sorter{Journal: j, job: job}
	if err := par.Guard(s.sort); err != nil {
		return splice.Outcome{}, j.Blame(err)
	}
	var prefix []byte
	if job.Prefix != nil {
		prefix = job.Prefix(s.Output.Size)
	}
	outcome, err := j.Finish(prefix)
	return outcome, j.Blame(err)
}

// sort takes the state to the last one, in which the result is at home.
func (s *sorter) sort() error {
	for s.Phase != journal.Place {
		var err error
		switch {
		// Runs are in Output while a sort starts over, and in format 1 while they are formed.
		case s.Revision != s.job.Revision || s.Phase == journal.FormRuns && s.Output.Size+s.Carry > 0:
			err = s.startOver()
		case s.Phase == journal.FormRuns:
			err = s.formRuns()
		default:
			err = s.mergePass()
		}
		if err != nil {
			return err
		}
	}
	return s.place()
}

func (s *sorter) observe(step Step) {
	if s.job.Observe != nil {
		s.job.Observe(step)
	}
}

// startOver joins all records into one unsorted stream. Ties keep their order.
func (s *sorter) startOver() error {
	s.Revision = 0 // which no collation has, in case the old one returns before this ends
	if err := s.carry(); err != nil {
		return err
	}
	for i, extent := range s.Runs {
		if err := s.copyFrom(i, extent.End-extent.Next); err != nil {
			return err
		}
	}
	s.State = journal.State{Phase: journal.FormRuns, Revision: s.job.Revision, Source: s.Output, Runs: []journal.Extent{{End: s.Output.Size}}}
	return s.Commit()
}

// copyFrom appends the next bytes of a run to Output as they are.
func (s *sorter) copyFrom(run int, size int64) error {
	s.CarryRun = int64(run)
	s.Carry = size
	return s.carry()
}

// carry goes a block at a time, so a record may be longer than the spare space.
func (s *sorter) carry() error {
	var buffer []byte
	for s.Carry > 0 {
		run := &s.Runs[s.CarryRun]
		size := min(s.Carry, s.BlockSize-s.Output.Size%s.BlockSize)
		if block, ok := s.relinkable(*run, size); ok {
			s.Output.Blocks = append(s.Output.Blocks, block)
			s.Output.Size += size
		} else {
			buffer = slices.Grow(buffer[:0], int(size))[:size]
			if _, err := io.ReadFull(s.Reader(*run), buffer); err != nil {
				return err
			}
			if err := s.append(buffer, nil); err != nil {
				return err
			}
			s.travelled(*run, size)
		}
		run.Next += size
		s.Carry -= size
	}
	return nil
}

// relinkable returns the block that holds just the next bytes of a run, if that can be Output's next without a write.
// In the last merge it must be at home already.
func (s *sorter) relinkable(run journal.Extent, size int64) (journal.Block, bool) {
	block := s.Source.Blocks[run.Next/s.BlockSize]
	linesUp := size == s.BlockSize && run.Next%s.BlockSize == 0
	return block, linesUp && (s.jumper == nil || int(block.Number) == len(s.Output.Blocks))
}

// append adds data to Output, in the last merge at home.
func (s *sorter) append(data []byte, later *journal.Writes) error {
	if s.jumper != nil {
		if err := s.clearHomes(s.Blocks(s.Output.Size + int64(len(data)))); err != nil {
			return err
		}
	}
	return s.Append(data, later)
}

// travelled notes that the next bytes of a run have gone to the end of Output.
func (s *sorter) travelled(run journal.Extent, size int64) {
	s.Travelled(s.Source.Blocks[run.Next/s.BlockSize].Number, s.Output.Blocks[len(s.Output.Blocks)-1].Number, size)
}
