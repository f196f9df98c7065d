package splice

import (
	"cmp"
	"hash/crc32"
	"io"
	"slices"

	"gsort/internal/files/guard"
)

// A Job says what a file is to hold. It must be the same in every attempt.
type Job struct {
	File File
	// Log takes the entries, from LogStart on.
	Log      Log
	LogStart int64
	// NoNotices is set if an earlier attempt may have been made by a release that appended pads without notices.
	NoNotices bool
	// Seal stands at the start of the file, as far as OldSize has room for it, unless NoHeadSeal is set.
	Seal       guard.Seal
	NoHeadSeal bool
	// EndSeal, if it has bytes, lies at the end of the old content. It shows that the appended bytes start after it, until a round does.
	EndSeal Mark
	// OldSize is the length of the content that Result replaces.
	OldSize int64
	Result  *io.SectionReader
	// Binary says that the result is records of a fixed size, even if it looks like text.
	Binary bool
	// Inode is the number of the file for which the job began. A copy has another.
	Inode uint64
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
	// last is the latest round, or nil. gap is what has become of its gap, and zeros is where a shifted gap lies.
	last  *round
	gap   gapState
	zeros span
	// notice is the latest notice, unless a round has followed. noticed is what the notices since the last round have saved.
	notice  *notice
	noticed chain
	// mayHaveUnnoticedPads is set until an entry has accounted for the pads that Job.NoNotices warns of.
	mayHaveUnnoticedPads bool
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
	s := &Splice{job: job, kept: chain{job.Result}, logEnd: job.LogStart, end: job.EndSeal, mayHaveUnnoticedPads: job.NoNotices}
	for {
		n, noticeErr := readEntry[notice](job.Log, s.logEnd, job.Seal)
		r, roundErr := readEntry[round](job.Log, s.logEnd, job.Seal)
		switch {
		case n != nil:
			s.addNotice(n)
		case r != nil:
			s.addRound(r)
		default:
			return s, cmp.Or(noticeErr, roundErr)
		}
	}
}

// addNotice takes in the notice that lies at the end of the log.
func (s *Splice) addNotice(n *notice) {
	s.notice = n
	s.mayHaveUnnoticedPads = false
	s.noticed = append(s.noticed, s.passEntry(noticeSize, n.Saved))
}

// addRound takes in the round that lies at the end of the log.
func (s *Splice) addRound(r *round) {
	s.last = r
	s.gap = gapInPlace
	s.end = Mark{}
	s.kept = slices.Concat(s.kept, s.noticed, chain{s.passEntry(roundSize, r.Saved)})
	s.notice = nil
	s.noticed = nil
}

// passEntry moves the end of the log past an entry of the given size, and returns the appended bytes that the entry saves.
func (s *Splice) passEntry(size, saved int64) *io.SectionReader {
	section := io.NewSectionReader(s.job.Log, s.logEnd+size, saved)
	s.logEnd += size + saved + crc32.Size
	return section
}

// Begun tells whether the log has an entry. All that was written to the file before [Splice.Finish] is then durable.
// The caller must write no more, as that would take a tag off the file.
func (s *Splice) Begun() bool { return s.last != nil || s.notice != nil }

// HasRound tells whether the log has a round. From then on, only [Splice.Locate] can tell whether the file is the right one.
func (s *Splice) HasRound() bool { return s.last != nil }

// HasGap tells whether Locate has found the last round's gap in the file.
func (s *Splice) HasGap() bool { return s.last != nil && s.gap != gapRemoved }

// HasPad tells whether a pad follows the old content or is about to, which shows that the file has not been cut to the result.
func (s *Splice) HasPad() (bool, error) {
	if s.notice != nil {
		return true, nil
	}
	t, err := s.scanTail()
	return err == nil && t.end > s.job.OldSize, err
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
	case s.gap != gapInPlace:
		return s.kept.size()
	}
	return s.last.End
}

// leastSize is the length of the part of the file that the log accounts for.
func (s *Splice) leastSize() int64 {
	if s.notice != nil {
		return s.notice.End
	}
	return s.ownSize()
}

// HeadSize returns how many bytes at the start of the file are written last. Until then they are the seal's.
func (s *Splice) HeadSize() int64 {
	if s.job.NoHeadSeal {
		return 0
	}
	return min(guard.SealSize, s.ownSize())
}

// Locate finds out how far an earlier attempt has come. It fails with guard.ErrChanged if the file is in no state that one could have left.
func (s *Splice) Locate() (err error) {
	if s.last != nil {
		if s.gap, err = s.findGap(); err != nil {
			return err
		}
	}
	if s.gap == gapRemoved && s.notice != nil { // no pad is announced once the gap is gone
		return guard.ErrChanged
	}
	if s.head, err = Read(s.job.File, 0, s.HeadSize()); err != nil {
		return err
	}
	if err := s.checkHead(); err != nil {
		return err
	}
	if s.gap != gapInPlace {
		return s.compare(max(s.job.Placed, s.HeadSize()))
	}
	return s.check()
}

// checkHead wants each byte under the seal to be the seal's or the result's, as a write may have been torn.
func (s *Splice) checkHead() error {
	final, err := s.readKept(0, min(s.HeadSize(), s.kept.size()))
	if err != nil {
		return err
	}
	for i, b := range s.head[:min(s.HeadSize(), s.job.OldSize)] {
		isFinal := i < len(final) && b == final[i]
		isErased := b == 0 && s.last != nil && s.gap == gapInPlace
		if b != s.job.Seal[i] && !isFinal && !isErased {
			return guard.ErrChanged
		}
	}
	return nil
}

// check fails if the file has been cut, or written over from its start.
func (s *Splice) check() error { return Expect(s.job.File, s.leastSize(), Mark{0, s.head}, s.end) }

// compare fails unless the file holds what it is to hold, from an offset on.
func (s *Splice) compare(from int64) error {
	return eachPiece(s.kept, from, s.kept.size(), func(piece []byte, at int64) error {
		return Expect(s.job.File, 0, Mark{at, piece})
	})
}

func (s *Splice) readKept(from, to int64) ([]byte, error) { return Read(s.kept, from, to-from) }

// Appended returns all that other programs have appended. It must follow Locate.
func (s *Splice) Appended() (*io.SectionReader, error) {
	t, err := s.scanTail()
	if err != nil {
		return nil, err
	}
	t.takeRest()
	all := slices.Concat(s.kept[1:], s.noticed, t.foreign)
	return io.NewSectionReader(all, 0, all.size()), nil
}

// Finish takes the job to its end, durably. It must follow Locate. The seal is removed only after every other byte is final.
func (s *Splice) Finish() (Outcome, error) {
	defer s.releaseLease()
	err := s.secureLog()
	switch {
	case err != nil, s.gap == gapRemoved:
	case !s.Begun() && s.job.OldSize == s.kept.size():
		err = s.writeOverOld()
	default:
		err = s.resize()
	}
	if err == nil {
		err = s.unseal()
	}
	return s.outcome, err
}

// secureLog makes an earlier attempt's entries durable. They are written anew, as a sync that has failed drops its data from the next.
func (s *Splice) secureLog() error {
	if !s.Begun() {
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
	if err := eachPiece(s.kept, max(s.job.Placed, s.HeadSize()), end.Offset, s.write); err != nil {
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
	if err := eachPiece(s.kept, max(from, s.HeadSize()), s.kept.size(), s.write); err != nil {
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
	head, err := s.readKept(0, s.HeadSize())
	if err != nil {
		return err
	}
	endOffset := max(size-markerSize, 0)
	end, err := s.readKept(endOffset, size)
	if err != nil {
		return err
	}
	// The removal of the gap must be durable before the file looks whole.
	if s.gap == gapRemoved {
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
