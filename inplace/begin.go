package inplace

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"gsort/extsort"
	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/engine/journal"
	"gsort/internal/engine/jumpsort"
	"gsort/internal/engine/plan"
	"gsort/internal/engine/sorters"
	"gsort/internal/files/guard"
	"gsort/internal/files/input"
	"gsort/internal/format/npy"
	"gsort/layout"
	"gsort/order"
	"gsort/report"
)

// By default the journal takes a sixteenth of the file and at least leastSpare, but no more than three quarters of the free space.
const spareShare, leastSpare = 16, 16 << 20

// sort begins a sort, or finishes the same one.
func (s *sorting) sort() error {
	if s.file.journal != nil {
		return s.resumeSame()
	}
	if err := s.readNPYHeader(s.content(0)); err != nil {
		return err
	}
	if err := s.takeOrder(); err != nil {
		return err
	}
	h, ending, err := s.geometry()
	if err != nil || h.Start >= h.FileSize {
		return err
	}
	ordered, err := s.preflight(h.Start, h.Size)
	if err != nil || ordered == h.Size && ending == nil {
		return err
	}
	return s.begin(h, ending, ordered)
}

func (s *sorting) content(from int64) *io.SectionReader {
	return io.NewSectionReader(s.file.Content(), from, max(s.file.Size()-from, 0))
}

// readNPYHeader notes the header that the content starts with, unless that is to be taken for lines.
func (s *sorting) readNPYHeader(content *io.SectionReader) (err error) {
	magic := make([]byte, len(npy.Magic))
	n, _ := content.ReadAt(magic, 0) // any trouble shows again
	if string(magic[:n]) == npy.Magic && !s.options.Format.Terminated {
		s.npy, err = npy.Read(content)
	}
	return err
}

// takeOrder takes the format and the order from the options, and what they lack from a .npy header.
func (s *sorting) takeOrder() (err error) {
	format, o := s.options.Format, s.options.Order
	if s.npy != nil {
		format = cmp.Or(format, layout.Fixed(s.npy.RecordSize))
		if format.Size != s.npy.RecordSize {
			return fmt.Errorf("it is a .npy file with records of %d bytes", s.npy.RecordSize)
		}
	}
	if s.npy != nil && o == nil {
		fields, err := s.npy.Fields(nil)
		if err != nil {
			return err
		}
		if o, err = order.NewBinary(order.BinaryOptions{Size: format.Size, Fields: fields}); err != nil {
			return err
		}
	}
	s.format, s.order = sorters.Defaults(format, o)
	return s.choice().Check(s.format, s.order)
}

// geometry finds where the records lie, and the terminator that the last one lacks, if it does.
func (s *sorting) geometry() (h journal.Header, ending []byte, err error) {
	h = journal.Header{Version: journal.Version, Seal: guard.NewSortSeal()}
	h.Inode = sys.Identify(s.file.disk.info).Inode
	h.FileSize = s.file.Size()
	h.Start = s.options.Start
	if s.npy != nil {
		h.Start = max(h.Start, int64(len(s.npy.Raw)))
		if err := s.npy.CheckSize(h.FileSize - int64(len(s.npy.Raw))); err != nil {
			return h, nil, err
		}
	}
	if !s.format.Terminated && h.Start < h.FileSize {
		if err := input.CheckRecordSize(h.FileSize-h.Start, s.format.Size); err != nil {
			return h, nil, err
		}
	}
	records := io.Reader(s.content(h.Start))
	if s.format.Terminated {
		records = layout.Terminate(records, []byte{s.format.Terminator})
	}
	head, _, err := input.ReadHeader(records, s.format, s.options.Header, s.machine)
	h.Start += int64(len(head))
	if err == nil && s.format.Terminated && h.Start < h.FileSize {
		ending, err = s.missingEnding()
	}
	h.Size = h.FileSize - h.Start + int64(len(ending))
	return h, ending, err
}

// longestEnding is ample for any line end, and fits the journal's page for the end of the file.
const longestEnding = 16

func (s *sorting) missingEnding() ([]byte, error) {
	terminator := []byte{s.format.Terminator}
	last := []byte{0}
	if _, err := s.file.disk.data.ReadAt(last, s.file.Size()-1); err != nil || last[0] == s.format.Terminator {
		return nil, err
	}
	switch ending := s.options.Ending; {
	case ending == nil:
		return terminator, nil
	case len(ending) <= longestEnding && bytes.HasSuffix(ending, terminator):
		return ending, nil
	}
	return nil, errors.New("the ending must be short, and end in the terminator")
}

// refuseBinary is for lines, as sorting a binary file by mistake would destroy it.
func (s *sorting) refuseBinary(data []byte) error {
	if s.format.Terminated && s.format.Terminator != 0 && bytes.IndexByte(data, 0) >= 0 {
		return ErrBinary
	}
	return nil
}

// preflight returns how much of the records is in order, and reads on to their end if anything could be refused there.
func (s *sorting) preflight(start, size int64) (ordered int64, err error) {
	records, err := input.Section(s.file.disk.name, s.file.Content(), start, s.file.Size(), s.format)
	if err != nil {
		return 0, err
	}
	var stats report.Stats
	err = extsort.Check(s.ctx, records, extsort.Options{Format: s.format, Order: s.order,
		Memory: s.options.Memory, Threads: s.options.Threads, Progress: s.options.Progress, Stats: &stats})
	disorder := &extsort.Disorder{Number: stats.Records + 1, Offset: size}
	if err != nil && !errors.As(err, &disorder) {
		return 0, err
	}
	s.meter.Stats = report.Stats{Records: disorder.Number - 1, Bytes: size, Passes: disorder.Offset / size}
	if !s.choice().NeedsOneLength(s.format) && (err == nil || !s.format.Quoted) {
		return disorder.Offset, nil
	}
	if records, err = input.Section(s.file.disk.name, s.file.Content(), start, s.file.Size(), s.format); err != nil {
		return 0, err
	}
	scanner := input.Scanner{Work: s.choice().LengthCheck(s.format)} // a quote that is not closed fails by itself
	chunks := input.NewChunker(s.ctx, []*input.Input{records}, s.format, s.machine)
	return disorder.Offset, chunks.Scan(1, copyBytes, func() input.Scanner { return scanner })
}

// begin creates the journal, and sorts.
func (s *sorting) begin(h journal.Header, ending []byte, ordered int64) error {
	d := s.file.disk
	job, err := s.engineJob(h.Start)
	if err != nil {
		return err
	}
	if h.Job, err = s.encodeJob(h.Start); err != nil {
		return err
	}
	if h, err = jumpsort.Fit(h, s.limits()); err != nil {
		return fmt.Errorf("%w; free some disk space or raise --spare", err)
	}
	if ordered >= min(h.ChunkSize, h.Size) { // less is not worth a run
		job.Ordered = ordered
	} else {
		s.meter.Records = 0
	}
	if sys.MountedAlone(d.data.File, filepath.Dir(d.path)) {
		s.warn(diag.Errorf("warning: it is mounted by itself, so its journal, %s, is on another file system; "+
			"if that goes away, as a container's does, an interrupted sort loses records. Mount the file's directory instead",
			diag.Name(guard.Absolute(d.journalName()))))
	}
	s.meter.Begin(report.Reading, h.Size)
	d.beforePublishing = func() error {
		if err := s.recheck(h, &job); err != nil || s.options.BeforeWrite == nil {
			return err
		}
		return s.options.BeforeWrite()
	}
	log, err := jumpsort.Begin(d, h, job, jumpsort.Survey{Longest: int64(s.machine.LongestRecord()), Ending: ending,
		Inspect: func(block []byte) error {
			s.meter.Advance(int64(len(block)))
			return s.refuseBinary(block)
		}})
	if err != nil {
		return err
	}
	return s.finish(log, job)
}

// recheck is called just before a sort's journal gets its name. If the file has been written to since it was
// opened, the checks so far may have seen other bytes than the checksums have, so only appending is let pass.
func (s *sorting) recheck(h journal.Header, job *jumpsort.Job) error {
	now, err := s.file.Content().Stat()
	if err != nil || now.ModTime().Equal(s.file.disk.info.ModTime()) && now.Size() == h.FileSize {
		return err
	}
	again, _, err := s.geometry()
	if err != nil || now.Size() <= h.FileSize || again.Start != h.Start || again.Size != h.Size {
		return guard.ErrChanged
	}
	job.Ordered = 0
	s.meter.Records = 0
	return nil
}

func (s *sorting) encodeJob(start int64) (_ []byte, err error) {
	stored := storedJob{Label: s.options.Label, Description: describe(s.format, s.order)}
	if s.npy != nil {
		stored.NPYHeader = s.npy.Raw
	}
	if size := start - int64(len(stored.NPYHeader)); size <= longestStoredHead {
		if stored.Head, err = io.ReadAll(io.LimitReader(s.content(start-size), size)); err != nil {
			return nil, err
		}
	}
	return json.Marshal(stored)
}

func (s *sorting) limits() jumpsort.Limits {
	l := jumpsort.Limits{Spare: s.options.Spare, ChunkSize: int64(s.plan.ChunkSize(0, s.grain)),
		FanIn: int64(min(cmp.Or(s.options.BatchSize, plan.MaxFanIn), s.plan.FanIn))}
	if l.Spare == 0 {
		free, _ := sys.FreeSpace(filepath.Dir(s.file.disk.path))
		l.Spare = min(max(s.file.Size()/spareShare, leastSpare), free/4*3)
	}
	return l
}
