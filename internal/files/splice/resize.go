package splice

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/guard"
)

// ErrBusyWriter reports that the job cannot end without the risk of cutting off what another program appends.
var ErrBusyWriter = errors.New("another program has appended to it, and some process still has it open, be it only flock or this command's shell; this file system cannot change its size safely until all have closed it")

const (
	// mostRounds is how often a truncation is tried beside a program that keeps appending.
	mostRounds = 5
	// A program that opens the file for each append is soon gone, so a lease is asked for leaseTries times, leaseWait apart.
	leaseTries, leaseWait = 500, time.Millisecond
)

// resize takes the steps 1 to 6 of the package's comment.
func (s *Splice) resize() error {
	placed := s.job.Placed
	if s.last != nil {
		// An earlier attempt may have left pads behind its gap, so the gap is only repaired, and a new round follows.
		// A notice shows that the repair is durable already, and a gap shifts only after it is.
		if s.gap == gapInPlace && s.notice == nil {
			if err := s.fillGap(placed); err != nil {
				return err
			}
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
		if err := s.removeGap(); err != nil || s.gap == gapRemoved {
			return err
		}
	}
	return ErrBusyWriter
}

// fence appends pads until the gap can be collapsed, and returns the tail that ends with the last of them.
func (s *Splice) fence() (*tail, error) {
	t, err := s.scanTail()
	for err == nil && !t.fenced {
		t, err = s.appendPad(t)
	}
	return t, err
}

// appendPad takes the steps 1 and 2, and returns the tail that follows the notice.
func (s *Splice) appendPad(t *tail) (*tail, error) {
	file := s.job.File
	t.takeRest()
	next := &notice{Seal: s.job.Seal, End: t.end, Saved: t.foreign.size()}
	copy(next.Magic[:], noticeMagic)
	// A recovery takes all that was written before the notice for durable, in the file and in the log.
	if err := cmp.Or(file.Sync(), s.job.Log.Sync(), s.check()); err != nil {
		return nil, err
	}
	if err := writeEntry(s.job.Log, s.logEnd, *next, t.foreign); err != nil {
		return nil, err
	}
	s.addNotice(next)
	pad := nextPad(s.job.Seal, t.gap)
	if err := s.check(); err != nil {
		return nil, err
	}
	if err := file.Append(pad); err != nil {
		return nil, err
	}
	// The tag vouches that the pad starts where the notice says. Another program's bytes may have come first.
	if size, err := file.Size(); err == nil && size == next.End+int64(len(pad)) {
		file.Tag(next.tag())
	}
	t, err := s.scanTail()
	if err == nil && t.end == next.End { // the pad is gone
		err = guard.ErrChanged
	}
	return t, err
}

// beginRound takes the steps 1 to 3.
func (s *Splice) beginRound() error {
	t, err := s.fence()
	if err != nil {
		return err
	}
	// A recovery takes a file that ends before the round does for one whose gap is gone.
	if err := s.job.File.Sync(); err != nil {
		return err
	}
	next := &round{Seal: s.job.Seal, End: t.end, Saved: t.foreign.size()}
	kept := slices.Concat(s.kept, s.noticed, t.foreign)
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
	if err := writeEntry(s.job.Log, s.logEnd, *next, t.foreign); err != nil {
		return err
	}
	s.addRound(next)
	s.mayHaveUnnoticedPads = false
	return nil
}

// fillGap writes what the file is to hold from an offset on, and copies its last block to the end of the gap.
func (s *Splice) fillGap(from int64) error {
	// A file that was shorter than a seal has room for all of it now.
	seal := s.job.Seal[:s.HeadSize()]
	if err := s.write(seal, 0); err != nil {
		return err
	}
	s.head = seal
	// Collapsing a range first writes it to the disk, unless it is a hole. A hole is also what findGap expects after a power cut.
	s.job.File.PunchHole(s.holeOffset(), s.last.markerOffset()-s.holeOffset())
	copied := s.lastBlockCopy()
	if err := s.write(copied.Bytes, copied.Offset); err != nil {
		return err
	}
	return s.writeResult(min(from, s.LastBlock().Offset))
}

// removeGap removes the gap, unless it has to truncate and cannot be sure that nothing follows the gap.
func (s *Splice) removeGap() error {
	if err := s.check(); err != nil {
		return err
	}
	lastBlock := s.LastBlock()
	err := s.job.File.Collapse(lastBlock.Offset, s.gapLength())
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		return s.truncate()
	case err != nil:
		return err
	}
	s.gap = gapRemoved
	if lastBlock.Offset == 0 { // the seal has left with the gap
		s.head = lastBlock.Bytes
	}
	s.head = s.head[:s.HeadSize()]
	return nil
}

func (s *Splice) truncate() error {
	wasLeased := s.leased
	company := s.takeLease()
	if err := s.check(); err != nil {
		return err
	}
	size, err := s.job.File.Size()
	if err != nil {
		return err
	}
	if size != s.last.End {
		if wasLeased { // the round took so long that the system has broken the lease
			s.releaseLease()
		}
		return nil
	}
	// Someone who has the file open and has never appended is taken for a reader.
	if company == sys.Shared && s.HasSaved() {
		return ErrBusyWriter
	}
	if err := s.job.File.Truncate(s.kept.size()); err != nil {
		return err
	}
	s.gap = gapRemoved
	s.head = s.head[:s.HeadSize()]
	s.outcome.LeaseBroken = s.leased && !s.releaseLease()
	return nil
}

// HasSaved tells whether the log holds bytes that other programs have appended.
func (s *Splice) HasSaved() bool { return s.kept.size()+s.noticed.size() > s.job.Result.Size() }

// takeLease keeps a lease that it gets until releaseLease, so that the next round is the last.
func (s *Splice) takeLease() sys.Company {
	// The system counts a program that the lease holds back as having the file open, so it must not be asked again.
	if s.leased {
		return sys.Alone
	}
	company := s.job.File.Lease()
	for try := 1; company == sys.Shared && s.HasSaved() && try < leaseTries; try++ {
		time.Sleep(leaseWait)
		company = s.job.File.Lease()
	}
	s.leased = company == sys.Alone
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
