package inplace

import (
	"errors"
	"io"
	"slices"

	"gsort/internal/base/diag"
	"gsort/internal/base/meter"
	"gsort/internal/engine/external"
	"gsort/internal/engine/input"
	"gsort/internal/engine/journal"
	"gsort/internal/files/guard"
	"gsort/internal/files/output"
	"gsort/internal/files/splice"
	"gsort/internal/format"
	"gsort/report"
)

// takeStoredOrder takes the format, the order and the preamble from the journal.
func (s *sorting) takeStoredOrder() (err error) {
	log, stored := s.file.journal, s.file.job
	if log == nil {
		return ErrNoJournal
	}
	s.start = log.Start
	s.format = stored.Description.Format
	log.Binary = !s.format.Terminated
	if s.order, err = stored.Description.withLists(stored.Lists).order(s.options.Order); err != nil {
		return diag.About(s.file.disk.journalName(), err)
	}
	s.keepsLast = stored.KeepLast
	if s.keepsLast && !s.order.Unique() { // only a caller's order can differ from the first attempt's
		return ErrOtherOrder
	}
	if s.choice().NeedsOneLength(s.format) {
		s.limits.Algorithm = "" // the lines cannot be checked for it now, and the result does not depend on it
	}
	if stored.Preamble != nil {
		_, body, err := openRecognised(stored.Preamble, format.Unknown)
		if err != nil || body.Preamble == nil || body.Layout != s.format || int64(len(body.Skipped)) > log.Start {
			return diag.About(s.file.disk.journalName(), journal.ErrDamaged)
		}
		s.preamble = body.Preamble
	}
	return s.choice().Check(s.format, s.order)
}

func (s *sorting) verify() error {
	s.meter.Begin(report.Verifying, report.Unknown)
	return diag.About(s.file.disk.journalName(), s.file.journal.Verify(s.plan.Threads))
}

// recover writes nothing until it is sure that the journal is the file's, or has kept what the file holds.
// approve, if set, may then still refuse.
func (s *sorting) recover(approve func() error) error {
	if err := s.takeStoredOrder(); err != nil {
		return err
	}
	log := s.file.journal
	proven, err := log.Identify()
	if err != nil {
		return diag.About(s.file.disk.journalName(), err)
	}
	job, err := s.engineJob()
	if err != nil {
		return err
	}
	if err := s.verify(); err != nil {
		return err
	}
	if approve != nil {
		if err := approve(); err != nil {
			return err
		}
	}
	if !proven {
		kept, err := s.file.KeepCopy(guard.KeptSuffix)
		if err != nil {
			return err
		}
		s.warn(diag.Errorf("its journal is from an earlier gsort, and cannot prove that the file has not been replaced; "+
			"what the file held is kept as %s, which you can remove unless it was", diag.Name(kept)))
	}
	if err := log.Adopt(); err != nil {
		return err
	}
	return s.finish(log, job)
}

// recoverTo needs only the blocks that hold records, so the rest of the file may be anything.
func (s *sorting) recoverTo(w io.Writer, tempDirs []string) error {
	dst := &output.Stream{Writer: w}
	defer func() { s.meter.WrittenBytes = dst.Written() + s.meter.TempBytes }() // with the header and any appended bytes, which the engine does not see
	if err := s.takeStoredOrder(); err != nil {
		return err
	}
	if err := s.makePlan(s.file.Size()); err != nil {
		return err
	}
	proven, mismatch := s.file.journal.Identify()
	isOwnFile := mismatch == nil
	if err := s.verify(); err != nil {
		return err
	}
	head, err := s.storedHead(proven)
	if err != nil {
		return err
	}
	job := external.Job{Reducer: s.reducer(), Limits: s.limits, Machine: s.machine,
		Observer: meter.Observer{Progress: s.options.Progress, Warn: s.options.Warn, Stats: &s.meter.Stats}}
	job.TempDirs = tempDirs
	write := func(data []byte) error {
		_, err := dst.Write(data)
		return err
	}
	if s.preamble != nil {
		job.Sized = func(size int64) error { return write(slices.Concat(s.preambleFor(size), head)) }
	} else if err := write(head); err != nil {
		return err
	}
	reading, err := guard.StartReading(s.file.Content())
	if err != nil {
		return err
	}
	records := input.OfRecords(input.Reader(s.file.disk.journalName(), s.file.journal.Records()), s.format)
	if err := external.Sort(s.ctx, dst, []*input.Input{records}, job); err != nil {
		return err
	}
	if err := s.checkUndisturbed(reading); err != nil {
		return err
	}
	if !isOwnFile {
		s.warn(errors.New("warning: it has been changed since its sort stopped; the output has the records of that sort, and nothing that was written to it since"))
		return nil
	}
	return s.copyAppended(dst)
}

// checkUndisturbed verifies the blocks once more if the file has been written to, since recoverTo holds no lock.
func (s *sorting) checkUndisturbed(reading *guard.Reading) error {
	if !reading.MayHaveChanged(s.file.Content()) {
		return nil
	}
	err := s.file.journal.Verify(s.plan.Threads)
	if errors.Is(err, journal.ErrForeign) || errors.Is(err, journal.ErrDamaged) {
		return guard.ErrRewritten
	}
	return err
}

func (s *sorting) copyAppended(dst io.Writer) error {
	appended, err := s.file.journal.Appended()
	if err != nil {
		return err
	}
	size, err := io.Copy(dst, appended)
	if warning := (splice.Outcome{Appended: size}).Warning(); warning != nil && err == nil {
		s.warn(warning)
	}
	return err
}

// storedHead returns the bytes between any preamble and the records.
func (s *sorting) storedHead(proven bool) ([]byte, error) {
	log, stored := s.file.journal, s.file.job
	from := int64(len(stored.Preamble))
	if int64(len(stored.Head)) == log.Start-from {
		return stored.Head, nil
	}
	if !proven {
		s.warn(errors.New("warning: the header is taken from the file, and the journal cannot prove that that has not been replaced"))
	}
	return io.ReadAll(io.NewSectionReader(log.Head(), from, log.Start-from))
}
