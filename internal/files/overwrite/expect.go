package overwrite

import (
	"bytes"
	"errors"
	"io"

	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// Each check in this file fails with guard.ErrChanged if a file holds other bytes. Any other error is that of a read, and proves nothing.

// holds turns the outcome of a check into an answer.
func holds(check error) (bool, error) {
	if errors.Is(check, guard.ErrChanged) {
		return false, nil
	}
	return check == nil, check
}

// expectChecksum wants a range of a file to be all there, and to have a CRC-32.
func expectChecksum(f io.ReaderAt, from, to int64, want uint32) error {
	sum, size, err := guard.Checksum(io.NewSectionReader(f, from, to-from))
	if err == nil && (size != to-from || sum != want) {
		return guard.ErrChanged
	}
	return err
}

// expectSame wants a range of a file to hold what the same range of a model does.
func expectSame(f, model io.ReaderAt, from, to int64) error {
	sum, _, err := guard.Checksum(io.NewSectionReader(model, from, to-from))
	if err != nil {
		return err
	}
	return expectChecksum(f, from, to, sum)
}

func (c *copying) expect(marks ...splice.Mark) error {
	return splice.Expect(c.targetFile(), 0, marks...)
}

// expectOldBody wants the target to have its old content between the two seals.
func (c *copying) expectOldBody() error {
	return expectChecksum(c.targetFile(), c.header.headSize(), c.header.endOffset(), c.header.OldSum)
}

func (c *copying) expectOldAfterHead() error {
	if err := c.expect(c.header.atEnd(c.header.OldEnd)); err != nil {
		return err
	}
	return c.expectOldBody()
}

// expectOld wants the target to start with all that the result was to replace.
func (c *copying) expectOld() error {
	if err := c.expect(splice.Mark{Bytes: c.header.OldHead[:c.header.headSize()]}); err != nil {
		return err
	}
	return c.expectOldAfterHead()
}

// expectNew wants the target to start with the whole result. Every file starts with an empty result, so that never passes.
func (c *copying) expectNew() error {
	if c.header.ResultSize == 0 {
		return guard.ErrChanged
	}
	return expectChecksum(c.targetFile(), 0, c.header.ResultSize, c.header.ResultSum)
}

// expectResultUpTo wants the target to have the result from the first seal up to an offset. That catches a program that has written into the target.
func (c *copying) expectResultUpTo(offset int64) error {
	return expectSame(c.targetFile(), c.resultFile(), guard.SealSize, max(offset, guard.SealSize))
}

func (c *copying) expectIntactResult() error {
	return expectChecksum(c.resultFile(), 0, c.header.ResultSize, c.header.ResultSum)
}

// provenSealBytes is how much of a seal has enough random bytes to prove whose it is.
const provenSealBytes = 16

// expectSeal wants the target to start with so many bytes of this log's seal. A tiny file has room for few, unless it has been padded.
func (c *copying) expectSeal(size int64) error {
	seal := c.header.Seal[:]
	err := c.expect(splice.Mark{Bytes: seal[:size]})
	if err != nil || size >= provenSealBytes || size > 1 && c.isSameInode() {
		return err
	}
	offset, err := guard.Find(c.targetFile(), 0, c.Info.Size(), seal)
	if err == nil && offset < 0 {
		return guard.ErrChanged
	}
	return err
}

// presentEnd returns what lies where the seal at the end belongs. It wants that to be
// the seal, or else the seal to be coming or going and all bytes before it to be known.
func (c *copying) presentEnd() (end splice.Mark, err error) {
	h := &c.header
	seal := h.atEnd(h.Seal)
	end.Offset = seal.Offset
	if end.Bytes, err = splice.Read(c.targetFile(), seal.Offset, int64(len(seal.Bytes))); err != nil || bytes.Equal(end.Bytes, seal.Bytes) {
		return end, err
	}
	if isMixOf(end.Bytes, seal.Bytes, h.OldEnd[:]) {
		if err := c.expectOldBody(); !errors.Is(err, guard.ErrChanged) {
			return end, err
		}
	}
	final, err := splice.Read(c.resultFile(), seal.Offset, int64(len(seal.Bytes)))
	switch {
	case err != nil:
		return end, err
	case h.ResultSize != h.OldSize || !isMixOf(end.Bytes, seal.Bytes, final):
		return end, guard.ErrChanged
	}
	return end, c.expectResultUpTo(seal.Offset)
}

// isMixOf tells whether each byte is that of a or that of b, as after a torn write of one over the other.
func isMixOf(found, a, b []byte) bool {
	for i := range found {
		if found[i] != a[i] && found[i] != b[i] {
			return false
		}
	}
	return true
}
