package journal

import (
	"bytes"
	"io"
	"math"

	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// SealSize is the length of a seal.
//
// A seal is a fixed text and random bytes, so no other file has it. For as long as the sort is
// unfinished, the seal covers both ends of the file, and the bytes that belong there lie in a page of the journal:
//
//	file      SSS.............SSSaaa      S is the seal, and a is what other programs append
//	page      EEE   ...   HHH             H belongs under the first seal, and E from the second on
//
// That ties the file to its journal by content: the tie survives a copy or a remount, and not a
// replacement of the data. The first seal shows any reader that the file is unfinished, whatever is appended.
// The second shows that the file has not been cut, and that all behind it is another program's.
//
// The seals are written after the journal is durable, and removed only after every other byte is final.
// So in every state the file either has its journal's seal, or is known byte for byte.
//
// Format 2 has only the second seal, and format 1 has none.
const SealSize = guard.SealSize

// headInPage is where the bytes under the first seal lie in the journal's page.
const headInPage = Page - SealSize

// headSize is how many bytes the first seal covers.
func (h *Header) headSize() int64 {
	if h.Version < sealsBothEnds {
		return 0
	}
	return min(SealSize, h.FileSize)
}

// endSealAt is where the second seal starts in the file.
func (h *Header) endSealAt() int64 {
	if !h.sealed() {
		return math.MaxInt64
	}
	return max(h.FileSize-SealSize, h.headSize())
}

// seals returns the seals as they lie in the file. A short file has the start of the first, and the end of the second.
func (h *Header) seals() []splice.Mark {
	if !h.sealed() {
		return nil
	}
	return []splice.Mark{
		{Offset: 0, Bytes: h.Seal[:h.headSize()]},
		{Offset: h.endSealAt(), Bytes: h.Seal[SealSize-(h.FileSize-h.endSealAt()):]},
	}
}

// A sealedFile is the data file as the sort sees it: what the seals cover lies in the journal instead.
type sealedFile struct{ journal *Journal }

// each cuts a range at the seals, and calls do for each piece with the file that it lies in.
func (f sealedFile) each(b []byte, at int64, do func(file File, piece []byte, at int64) (int, error)) (n int, err error) {
	j := f.journal
	for n < len(b) && err == nil {
		offset := at + int64(n)
		file, fileOffset, room := j.file, j.pageOffset()+offset-j.endSealAt(), int64(len(b))
		switch {
		case offset < j.headSize():
			fileOffset = j.pageOffset() + headInPage + offset
			room = j.headSize() - offset
		case offset < j.endSealAt():
			file = j.disk.Data()
			fileOffset = offset
			room = j.endSealAt() - offset
		}
		var done int
		done, err = do(file, b[n:][:min(room, int64(len(b)-n))], fileOffset)
		n += done
	}
	return n, err
}

func (f sealedFile) ReadAt(b []byte, at int64) (int, error) {
	n, err := f.each(b, at, File.ReadAt)
	saved := f.journal.lastBlock
	from, to := max(at, saved.Offset), min(at+int64(n), saved.Offset+int64(len(saved.Bytes)))
	if from < to {
		copy(b[from-at:to-at], saved.Bytes[from-saved.Offset:])
	}
	return n, err
}

// WriteAt first makes sure that the file is still the one that is being sorted.
func (f sealedFile) WriteAt(b []byte, at int64) (int, error) {
	if err := f.journal.checkMarks(); err != nil {
		return 0, err
	}
	return f.each(b, at, File.WriteAt)
}

// Head returns the bytes before the records.
func (j *Journal) Head() *io.SectionReader { return io.NewSectionReader(j.data, 0, j.Start) }

// saveEnds copies the bytes that the seals will cover to the journal.
func (j *Journal) saveEnds() error {
	for _, seal := range j.seals() {
		covered, err := splice.Read(j.disk.Data(), seal.Offset, int64(len(seal.Bytes)))
		if err != nil {
			return err
		}
		if _, err := j.data.each(covered, seal.Offset, File.WriteAt); err != nil {
			return err
		}
	}
	return nil
}

// seal writes the seals while the first state holds. The commit of the second state makes them durable.
func (j *Journal) seal() error {
	if j.sequence > 1 {
		return nil
	}
	for _, seal := range j.seals() {
		if err := j.checkSeals(j.FileSize, j.FileSize); err != nil {
			return asChange(err)
		}
		if len(seal.Bytes) == 0 {
			continue
		}
		if _, err := j.disk.Data().WriteAt(seal.Bytes, seal.Offset); err != nil {
			return err
		}
	}
	return nil
}

// checkSeals fails with ErrForeign unless the file has its seals, as far as they lie below the offset size.
// Below the offset savedUpTo, a seal may be coming or going, so each byte may be the saved one instead.
func (j *Journal) checkSeals(size, savedUpTo int64) error {
	for _, seal := range j.seals() {
		found := make([]byte, min(int64(len(seal.Bytes)), max(size-seal.Offset, 0)))
		if err := readAt(j.disk.Data(), found, seal.Offset, ErrForeign); err != nil {
			return err
		}
		saved := make([]byte, min(int64(len(found)), max(savedUpTo-seal.Offset, 0)))
		if err := readAt(j.data, saved, seal.Offset, ErrDamaged); err != nil {
			return err
		}
		for i, b := range found {
			if b != seal.Bytes[i] && (i >= len(saved) || b != saved[i]) {
				return ErrForeign
			}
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
