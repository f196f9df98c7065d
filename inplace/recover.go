package inplace

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"gsort/extsort"
	"gsort/internal/base/diag"
	"gsort/internal/engine/journal"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
	"gsort/internal/format/npy"
	"gsort/report"
)

// resumeSame finishes the journal's sort if it is the one that the options ask for.
func (s *sorting) resumeSame() error {
	stored := s.file.job
	if err := s.storedNPYHeader(); err != nil {
		return err
	}
	if err := s.takeOrder(); err != nil {
		return err
	}
	keepsTop := s.options.Header > 0 || s.options.Start > int64(len(stored.NPYHeader))
	keptTop := s.file.journal.Start > int64(len(stored.NPYHeader))
	if !describe(s.format, s.order).same(stored.Description) || keepsTop != keptTop {
		return ErrOtherOrder
	}
	return s.recover()
}

func (s *sorting) storedNPYHeader() (err error) {
	stored := s.file.job
	if stored.NPYHeader == nil {
		return nil
	}
	s.npy, err = npy.Read(bytes.NewReader(stored.NPYHeader))
	if err != nil || stored.Description.Format.Size == 0 || int64(len(s.npy.Raw)) > s.file.journal.Start {
		return diag.About(s.file.disk.journalName(), journal.ErrDamaged)
	}
	return nil
}

// takeStoredOrder takes the format and the order from the journal.
func (s *sorting) takeStoredOrder() (err error) {
	if s.file.journal == nil {
		return ErrNoJournal
	}
	s.format = s.file.job.Description.Format
	if s.order, err = s.file.job.Description.order(s.options.Order); err != nil {
		return diag.About(s.file.disk.journalName(), err)
	}
	if s.choice().NeedsOneLength(s.format) {
		s.options.Algorithm = "" // the lines cannot be checked for it now, and the result does not depend on it
	}
	return errors.Join(s.storedNPYHeader(), s.choice().Check(s.format, s.order))
}

func (s *sorting) verify() error {
	s.meter.Begin(report.Verifying, report.Unknown)
	return diag.About(s.file.disk.journalName(), s.file.journal.Verify(s.plan.Threads))
}

// recover writes nothing until it is sure that the journal is the file's, or has kept what the file holds.
func (s *sorting) recover() error {
	if err := s.takeStoredOrder(); err != nil {
		return err
	}
	log := s.file.journal
	proven, err := log.Identify()
	if err != nil {
		return diag.About(s.file.disk.journalName(), err)
	}
	job, err := s.engineJob(log.Start)
	if err != nil {
		return err
	}
	if err := s.verify(); err != nil {
		return err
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
func (s *sorting) recoverTo(dst io.Writer, tempDirs []string) error {
	if err := s.takeStoredOrder(); err != nil {
		return err
	}
	if err := s.makePlan(s.file.Size()); err != nil {
		return err
	}
	proven, mismatch := s.file.journal.Identify()
	if err := s.verify(); err != nil {
		return err
	}
	head, err := s.storedHead(proven)
	if err != nil {
		return err
	}
	o := s.options
	sort := extsort.Options{Format: s.format, Order: s.order, Memory: o.Memory, Threads: o.Threads, BatchSize: o.BatchSize,
		Algorithm: o.Algorithm, TempDirs: tempDirs, Progress: o.Progress, Warn: o.Warn, Stats: &s.meter.Stats}
	write := func(data []byte) error {
		_, err := dst.Write(data)
		return err
	}
	if s.npy != nil {
		sort.Sized = func(size int64) error { return write(slices.Concat(s.npyHeader(s.file.journal.Start, size), head)) }
	} else if err := write(head); err != nil {
		return err
	}
	reading, err := guard.StartReading(s.file.Content())
	if err != nil {
		return err
	}
	if err := extsort.Sort(s.ctx, dst, []io.Reader{s.file.journal.Records()}, sort); err != nil {
		return err
	}
	if err := s.checkUndisturbed(reading); err != nil {
		return err
	}
	if mismatch != nil {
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

// storedHead returns the bytes between any .npy header and the records.
func (s *sorting) storedHead(proven bool) ([]byte, error) {
	log, stored := s.file.journal, s.file.job
	from := int64(len(stored.NPYHeader))
	if int64(len(stored.Head)) == log.Start-from {
		return stored.Head, nil
	}
	if !proven {
		s.warn(errors.New("warning: the header is taken from the file, and the journal cannot prove that that has not been replaced"))
	}
	return io.ReadAll(io.NewSectionReader(log.Head(), from, log.Start-from))
}
