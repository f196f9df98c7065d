package splice

import (
	"errors"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// ErrBusyWriter reports that the job cannot end without the risk of cutting off what another program appends.
var ErrBusyWriter = errors.New("another program has appended to it, and some process still has it open, be it only flock or this command's shell; this file system cannot change its size safely until all have closed it")

const (
	// mostRounds is how often a truncation is tried beside a program that keeps appending.
	mostRounds = 5
	// A program that opens the file for each append is soon gone, so a lease is asked for leaseTries times, leaseWait apart.
	leaseTries, leaseWait = 20, 10 * time.Millisecond
)

// resize takes the steps 1 to 5 of the package's comment.
func (s *Splice) resize() error {
	placed := s.job.Placed
	if s.last != nil { // an earlier attempt may have left pads behind its gap, so it is only repaired, and a new round follows
		if err := s.fillGap(placed); err != nil {
			return err
		}
		placed = s.kept.size()
	}
	for range mostRounds {
		if err := s.beginRound(); err != nil {
			return err
		}
		if err := s.fillGap(placed); err != nil {
			return err
		}
		placed = s.kept.size()
		if err := s.removeGap(); err != nil || s.gapRemoved {
			return err
		}
	}
	return ErrBusyWriter
}

// beginRound appends a pad, and saves in the log what other programs have appended before it.
func (s *Splice) beginRound() error {
	t, _, err := s.scanTail()
	if err != nil {
		return err
	}
	if err := t.fence(s.check); err != nil {
		return err
	}
	// A recovery takes a file that ends before the round does for one whose gap is gone.
	if err := s.job.File.Sync(); err != nil {
		return err
	}
	next := &round{Seal: s.job.Seal, End: t.end, Saved: t.foreign.size()}
	kept := append(s.kept[:len(s.kept):len(s.kept)], t.foreign...)
	start := lastBlockStart(kept.size())
	if err := readFull(kept, next.LastBlock[:kept.size()-start], start); err != nil {
		return err
	}
	if err := readFull(s.job.File, next.Marker[:], next.markerOffset()); err != nil {
		return err
	}
	if err := s.check(); err != nil {
		return err
	}
	if err := next.write(s.job.Log, s.logEnd, t.foreign); err != nil {
		return err
	}
	s.add(next)
	return nil
}

// fillGap writes what the file is to hold from an offset on, and copies its last block to the end of the gap.
func (s *Splice) fillGap(from int64) error {
	// A file that was shorter than a seal has room for all of it now.
	seal := s.job.Seal[:s.headSize()]
	if err := s.write(seal, 0); err != nil {
		return err
	}
	s.head = seal
	lastBlock := s.LastBlock()
	// Collapsing a range first writes it to the disk, unless it is a hole. A hole is also what findGap expects after a power cut.
	s.job.File.PunchHole(s.holeOffset(), s.last.markerOffset()-s.holeOffset())
	if err := s.write(lastBlock.Bytes, s.last.End-int64(len(lastBlock.Bytes))); err != nil {
		return err
	}
	return s.writeResult(min(from, lastBlock.Offset))
}

// removeGap sets gapRemoved, unless it has to truncate and cannot be sure that nothing follows the gap.
func (s *Splice) removeGap() error {
	if err := s.check(); err != nil {
		return err
	}
	size, lastBlock := s.kept.size(), s.LastBlock()
	err := s.job.File.Collapse(lastBlock.Offset, s.last.End-size)
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		return s.truncate()
	case err != nil:
		return err
	}
	s.gapRemoved = true
	if lastBlock.Offset == 0 { // the seal has left with the gap
		s.head = lastBlock.Bytes
	}
	s.head = s.head[:s.headSize()]
	return nil
}

func (s *Splice) truncate() error {
	company := s.takeLease()
	if err := s.check(); err != nil {
		return err
	}
	size, err := s.job.File.Size()
	if err != nil || size != s.last.End {
		return err
	}
	// Someone who has the file open and has never appended is taken for a reader.
	if company == sys.Shared && s.HasSaved() {
		return ErrBusyWriter
	}
	if err := s.job.File.Truncate(s.kept.size()); err != nil {
		return err
	}
	s.gapRemoved = true
	s.head = s.head[:s.headSize()]
	s.outcome.LeaseBroken = s.leased && !s.releaseLease()
	return nil
}

// HasSaved tells whether the log holds bytes that other programs have appended.
func (s *Splice) HasSaved() bool { return s.kept.size() > s.job.Result.Size() }

// takeLease keeps a lease that it gets until releaseLease, so that the next round is the last.
func (s *Splice) takeLease() sys.Company {
	company := s.job.File.Lease()
	for try := 1; company == sys.Shared && s.HasSaved() && try < leaseTries; try++ {
		time.Sleep(leaseWait)
		company = s.job.File.Lease()
	}
	s.leased = s.leased || company == sys.Alone
	return company
}

func (s *Splice) releaseLease() (held bool) {
	if !s.leased {
		return false
	}
	s.leased = false
	return s.job.File.ReleaseLease()
}

// Warning returns what the user should know of a job that has ended well, or nil.
func (o Outcome) Warning() error {
	if o.Appended == 0 {
		return nil
	}
	return diag.Errorf("warning: another program has appended %d bytes meanwhile; they are kept, unsorted, after the sorted records", o.Appended)
}

// Err returns the error of a job that has ended, but may have lost another program's bytes.
func (o Outcome) Err() error {
	if !o.LeaseBroken {
		return nil
	}
	return errors.New("it is sorted, but another program opened it just as it was cut to size, and what that program appended may be lost")
}
