package jumpsort

import (
	"bytes"
	"io"
	"slices"

	"gsort/internal/engine/journal"
	"gsort/internal/engine/merge"
	"gsort/internal/files/guard"
	"gsort/layout"
)

// mergePass merges the runs of Source, FanIn at a time, into those of Output.
func (s *sorter) mergePass() (err error) {
	// An earlier gsort may have begun the last merge elsewhere than at home. It then ends by placing.
	if len(s.Ends) == 0 && int64(len(s.Runs)) <= s.FanIn && s.Misplaced() == 0 {
		if s.jumper, err = s.newJumper(); err != nil {
			return err
		}
	}
	if err := s.carry(); err != nil {
		return err
	}
	for len(s.Runs) > 0 {
		group := s.Runs[:min(len(s.Runs), int(s.FanIn))]
		if err := s.mergeGroup(group); err != nil {
			return err
		}
		s.Runs = s.Runs[len(group):]
		s.Ends = append(s.Ends, s.Output.Size)
	}
	return s.endPass()
}

func (s *sorter) mergeGroup(group []journal.Extent) error {
	windows := make([]*layout.Window, len(group))
	share := int64(min(s.job.WindowBytes/len(group), 2*s.job.SliceBytes))
	for i, extent := range group {
		windows[i] = layout.NewWindow(s.announcedReader(extent, share), s.job.Format, int(min(share, extent.End-extent.Next)))
	}
	merger := merge.Merger{Format: s.job.Format, Order: s.job.Order, NewSorter: s.job.Sorters(), Threads: s.job.Threads,
		SliceBytes: int(min(int64(s.job.SliceBytes), s.largestAppend()))}
	return merger.Merge(windows, func() merge.Steps {
		later := new(journal.Writes)
		emit := func(slice merge.Slice) error {
			err := s.appendSlice(slice, later)
			step := Step{Phase: journal.Merge, Done: s.Source.Size - s.left(), Total: s.Source.Size}
			if s.jumper != nil {
				step.Merged = slice.Data
			}
			s.observe(step)
			return err
		}
		return merge.Steps{Emit: emit, Finish: later.Do}
	})
}

// leastAhead is the least that is announced of a run at a time, as a disk is slow at small pieces.
const leastAhead = 1 << 20

// An announcedReader reads a run, and tells the journal of each stretch well before it reads that.
type announcedReader struct {
	io.Reader
	journal *journal.Journal
	// The next read is at offset, and all before announced.Next has been announced.
	offset, step int64
	announced    journal.Extent
}

// announcedReader returns a reader of an extent that is read about step bytes at a time.
func (s *sorter) announcedReader(extent journal.Extent, step int64) io.Reader {
	return &announcedReader{Reader: s.Reader(extent), journal: s.Journal, offset: extent.Next, step: max(step, leastAhead), announced: extent}
}

func (r *announcedReader) Read(p []byte) (int, error) {
	r.offset += int64(len(p))
	if from := r.announced.Next; from < r.offset+r.step {
		r.announced.Next = min(r.offset+2*r.step, r.announced.End)
		r.journal.Expect(journal.Extent{Next: from, End: r.announced.Next})
	}
	return r.Reader.Read(p)
}

// largestAppend is what is sure to fit the free blocks after a commit.
func (s *sorter) largestAppend() int64 { return s.Slack(s.FanIn) * s.BlockSize }

// left returns the bytes that are still to be merged in this pass.
func (s *sorter) left() (size int64) {
	for _, extent := range s.Runs {
		size += extent.End - extent.Next
	}
	return size
}

func (s *sorter) appendSlice(slice merge.Slice, later *journal.Writes) (err error) {
	source := slices.IndexFunc(slice.Taken, func(n int) bool { return n > 0 })
	size, isOfOneRun := int64(len(slice.Data)), slice.Size() == slice.Taken[source]
	// A slice that cannot fit the free blocks is one run's long record; the others hold its duplicates.
	// One from a single run is worth going through by blocks if those can be relinked.
	verbatim := size > s.largestAppend() || isOfOneRun && s.linesUp(s.Runs[source])
	switch {
	case !verbatim:
		err = s.append(slice.Data, later)
	case !isOfOneRun:
		source, err = s.runOf(slice)
	}
	if err != nil {
		return err
	}
	for i, n := range slice.Taken {
		if n == 0 || verbatim && i == source {
			continue
		}
		if !verbatim {
			s.travelled(s.Runs[i], int64(n))
		}
		s.Runs[i].Next += int64(n)
	}
	if verbatim {
		return s.copyFrom(source, size)
	}
	return nil
}

// runOf returns the run whose next record is the one that the sorter has kept of a slice.
func (s *sorter) runOf(slice merge.Slice) (int, error) {
	buffer := make([]byte, s.BlockSize)
	for i, size := range slice.Taken {
		run, rest := s.Reader(s.Runs[i]), slice.Data
		for size == len(slice.Data) && len(rest) > 0 {
			part := buffer[:min(len(buffer), len(rest))]
			if _, err := io.ReadFull(run, part); err != nil {
				return 0, err
			}
			if !bytes.HasPrefix(rest, part) {
				break
			}
			rest = rest[len(part):]
		}
		if len(rest) == 0 {
			return i, nil
		}
	}
	return 0, guard.ErrChanged
}

// linesUp tells whether the blocks that come next in a run are likely to be relinkable.
func (s *sorter) linesUp(run journal.Extent) bool {
	if s.jumper == nil {
		return run.Next%s.BlockSize == s.Output.Size%s.BlockSize
	}
	next := s.Blocks(run.Next)
	return run.Next == s.Output.Size && next < s.Blocks(run.End) && int64(s.Source.Blocks[next].Number) == next
}

// endPass makes Output the next pass's Source, unless it is one run.
func (s *sorter) endPass() error {
	next := journal.State{Phase: journal.Place, Revision: s.Revision, Output: s.Output}
	if len(s.Ends) > 1 {
		next = journal.State{Phase: journal.Merge, Revision: s.Revision, Source: s.Output}
		start := int64(0)
		for _, end := range s.Ends {
			next.Runs = append(next.Runs, journal.Extent{Next: start, End: end})
			start = end
		}
	}
	s.State = next
	return s.Commit()
}
