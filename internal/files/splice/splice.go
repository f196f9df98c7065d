package splice

import (
	"bytes"
	"cmp"
	"errors"
	"hash/crc32"
	"io"
	"slices"

	"gsort/internal/files/guard"
)

// A Job says what a file is to hold. It must be the same in every attempt.
type Job struct {
	File File
	// Log takes the rounds, from LogStart on.
	Log      Log
	LogStart int64
	// Seal stands at the start of the file, as far as OldSize has room for it, unless NoHeadSeal is set.
	Seal       guard.Seal
	NoHeadSeal bool
	// EndSeal, if it has bytes, lies at the end of the old content. It shows that the appended bytes start after it, until a round does.
	EndSeal Mark
	// OldSize is the length of the content that Result replaces.
	OldSize int64
	Result  *io.SectionReader
	// Placed says that the result is in the file already up to this offset, but for what the seal covers.
	Placed int64
	// Verify, if set, is called once the result is in the file, before anything is removed. It may stop the job.
	Verify func() error
}

// A Splice is a Job, and how far it has come.
type Splice struct {
	job Job
	// kept is what the file is to hold: the result, and what each round has saved.
	kept   chain
	logEnd int64
	// last is the latest round, or nil. gapRemoved is set once its gap has left the file.
	last       *round
	gapRemoved bool
	// head is what the file must start with, for as long as it is gsort's.
	head []byte
	// end is the EndSeal, until that is no longer needed.
	end Mark
	// leased is set while those who open the file are held back.
	leased  bool
	outcome Outcome
}

// An Outcome is what a finished job has to tell.
type Outcome struct {
	// Appended is the number of other programs' bytes that follow the result.
	Appended int64
	// LeaseBroken is set if the process stalled for so long before a truncation that another could append in between.
	LeaseBroken bool
}

// Open reads the log. It writes nothing, and does not look at the file.
func Open(job Job) (*Splice, error) {
	s := &Splice{job: job, kept: chain{job.Result}, logEnd: job.LogStart, end: job.EndSeal}
	for {
		next, err := readRound(job.Log, s.logEnd, job.Seal)
		if next == nil {
			return s, err
		}
		s.add(next)
	}
}

// add takes in the round that lies at the end of the log.
func (s *Splice) add(r *round) {
	s.last = r
	s.end = Mark{}
	s.kept = append(s.kept, io.NewSectionReader(s.job.Log, s.logEnd+roundSize, r.Saved))
	s.logEnd += roundSize + r.Saved + crc32.Size
}

// Begun tells whether the log has a round. From then on, only [Splice.Locate] can tell whether the file is the right one.
func (s *Splice) Begun() bool { return s.last != nil }

// HasGap tells whether Locate has found the last round's gap in the file.
func (s *Splice) HasGap() bool { return s.last != nil && !s.gapRemoved }

// HasPad tells whether a pad follows the old content, which shows that the file has not been cut to the result.
func (s *Splice) HasPad() (bool, error) {
	t, _, err := s.scanTail()
	return t.end > s.job.OldSize, err
}

// LastBlock returns the log's copy of the last block that the file is to hold. The
// file's own copy may have become zeros, if the power failed while the gap was removed.
func (s *Splice) LastBlock() Mark {
	if s.last == nil {
		return Mark{}
	}
	size := s.kept.size()
	start := lastBlockStart(size)
	return Mark{start, s.last.LastBlock[:size-start]}
}

// ownSize is the length of the part of the file that only gsort writes to.
func (s *Splice) ownSize() int64 {
	switch {
	case s.last == nil:
		return s.job.OldSize
	case s.gapRemoved:
		return s.kept.size()
	}
	return s.last.End
}

// headSize is how many bytes at the start of the file are written last.
func (s *Splice) headSize() int64 {
	if s.job.NoHeadSeal {
		return 0
	}
	return min(guard.SealSize, s.ownSize())
}

// Locate finds out how far an earlier attempt has come. It fails with guard.ErrChanged if the file is in no state that one could have left.
func (s *Splice) Locate() (err error) {
	if s.last != nil {
		hasGap, err := s.findGap()
		if err != nil {
			return err
		}
		s.gapRemoved = !hasGap
	}
	if s.head, err = Read(s.job.File, 0, s.headSize()); err != nil {
		return err
	}
	if err := s.checkHead(); err != nil {
		return err
	}
	if s.gapRemoved {
		return s.compare(max(s.job.Placed, s.headSize()))
	}
	return s.check()
}

// findGap looks for the marker. After a power cut, ext4 and XFS may show the old size with zeros where the gap was.
func (s *Splice) findGap() (bool, error) {
	err := Expect(s.job.File, s.last.End)
	if errors.Is(err, guard.ErrChanged) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	marker, err := Read(s.job.File, s.last.markerOffset(), markerSize)
	if err != nil || bytes.Equal(marker, s.last.Marker[:]) {
		return err == nil, err
	}
	return IsZeros(s.job.File, s.holeOffset(), s.last.End-Block)
}

// holeOffset is where the gap starts, or the seal ends if that reaches into the gap.
func (s *Splice) holeOffset() int64 { return max(s.kept.size(), guard.SealSize) }

// checkHead wants each byte under the seal to be the seal's or the result's, as a write may have been torn.
func (s *Splice) checkHead() error {
	final, err := s.readKept(0, min(s.headSize(), s.kept.size()))
	if err != nil {
		return err
	}
	for i, b := range s.head[:min(s.headSize(), s.job.OldSize)] {
		isFinal := i < len(final) && b == final[i]
		isErased := b == 0 && s.HasGap()
		if b != s.job.Seal[i] && !isFinal && !isErased {
			return guard.ErrChanged
		}
	}
	return nil
}

// check fails if the file has been cut, or written over from its start.
func (s *Splice) check() error { return Expect(s.job.File, s.ownSize(), Mark{0, s.head}, s.end) }

// compare fails unless the file holds what it is to hold, from an offset on.
func (s *Splice) compare(from int64) error {
	return eachPiece(s.kept, from, s.kept.size(), func(piece []byte, at int64) error {
		return Expect(s.job.File, 0, Mark{at, piece})
	})
}

func (s *Splice) readKept(from, to int64) ([]byte, error) { return Read(s.kept, from, to-from) }

// scanTail returns what follows gsort's own part of the file, and the file's size.
func (s *Splice) scanTail() (t *tail, size int64, err error) {
	t = &tail{file: s.job.File, seal: s.job.Seal, end: s.ownSize(), gap: s.ownSize() - s.kept.size()}
	if size, err = s.job.File.Size(); err != nil || t.gap == 0 {
		return t, size, err
	}
	return t, size, t.scan(size)
}

// Appended returns all that other programs have appended. It must follow Locate.
func (s *Splice) Appended() (*io.SectionReader, error) {
	t, size, err := s.scanTail()
	if err != nil {
		return nil, err
	}
	all := slices.Concat(s.kept[1:], t.foreign, chain{io.NewSectionReader(s.job.File, t.end, max(size-t.end, 0))})
	return io.NewSectionReader(all, 0, all.size()), nil
}

// Finish takes the job to its end, durably. It must follow Locate. The seal is removed only after every other byte is final.
func (s *Splice) Finish() (Outcome, error) {
	defer s.releaseLease()
	err := s.secureLog()
	switch {
	case err != nil, s.gapRemoved:
	case s.ownSize() == s.kept.size():
		err = s.writeOverOld()
	default:
		err = s.resize()
	}
	if err == nil {
		err = s.unseal()
	}
	return s.outcome, err
}

// secureLog makes an earlier attempt's rounds durable. They are written anew, as a sync that has failed drops its data from the next.
func (s *Splice) secureLog() error {
	if s.last == nil {
		return nil
	}
	err := eachPiece(s.job.Log, s.job.LogStart, s.logEnd, func(piece []byte, at int64) error {
		_, err := s.job.Log.WriteAt(piece, at)
		return err
	})
	if err != nil {
		return err
	}
	return s.job.Log.Sync()
}

// writeOverOld is for a result of the old size. Any EndSeal is written over only after all before it is durable.
func (s *Splice) writeOverOld() error {
	end := s.end
	if len(end.Bytes) == 0 {
		return s.writeResult(s.job.Placed)
	}
	if err := eachPiece(s.kept, max(s.job.Placed, s.headSize()), end.Offset, s.write); err != nil {
		return err
	}
	if err := cmp.Or(s.job.File.Sync(), s.check()); err != nil {
		return err
	}
	s.end = Mark{}
	return s.writeResult(end.Offset)
}

// writeResult writes what the file is to hold from an offset on, but for the head, and syncs it.
func (s *Splice) writeResult(from int64) error {
	if err := eachPiece(s.kept, max(from, s.headSize()), s.kept.size(), s.write); err != nil {
		return err
	}
	if err := s.job.File.Sync(); err != nil || s.job.Verify == nil {
		return err
	}
	return s.job.Verify()
}

func (s *Splice) write(data []byte, offset int64) error {
	if err := s.check(); err != nil || len(data) == 0 {
		return err
	}
	_, err := s.job.File.WriteAt(data, offset)
	return err
}

// unseal puts the result's first bytes in place.
func (s *Splice) unseal() error {
	size := s.kept.size()
	head, err := s.readKept(0, s.headSize())
	if err != nil {
		return err
	}
	endOffset := max(size-markerSize, 0)
	end, err := s.readKept(endOffset, size)
	if err != nil {
		return err
	}
	// The removal of the gap must be durable before the file looks whole.
	if s.gapRemoved {
		if err := s.job.File.Sync(); err != nil {
			return err
		}
	}
	if err := s.write(head, 0); err != nil {
		return err
	}
	// The file may have been emptied between the last check and that write.
	if err := Expect(s.job.File, size, Mark{endOffset, end}); err != nil {
		return err
	}
	now, err := s.job.File.Size()
	if err != nil {
		return err
	}
	s.outcome.Appended = max(now-s.job.Result.Size(), 0)
	return s.job.File.Sync()
}
