package jumpsort

import (
	"bytes"
	"io"
	"slices"

	"gsort/internal/base/par"
	"gsort/internal/base/sys"
	"gsort/internal/engine/journal"
	"gsort/internal/engine/merge"
	"gsort/layout"
)

// formRuns sorts chunks off the end of the unsorted extent, which is the first of Runs.
// Each becomes a run where it is in the stream, in other blocks.
func (s *sorter) formRuns() error {
	source := s.Reader(journal.Extent{End: s.Source.Size})
	unsorted := journal.Extent{Next: s.Runs[0].Next + s.job.Ordered, End: s.Runs[0].End}
	nextChunk, err := s.chunksFromEnd(source, unsorted)
	if err != nil {
		return err
	}
	newSorter := s.job.Sorters()
	expected := unsorted.End // from where on the chunks have been announced
	var following []byte     // the first record of the last run that was formed
	err = par.Pipeline(s.job.Threads, func() par.Worker {
		var sorter merge.Sorter
		var extent journal.Extent
		var chunk, sorted []byte
		var moved bool
		var later journal.Writes
		return par.Worker{
			Take: func() (_ bool, err error) {
				if extent, err = nextChunk(); extent.Next < extent.End && sorter == nil {
					sorter = newSorter()
				}
				// Each thread is about to need a chunk of those that come before.
				ahead := int64(s.job.Threads) * s.ChunkSize
				s.Expect(journal.Extent{Next: max(extent.Next-ahead, unsorted.Next), End: min(expected, extent.Next)})
				expected = extent.Next - ahead
				return extent.Next < extent.End, err
			},
			Work: func() error {
				chunk = sys.Resized(chunk, int(extent.End-extent.Next))
				if _, err := source.ReadAt(chunk, extent.Next); err != nil {
					return err
				}
				sorted = sorter.Sort(chunk)
				moved = !bytes.Equal(sorted, chunk)
				return nil
			},
			Put: func() error {
				if moved {
					if err := s.Rewrite(extent.Next, sorted, &later); err != nil {
						return err
					}
				}
				s.addRun(extent.Next, sorted, following)
				following = append(following[:0], sorted[:s.job.Format.First(sorted)]...)
				s.observe(Step{Phase: journal.FormRuns, Done: s.Source.Size - extent.Next, Total: s.Source.Size, Chunk: chunk})
				return nil
			},
			Finish: later.Do,
		}
	})
	if err != nil {
		return err
	}
	if s.Runs[0].Next == s.Runs[0].End { // or else it is what was in order from the start
		s.Runs = s.Runs[1:]
	}
	s.Phase = journal.Merge
	return s.Commit()
}

// addRun notes a new run at the end of the unsorted extent. If the following run simply continues it, the two are one.
func (s *sorter) addRun(start int64, sorted, following []byte) {
	format, end := s.job.Format, start+int64(len(sorted))
	s.Runs[0].End = start
	if following != nil && s.Runs[1].Next == end {
		c := s.job.Order.Compare(format.Trim(format.Last(sorted)), format.Trim(following))
		if c < 0 || c == 0 && !s.job.Order.Unique() {
			s.Runs[1].Next = start
			return
		}
	}
	s.Runs = slices.Insert(s.Runs, 1, journal.Extent{Next: start, End: end})
}

// chunksFromEnd returns what cuts an extent into the records that fit a chunk, or one that does not, last first.
// After those it gives an empty extent.
func (s *sorter) chunksFromEnd(source io.ReaderAt, rest journal.Extent) (func() (journal.Extent, error), error) {
	startBefore := func(rest journal.Extent) (int64, error) { return s.lastChunkStart(source, rest) }
	if !s.job.Format.SplitsAnywhere() {
		starts, err := s.chunkStarts(source, rest)
		if err != nil {
			return nil, err
		}
		startBefore = func(rest journal.Extent) (int64, error) { //nolint:unparam // the other way can fail
			i, _ := slices.BinarySearch(starts, rest.End)
			return starts[i-1], nil
		}
	}
	return func() (chunk journal.Extent, err error) {
		if rest.Next == rest.End {
			return rest, nil
		}
		chunk.End = rest.End
		chunk.Next, err = startBefore(rest)
		rest.End = chunk.Next
		return chunk, err
	}, nil
}

// chunkStarts reads an extent from its start, which is the only way to tell quoted records apart.
func (s *sorter) chunkStarts(source io.ReaderAt, extent journal.Extent) (starts []int64, err error) {
	var buffer []byte
	for at, size := extent.Next, s.ChunkSize; at < extent.End; {
		buffer = sys.Resized(buffer, int(min(size, extent.End-at)))
		if _, err := source.ReadAt(buffer, at); err != nil {
			return nil, err
		}
		switch cut := s.job.Format.Cut(buffer, int(s.ChunkSize)); {
		case cut > 0:
			starts = append(starts, at)
			at += int64(cut)
			size = s.ChunkSize
		case int64(len(buffer)) < size:
			return nil, layout.ErrPartialRecord
		default:
			size *= 2
		}
	}
	return starts, nil
}

// scanBytes is how much is read at a time in search of a terminator.
const scanBytes = 8 << 10

// lastChunkStart finds the start of an extent's last chunk by reading near it.
func (s *sorter) lastChunkStart(source io.ReaderAt, extent journal.Extent) (int64, error) {
	format, earliest := s.job.Format, extent.End-s.ChunkSize
	if earliest <= extent.Next {
		return extent.Next, nil
	}
	if size := int64(format.Size); size > 0 {
		return max(extent.End-max(s.ChunkSize/size, 1)*size, extent.Next), nil
	}
	buffer := make([]byte, scanBytes)
	for at, last := earliest-1, extent.End-1; at < last; at += scanBytes {
		part := buffer[:min(scanBytes, last-at)]
		if _, err := source.ReadAt(part, at); err != nil {
			return 0, err
		}
		if n := format.First(part); n > 0 {
			return at + int64(n), nil
		}
	}
	for end := earliest; end > extent.Next; end -= scanBytes { // the last record is longer than a chunk
		at := max(end-scanBytes, extent.Next)
		if _, err := source.ReadAt(buffer[:end-at], at); err != nil {
			return 0, err
		}
		if n := format.Whole(buffer[:end-at]); n > 0 {
			return at + int64(n), nil
		}
	}
	return extent.Next, nil
}
