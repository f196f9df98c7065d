package cluster

import (
	"bytes"

	"gsort/internal/base/diag"
	"gsort/layout"
)

// A run's index has some of its records, evenly spaced and starting with the first, so that one read is enough
// to search the run for all splitters. An entry is the record's span, as two numbers, and then the record unless it is long.

const (
	// An index has up to mostEntriesPerShard for each task of the merge, and at least half as many.
	// A task reads the stretch between two entries at each end of its range.
	mostEntriesPerShard = 16
	// The distance between entries stays within these limits. The upper one bounds the memory for reading a stretch.
	leastStep, mostStep = 256, 1 << 20
	// A record beyond longestIndexed is not copied into the index, which might otherwise grow as large as the run.
	longestIndexed = 4 << 10
)

// A span is a range of bytes in a run.
type span struct{ From, To int64 }

const spanSize = 2 * numberSize

func (s span) appendTo(data []byte) []byte { return appendNumber(appendNumber(data, s.From), s.To) }

func spanAt(data []byte) span { return span{numberAt(data, 0), numberAt(data, 1)} }

// An entry is a record of a run, with its terminator. A long record is nil.
type entry struct {
	span
	record []byte
}

// An indexer makes the index of one run after another. It cannot know a run's size, so it starts
// with the least step, and doubles the step whenever it has too many entries.
type indexer struct {
	format      layout.Format
	mostEntries int

	entries []entry
	// Each record that has a byte at a multiple of step gets an entry. next is the first such byte that is still to come.
	next, step int64
}

func newIndexer(format layout.Format, shards int) indexer {
	return indexer{format: format, mostEntries: shards * mostEntriesPerShard, step: leastStep}
}

// add takes whole records that start at an offset in the run.
func (x *indexer) add(data []byte, offset int64) {
	for start := 0; x.next < offset+int64(len(data)); {
		start += x.format.Whole(data[start : x.next-offset])
		end := start + x.format.First(data[start:])
		e := entry{span: span{offset + int64(start), offset + int64(end)}}
		if end-start <= longestIndexed {
			e.record = bytes.Clone(data[start:end])
		}
		x.entries = append(x.entries, e)
		if len(x.entries) > x.mostEntries && x.step < mostStep {
			x.thin()
		}
		x.next = ((e.To-1)/x.step + 1) * x.step
		start = end
	}
}

// thin doubles the step, and drops the entries that have become too close to the one before them.
func (x *indexer) thin() {
	x.step *= 2
	kept := x.entries[:1]
	for _, e := range x.entries[1:] {
		if (e.To-1)/x.step > (kept[len(kept)-1].To-1)/x.step {
			kept = append(kept, e)
		}
	}
	x.entries = kept
}

// finish returns the index of the run, and gets ready for the next run.
func (x *indexer) finish() (index []byte) {
	for _, e := range x.entries {
		index = append(e.appendTo(index), e.record...)
	}
	*x = indexer{format: x.format, mostEntries: x.mostEntries, step: leastStep}
	return index
}

// readIndex returns the entries of the run's index, of which there is at least one.
func (r openRun) readIndex() (entries []entry, err error) {
	index, err := readExactly(r.file, r.Offset+r.Size, r.IndexSize)
	if err != nil {
		return nil, err
	}
	for len(index) >= spanSize {
		e := entry{span: spanAt(index)}
		index = index[spanSize:]
		if size := e.To - e.From; size <= longestIndexed {
			if size <= 0 || size > int64(len(index)) {
				return nil, diag.About(r.file.Name(), errDamaged)
			}
			e.record, index = index[:size], index[size:]
		}
		entries = append(entries, e)
	}
	if len(index) > 0 || len(entries) == 0 || entries[0].From != 0 {
		return nil, diag.About(r.file.Name(), errDamaged)
	}
	return entries, nil
}

// load returns the record of an entry without its terminator. It reads a long record from the run.
func (r openRun) load(e entry) (record []byte, err error) {
	if record = e.record; record == nil {
		if record, err = r.read(e.span); err != nil {
			return nil, err
		}
	}
	return r.format.Trim(record), nil
}
