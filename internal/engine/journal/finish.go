package journal

import (
	"bytes"
	"errors"
	"io"

	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// finalSize is the size of the file with the records of Output.
func (j *Journal) finalSize() int64 { return j.Start + j.Output.Size }

// isPlaced tells whether the state is the last one: the result is at home, and only the seals and the file's size are left.
func (j *Journal) isPlaced() bool { return j.Phase == Place && j.Misplaced() == 0 }

// formatOneSeal marks the pads and the rounds of a journal that has no seal of its own.
var formatOneSeal = guard.Seal(bytes.Repeat([]byte("\xf1\x9c\xa7\xe3\x85\xd2\xbb\x8e"), SealSize/8))

// openSplice returns what puts the result in the place of the file's first oldSize bytes. Before the last state it is only
// good for finding what was appended. Its log takes the space of the spare blocks, which are all free in the last state.
// isResumed says that an earlier attempt has reached that state.
func (j *Journal) openSplice(oldSize int64, isResumed bool) (*splice.Splice, error) {
	job := splice.Job{
		File:       j.disk.Data(),
		Log:        j.file,
		LogStart:   j.Overhead(),
		NoNotices:  isResumed && j.Version < noticesPads,
		Seal:       j.Seal,
		NoHeadSeal: j.Version < sealsBothEnds,
		OldSize:    oldSize,
		Result:     io.NewSectionReader(j.data, 0, j.finalSize()),
		Placed:     min(j.finalSize(), j.endSealAt()),
		Binary:     j.Binary,
		Inode:      j.Inode,
		Verify:     j.auditAll,
	}
	if !j.sealed() {
		job.Seal = formatOneSeal
	}
	return splice.Open(job)
}

// Finish puts the result, which must be at home and committed, before whatever has been appended to the file.
// It replaces the bytes before Start if prefix is not nil, and removes the journal.
func (j *Journal) Finish(prefix []byte) (outcome splice.Outcome, err error) {
	if j.splice == nil {
		if err := j.beginSplice(); err != nil {
			return outcome, err
		}
	}
	if prefix != nil && !j.splice.Begun() {
		if _, err := j.data.WriteAt(prefix, 0); err != nil {
			return outcome, err
		}
	}
	// A recovery must find in the journal whatever may have reached the file.
	if err := j.file.Sync(); err != nil {
		return outcome, err
	}
	j.finishing = true
	if outcome, err = j.splice.Finish(); err != nil {
		return outcome, asChange(err)
	}
	return outcome, j.disk.RemoveJournal()
}

// beginSplice is for a sort that has just reached its last state.
func (j *Journal) beginSplice() (err error) {
	if err := j.checkMarks(); err != nil {
		return err
	}
	oldSize := j.FileSize
	if !j.sealed() { // without a seal in the way, placing has made the file longer already
		oldSize = max(oldSize, j.finalSize())
	}
	if j.splice, err = j.openSplice(oldSize, false); err != nil {
		return err
	}
	return j.splice.Locate()
}

// resumeSplice is for a journal that was opened in its last state. The file has the given size.
func (j *Journal) resumeSplice(size int64) (err error) {
	if j.splice, err = j.openSplice(j.FileSize, true); err != nil {
		return err
	}
	if !j.splice.HasRound() {
		oldSize, err := j.findOldSize(size)
		if err != nil {
			return err
		}
		if err := j.checkSeals(min(oldSize, j.finalSize()), j.finalSize()); err != nil {
			return err
		}
		if j.splice, err = j.openSplice(oldSize, true); err != nil {
			return err
		}
	}
	if err := j.splice.Locate(); errors.Is(err, guard.ErrChanged) {
		return ErrForeign
	} else if err != nil {
		return err
	}
	if j.splice.HasGap() {
		j.lastBlock = j.splice.LastBlock()
	}
	return nil
}

// findOldSize returns where the sort's part of the file ends, and appended bytes begin. That is FileSize,
// unless a release that wrote the formats 1 or 2 has changed the file's size already.
func (j *Journal) findOldSize(size int64) (int64, error) {
	final := j.finalSize()
	switch {
	case size < min(final, j.FileSize):
		return 0, ErrForeign
	case final >= j.FileSize:
		return j.grownSize(size)
	case size < j.FileSize:
		return final, nil
	}
	uncut, err := j.isUncut(size)
	if uncut {
		return j.FileSize, err
	}
	return final, err
}

// grownSize counts those bytes of the last record's missing terminator that have reached the file.
func (j *Journal) grownSize(size int64) (int64, error) {
	if j.Version >= sealsBothEnds {
		return j.FileSize, nil
	}
	found, err := splice.Read(j.disk.Data(), j.FileSize, min(size, j.finalSize())-j.FileSize)
	if err != nil {
		return 0, err
	}
	ending, err := splice.Read(j.data, j.FileSize, int64(len(found)))
	mayBeTorn := size <= j.finalSize() // a torn write leaves zeros
	grown := 0
	for grown < len(found) && (found[grown] == ending[grown] || found[grown] == 0 && mayBeTorn) {
		grown++
	}
	return j.FileSize + int64(grown), err
}

// isUncut tells whether a file of at least its first size still has the bytes that -u leaves over.
// The alternative is that those have been cut off, and as many appended since.
func (j *Journal) isUncut(size int64) (bool, error) {
	if !j.sealed() {
		hasPad, err := j.splice.HasPad()
		if err == nil && !hasPad && size != j.FileSize {
			err = ErrForeign // without a seal, the two cannot be told apart
		}
		return true, err
	}
	seal := j.seals()[1]
	if len(seal.Bytes) == 0 {
		seal = j.seals()[0]
	}
	beyondResult := max(j.finalSize()-seal.Offset, 0)
	err := splice.Expect(j.disk.Data(), j.FileSize, splice.Mark{Offset: seal.Offset + beyondResult, Bytes: seal.Bytes[beyondResult:]})
	if !errors.Is(err, guard.ErrChanged) {
		return true, err
	}
	// After a power cut during a truncation, ext4 and XFS may show the old size, with zeros from the new end on.
	return splice.IsZeros(j.disk.Data(), j.finalSize(), j.FileSize)
}

// Appended returns what other programs have appended to the file since the sort began. Identify must have passed.
func (j *Journal) Appended() (*io.SectionReader, error) {
	if j.splice != nil {
		return j.splice.Appended()
	}
	size, err := j.disk.Data().Size()
	ownSize := j.FileSize
	if j.mayHaveGrown() {
		ownSize = j.finalSize()
	}
	return io.NewSectionReader(j.disk.Data(), ownSize, max(size-ownSize, 0)), err
}

// mayHaveGrown tells whether the sort itself may have written beyond FileSize, before its last state. Only format 1 does.
func (j *Journal) mayHaveGrown() bool {
	return !j.sealed() && j.Phase == Place && j.finalSize() > j.FileSize
}
