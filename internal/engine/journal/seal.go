package journal

import (
	"bytes"
	"io"

	"gsort/internal/files/guard"
)

// SealSize is the length of a seal. A shorter file takes only its end.
//
// A seal is bytes that no other file has. It replaces the end of the file for
// as long as the sort is unfinished, and so ties the file to its journal by
// content: it survives a copy or a remount, and not a replacement of the data.
const SealSize = guard.SealSize

// sealAt is where the seal starts in the file.
func (h *Header) sealAt() int64 { return max(h.FileSize-SealSize, 0) }

// sealInFile returns the part of the seal that the file has room for.
func (h *Header) sealInFile() []byte { return h.Seal[SealSize-(h.FileSize-h.sealAt()):] }

// A sealedFile is the data file as the sort sees it: all from the seal on lies in a page of the journal instead.
type sealedFile struct {
	File
	sealAt  int64
	journal File
	pageAt  int64
}

// split cuts the bytes at an offset at the seal, and returns where the second part lies in the journal.
func (f sealedFile) split(b []byte, at int64) (inFile, inJournal []byte, journalAt int64) {
	cut := min(max(f.sealAt-at, 0), int64(len(b)))
	return b[:cut], b[cut:], f.pageAt + at + cut - f.sealAt
}

func (f sealedFile) ReadAt(b []byte, at int64) (n int, err error) {
	inFile, inJournal, journalAt := f.split(b, at)
	if len(inFile) > 0 {
		n, err = f.File.ReadAt(inFile, at)
	}
	if n < len(inFile) || len(inJournal) == 0 {
		return n, err
	}
	more, err := f.journal.ReadAt(inJournal, journalAt)
	return n + more, err
}

func (f sealedFile) WriteAt(b []byte, at int64) (n int, err error) {
	inFile, inJournal, journalAt := f.split(b, at)
	if len(inFile) > 0 {
		n, err = f.File.WriteAt(inFile, at)
	}
	if err != nil || len(inJournal) == 0 {
		return n, err
	}
	more, err := f.journal.WriteAt(inJournal, journalAt)
	return n + more, err
}

// Head returns the bytes before the records.
func (j *Journal) Head() *io.SectionReader { return io.NewSectionReader(j.data, 0, j.Start) }

// saveEnd copies the bytes that the seal will cover to the journal.
func (j *Journal) saveEnd() error {
	end := make([]byte, len(j.sealInFile()))
	if err := readAt(j.disk.Data(), end, j.sealAt(), ErrForeign); err != nil {
		return err
	}
	_, err := j.data.WriteAt(end, j.sealAt())
	return err
}

// seal writes the seal while the first state holds. The commit of the second makes it durable.
func (j *Journal) seal() error {
	if !j.sealed() || j.sequence > 1 {
		return nil
	}
	_, err := j.disk.Data().WriteAt(j.sealInFile(), j.sealAt())
	return err
}

// savedEnd returns what belongs in a file of the given size from the seal on.
func (j *Journal) savedEnd(size int64) ([]byte, error) {
	end := make([]byte, max(size-j.sealAt(), 0))
	return end, readAt(j.data, end, j.sealAt(), ErrDamaged)
}

// unseal puts the end of the result in the seal's place.
func (j *Journal) unseal() error {
	// A recovery must find in the journal whatever may have reached the file.
	if err := j.file.Sync(); err != nil {
		return err
	}
	end, err := j.savedEnd(j.finalSize())
	if err == nil && len(end) > 0 {
		_, err = j.disk.Data().WriteAt(end, j.sealAt())
	}
	return err
}

// checkSeal fails unless a file of the given size has the seal. In the first
// state and in the last, the seal may be coming or going, so any byte may be
// the saved one instead. All other bytes of the file are known in those two.
func (j *Journal) checkSeal(size int64) error {
	var saved []byte
	var err error
	switch {
	case j.sequence == 1:
		if err := j.checkTail(); err != nil {
			return err
		}
		saved, err = j.savedEnd(j.FileSize)
	case j.Phase == Place && j.Astray() == 0:
		saved, err = j.savedEnd(j.finalSize())
	}
	if err != nil {
		return err
	}
	found := make([]byte, max(size-j.sealAt(), 0))
	if err := readAt(j.disk.Data(), found, j.sealAt(), ErrForeign); err != nil {
		return err
	}
	seal := make([]byte, max(len(found), SealSize)) // where the file grows, a torn write leaves zeros
	copy(seal, j.sealInFile())
	for i, b := range found {
		if b != seal[i] && (i >= len(saved) || b != saved[i]) {
			return ErrForeign
		}
	}
	return nil
}

// checkTail compares the file's partial block with the copy that the first state refers to in its stead.
func (j *Journal) checkTail() error {
	short := uint32(j.FileBlocks())
	size := (j.FileSize - j.Start) % j.BlockSize
	inFile, copied := make([]byte, size), make([]byte, size)
	if err := j.read(short, 0, inFile); err != nil {
		return err
	}
	if err := j.read(short+1, 0, copied); err != nil {
		return err
	}
	if !bytes.Equal(inFile, copied) {
		return ErrForeign
	}
	return nil
}
