// Package jumpsort is Jumpsort for files. The file and the journal's spare space
// are cut into blocks, and a run is a stream of bytes over any of them. Chunks
// are sorted into runs, runs are merged many at a time, always into free
// blocks, and a last pass puts each block in its place. As no live byte is ever
// overwritten, a crash loses nothing; recovery is [Finish] from the last commit.
package jumpsort

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"gsort/internal/journal"
	"gsort/internal/par"
	"gsort/layout"
	"gsort/order"
	"gsort/runs"
)

// A Job is how to sort. It may differ between attempts in all but format and order.
type Job struct {
	Format layout.Format
	Order  *order.Order
	// Sorters is called once for each pass, and its result once for each thread.
	Sorters func() func() runs.Sorter
	Threads int
	// SliceBytes is as for a runs.Merger.
	SliceBytes int
	// Revision stands for the collation. Runs made under another are sorted afresh.
	Revision uint64
	// WindowBytes is the memory for all the windows of a merge.
	WindowBytes int
	// Prefix, if set, returns the new bytes before the records, given their final size.
	Prefix func(size int64) []byte
	// Observe, if set, is told of each step.
	Observe func(Step)
}

// A Step is progress within a pass over the file.
type Step struct {
	Phase       journal.Phase
	Done, Total int64
	// Chunk is the records that the step made a first run of, if it did.
	Chunk []byte
}

type sorter struct {
	*journal.Journal
	job Job
}

// Finish takes a sort from the journal's state to its end, and removes the journal.
func Finish(j *journal.Journal, job Job) error {
	s := sorter{j, job}
	err := s.carry()
	for err == nil && s.Phase != journal.Place {
		switch {
		case s.Revision != job.Revision:
			err = s.startOver()
		case s.Phase == journal.FormRuns:
			err = s.formRuns()
		default:
			err = s.mergePass()
		}
	}
	if err != nil {
		return err
	}
	if err := s.place(); err != nil {
		return err
	}
	if job.Prefix != nil {
		return s.Finish(job.Prefix(s.Output.Size))
	}
	return s.Finish(nil)
}

func (s sorter) observe(chunk []byte) {
	if s.job.Observe != nil {
		left := int64(0)
		for _, extent := range s.Runs {
			left += extent.End - extent.Next
		}
		s.job.Observe(Step{s.Phase, s.Source.Size - left, s.Source.Size, chunk})
	}
}

func (s sorter) formRuns() error {
	source, at := s.Reader(s.Runs[0]), int64(0)
	newSorter := s.job.Sorters()
	err := par.Pipeline(s.job.Threads, func() par.Worker {
		var sorter runs.Sorter
		var chunk, sorted []byte
		return par.Worker{
			Take: func() (_ bool, err error) {
				if chunk, err = s.readChunk(chunk, source, at); len(chunk) > 0 && sorter == nil {
					sorter = newSorter()
				}
				at += int64(len(chunk))
				return len(chunk) > 0, err
			},
			Work: func() error {
				sorted = sorter.Sort(chunk)
				return nil
			},
			Put: func() error {
				defer s.observe(chunk)
				if bytes.Equal(sorted, chunk) {
					s.Ends = append(s.Ends, s.Output.Size+int64(len(chunk)))
					return s.copyFrom(0, int64(len(chunk)))
				}
				if err := s.Append(sorted); err != nil {
					return err
				}
				s.Ends, s.Runs[0].Next = append(s.Ends, s.Output.Size), s.Runs[0].Next+int64(len(chunk))
				return nil
			},
		}
	})
	if err != nil {
		return err
	}
	return s.endPass()
}

// readChunk reads the records that fit a chunk, or one that does not.
func (s sorter) readChunk(buffer []byte, source *io.SectionReader, at int64) ([]byte, error) {
	for size := s.ChunkSize; ; size *= 2 {
		n := int(min(size, source.Size()-at))
		if buffer = slices.Grow(buffer[:0], n)[:n]; n == 0 {
			return buffer, nil
		}
		if _, err := source.ReadAt(buffer, at); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		if cut := s.job.Format.Cut(buffer, int(s.ChunkSize)); cut > 0 {
			return buffer[:cut], nil
		}
		if int64(n) < size {
			return nil, layout.ErrPartialRecord
		}
	}
}

// mergePass merges the runs of Source, FanIn at a time, into those of Output.
func (s sorter) mergePass() error {
	for len(s.Runs) > 0 {
		group := s.Runs[:min(len(s.Runs), int(s.FanIn))]
		windows := make([]*layout.Window, len(group))
		for i, extent := range group {
			windows[i] = layout.NewWindow(s.Reader(extent), s.job.Format, int(min(int64(min(s.job.WindowBytes/len(group), 2*s.job.SliceBytes)), extent.End-extent.Next)))
		}
		merger := runs.Merger{Format: s.job.Format, Order: s.job.Order, NewSorter: s.job.Sorters(), Threads: s.job.Threads,
			SliceBytes: int(min(int64(s.job.SliceBytes), s.Slack(s.FanIn)*s.BlockSize))}
		if err := merger.Merge(windows, s.appendSlice); err != nil {
			return err
		}
		s.Runs, s.Ends = s.Runs[len(group):], append(s.Ends, s.Output.Size)
	}
	return s.endPass()
}

func (s sorter) appendSlice(slice runs.Slice) error {
	defer s.observe(nil)
	first, sum := slices.IndexFunc(slice.Taken, func(n int) bool { return n > 0 }), 0
	for _, n := range slice.Taken {
		sum += n
	}
	// A slice that cannot fit the free blocks is the first run's long record; the others hold its duplicates.
	verbatim := sum == slice.Taken[first] || int64(len(slice.Data)) > s.Slack(s.FanIn)*s.BlockSize
	if !verbatim {
		if err := s.Append(slice.Data); err != nil {
			return err
		}
	}
	for i, n := range slice.Taken {
		if i != first || !verbatim {
			s.Runs[i].Next += int64(n)
		}
	}
	if verbatim {
		return s.copyFrom(first, int64(len(slice.Data)))
	}
	return nil
}

// endPass makes Output the next pass's Source, unless it is one run.
func (s sorter) endPass() error {
	next := journal.State{Phase: journal.Place, Revision: s.Revision, Output: s.Output}
	if len(s.Ends) > 1 {
		next = journal.State{Phase: journal.Merge, Revision: s.Revision, Source: s.Output}
		start := int64(0)
		for _, end := range s.Ends {
			next.Runs, start = append(next.Runs, journal.Extent{Next: start, End: end}), end
		}
	}
	s.State = next
	return s.Commit()
}

// startOver joins all records into one unsorted stream. Ties keep their order.
func (s sorter) startOver() error {
	s.Revision = 0 // no collation's, in case the old one returns before this ends
	for i, extent := range s.Runs {
		if err := s.copyFrom(i, extent.End-extent.Next); err != nil {
			return err
		}
	}
	s.State = journal.State{Phase: journal.FormRuns, Revision: s.job.Revision, Source: s.Output, Runs: []journal.Extent{{End: s.Output.Size}}}
	return s.Commit()
}

// copyFrom appends the next bytes of a run to Output as they are.
func (s sorter) copyFrom(run int, size int64) error {
	s.CarryRun, s.Carry = int64(run), size
	return s.carry()
}

// carry goes a block at a time, so a record may be longer than the spare space.
// A block that lines up on both sides is relinked, not moved.
func (s sorter) carry() error {
	var buffer []byte
	for s.Carry > 0 {
		run := &s.Runs[s.CarryRun]
		size := min(s.Carry, s.BlockSize-s.Output.Size%s.BlockSize)
		if size == s.BlockSize && run.Next%s.BlockSize == 0 {
			s.Output.Blocks, s.Output.Size = append(s.Output.Blocks, s.Source.Blocks[run.Next/size]), s.Output.Size+size
		} else {
			buffer = slices.Grow(buffer[:0], int(size))[:size]
			if _, err := io.ReadFull(s.Reader(*run), buffer); err != nil {
				return err
			}
			if err := s.Append(buffer); err != nil {
				return err
			}
		}
		run.Next, s.Carry = run.Next+size, s.Carry-size
	}
	return nil
}
