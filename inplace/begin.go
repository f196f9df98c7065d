package inplace

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/base/meter"
	"gsort/internal/base/sys"
	"gsort/internal/core"
	"gsort/internal/engine/external"
	"gsort/internal/engine/input"
	"gsort/internal/engine/journal"
	"gsort/internal/engine/jumpsort"
	"gsort/internal/engine/plan"
	"gsort/internal/files/guard"
	"gsort/internal/format"
	"gsort/report"
)

// By default the journal takes a sixteenth of the file and at least leastSpare, but no more than three quarters of the free space.
const spareShare, leastSpare = 16, 16 << 20

// sort begins a sort, or finishes the same one.
func (s *sorting) sort() error {
	if s.file.journal != nil {
		return s.recover(s.approveResuming)
	}
	if err := s.validate(); err != nil {
		return err
	}
	h, ending, err := s.geometry()
	if err != nil || h.Start >= h.FileSize {
		return err
	}
	ordered, err := s.preflight(h.Size)
	if err != nil || ordered == h.Size && ending == nil {
		return err
	}
	return s.begin(h, ending, ordered)
}

func (s *sorting) content(from int64) *io.SectionReader {
	return io.NewSectionReader(s.file.Content(), from, max(s.file.Size()-from, 0))
}

// origin returns the file's bytes from an offset on, without any that have been appended since it was opened.
func (s *sorting) origin(from int64) input.Origin {
	return input.Locked(s.file.disk.name, s.file.Content(), min(from, s.file.Size()), s.file.Size())
}

// validate resolves the options, and finds whatever a record could be refused for.
func (s *sorting) validate() error {
	start, err := io.ReadAll(io.LimitReader(s.content(0), sniffBytes))
	if err != nil {
		return diag.File("read failed", s.file.disk.name, err)
	}
	var sort *core.Sort
	if s.resolved, sort, err = s.resolve(content{start, s.origin}); err != nil {
		return err
	}
	defer sort.Close()
	if s.preamble != nil { // it must promise just the records that there are
		if _, _, err := openRecognised(s.preamble.Bytes, s.file.Size()); err != nil {
			return err
		}
	}
	if s.headSum, _, err = guard.Checksum(io.NewSectionReader(s.file.Content(), 0, s.start)); err != nil {
		return diag.File("read failed", s.file.disk.name, err)
	}
	return sort.Inspect(s.ctx)
}

// geometry finds where the records lie, and the terminator that the last one lacks, if it does.
func (s *sorting) geometry() (h journal.Header, ending []byte, err error) {
	h = journal.Header{Version: journal.Version, Seal: guard.NewSortSeal()}
	h.Inode = sys.Inode(s.file.Content())
	h.FileSize = s.file.Size()
	h.Start = s.start
	switch {
	case h.Start >= h.FileSize:
	case s.format.Terminated:
		ending, err = s.missingEnding()
	default:
		err = format.CheckRecordSize(h.FileSize-h.Start, s.format.Size)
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
	switch ending := s.ending; {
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
func (s *sorting) preflight(size int64) (ordered int64, err error) {
	var stats report.Stats
	job := external.Job{Reducer: s.reducer(), Limits: s.limits, Machine: s.machine,
		Observer: meter.Observer{Progress: s.options.Progress, Stats: &stats}}
	err = external.Check(s.ctx, input.OfRecords(s.origin(s.start), s.format), job)
	disorder := &external.Disorder{Number: stats.Records + 1, Offset: size}
	if err != nil && !errors.As(err, &disorder) {
		return 0, err
	}
	s.meter.Stats = report.Stats{Records: disorder.Number - 1, Bytes: size, Passes: disorder.Offset / size}
	if !s.choice().NeedsOneLength(s.format) && (err == nil || s.format.SplitsAnywhere()) {
		return disorder.Offset, nil
	}
	records := input.OfRecords(s.origin(s.start), s.format)
	scanner := input.Scanner{Work: s.choice().LengthCheck(s.format)} // a quote that is not closed fails by itself
	chunks := input.NewChunker(s.ctx, []*input.Input{records}, s.format, s.machine)
	return disorder.Offset, chunks.Scan(1, copyBytes, func() input.Scanner { return scanner })
}

// begin creates the journal, and sorts.
func (s *sorting) begin(h journal.Header, ending []byte, ordered int64) error {
	d := s.file.disk
	job, err := s.engineJob()
	if err != nil {
		return err
	}
	if h.Job, err = s.encodeJob(); err != nil {
		return err
	}
	if len(h.Job) > journal.MaxJob {
		return fmt.Errorf("its lists or its label exceed the %d MiB that a journal has for them; use -o", journal.MaxJob>>20)
	}
	if h, err = jumpsort.Fit(h, s.journalLimits(h)); err != nil {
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
		FanIn: func(long []int) int {
			job.Threads = s.plan.ForRecord(slices.Max(long)).Threads // for the sort that follows the survey
			return s.fanInFor(long)
		},
		Inspect: func(block []byte) error {
			s.meter.Advance(int64(len(block)))
			return s.refuseBinary(block)
		}})
	if err != nil {
		return err
	}
	return s.finish(log, job)
}

// fanInFor returns the most runs in one merge, if each may need a window that has grown for one of these long records.
func (s *sorting) fanInFor(lengths []int) int {
	windows := make([]int, len(lengths))
	for i, length := range lengths {
		windows[i] = input.Growth * length
	}
	return s.plan.FanInFor(windows)
}

// recheck is called just before a sort's journal gets its name. If the file has been written to since it was
// opened, the checks so far may have seen other bytes than the checksums have, so only appending is let pass.
func (s *sorting) recheck(h journal.Header, job *jumpsort.Job) error {
	now, err := s.file.Content().Stat()
	if err != nil || now.ModTime().Equal(s.file.disk.info.ModTime()) && now.Size() == h.FileSize {
		return err
	}
	if now.Size() <= h.FileSize {
		return guard.ErrChanged
	}
	again, _, err := s.geometry()
	headSum, _, sumErr := guard.Checksum(io.NewSectionReader(s.file.disk.data, 0, s.start))
	if err := cmp.Or(err, sumErr); err != nil {
		return err
	}
	if headSum != s.headSum || again.Size != h.Size {
		return guard.ErrChanged
	}
	job.Ordered = 0
	s.meter.Records = 0
	return nil
}

func (s *sorting) encodeJob() (_ []byte, err error) {
	described := describe(s.format, s.order)
	stored := storedJob{Label: s.options.Label, Description: described.withLists(nil), Lists: described.lists(), KeepLast: s.keepsLast}
	if !s.options.isGiven() {
		if stored.Spec, err = storedSpec(s.options.Spec); err != nil {
			return nil, err
		}
	}
	if s.preamble != nil {
		stored.Preamble = s.preamble.Bytes
	}
	if size := s.start - int64(len(stored.Preamble)); size <= longestStoredHead {
		if stored.Head, err = io.ReadAll(io.LimitReader(s.content(s.start-size), size)); err != nil {
			return nil, err
		}
	}
	return json.Marshal(stored)
}

func (s *sorting) journalLimits(h journal.Header) jumpsort.Limits {
	l := jumpsort.Limits{Spare: s.limits.Spare, ChunkSize: int64(s.plan.ChunkSize(0, s.grain)),
		FanIn: int64(min(cmp.Or(s.limits.BatchSize, plan.MaxFanIn), s.plan.FanIn))}
	if l.Spare == 0 {
		free, _ := sys.FreeSpace(filepath.Dir(s.file.disk.path))
		l.Spare = min(max(s.file.Size()/spareShare, leastSpare)+jumpsort.RoomForJob(h), free/4*3)
	}
	return l
}
