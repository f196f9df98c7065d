package overwrite

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// A copying is a result that has its name and its log, on its way into the target.
type copying struct {
	Target
	header     header
	resultName string
	// result is nil for a log whose result has been removed.
	result, log *os.File
	// running is set for the log of another gsort that is still at work.
	running bool
}

func (t Target) target() splice.OSFile { return splice.OSFile{File: t.File, Shown: t.Name} }

// hasOldBody tells whether the target has its old content between the two seals.
func (c *copying) hasOldBody() bool {
	return hasChecksum(c.File, c.header.headSize(), c.header.endOffset(), c.header.OldSum)
}

func (c *copying) has(mark splice.Mark) bool {
	return splice.Expect(c.target(), 0, mark) == nil
}

func (c *copying) startsWith(head []byte) bool { return c.has(splice.Mark{Bytes: head}) }

// targetIsOld tells whether the target starts with all that the result was to replace.
func (c *copying) targetIsOld() bool {
	h := &c.header
	return c.startsWith(h.OldHead[:h.headSize()]) && c.has(h.atEnd(h.OldEnd)) && c.hasOldBody()
}

// presentEnd returns what lies where the seal at the end belongs. It fails with guard.ErrChanged unless that is
// the seal, or the seal is coming or going and all bytes before it are known.
func (c *copying) presentEnd() (end splice.Mark, err error) {
	h := &c.header
	seal := h.atEnd(h.Seal)
	end.Offset = seal.Offset
	if end.Bytes, err = splice.Read(c.File, seal.Offset, int64(len(seal.Bytes))); err != nil || bytes.Equal(end.Bytes, seal.Bytes) {
		return end, err
	}
	if isMixOf(end.Bytes, seal.Bytes, h.OldEnd[:]) && c.hasOldBody() {
		return end, nil
	}
	final, err := splice.Read(c.result, seal.Offset, int64(len(seal.Bytes)))
	if err == nil && h.ResultSize == h.OldSize && isMixOf(end.Bytes, seal.Bytes, final) {
		return end, c.compareUpTo(seal.Offset)
	}
	return end, guard.ErrChanged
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

// targetIsNew tells whether the target starts with the whole result.
func (c *copying) targetIsNew() bool {
	return c.header.ResultSize > 0 && hasChecksum(c.File, 0, c.header.ResultSize, c.header.ResultSum)
}

func (c *copying) openSplice(end splice.Mark) (*splice.Splice, error) {
	h := c.header
	result := io.NewSectionReader(c.result, 0, h.ResultSize)
	return splice.Open(splice.Job{
		File:      c.target(),
		Log:       c.log,
		LogStart:  roundsOffset,
		NoNotices: h.Version == 1,
		Seal:      h.Seal,
		EndSeal:   end,
		OldSize:   h.OldSize,
		Result:    result,
		Verify:    func() error { return c.compareUpTo(h.ResultSize) },
	})
}

// compareUpTo fails unless the target has the result from the first seal up to an offset. That catches a program that has written into the target.
func (c *copying) compareUpTo(offset int64) error {
	from, to := int64(guard.SealSize), max(offset, guard.SealSize)
	sum, _, err := guard.Checksum(io.NewSectionReader(c.result, from, to-from))
	if err == nil && !hasChecksum(c.File, from, to, sum) {
		return guard.ErrChanged
	}
	return err
}

// sealAndFinish is for a target that still has its old content.
func (c *copying) sealAndFinish() error {
	h := &c.header
	guard.Note(c.File, c.Info, c.resultName)
	if _, err := c.File.WriteAt(h.Seal[:h.headSize()], 0); err != nil {
		return c.unfinished(err)
	}
	if !c.has(h.atEnd(h.OldEnd)) || !c.hasOldBody() { // it was written anew between the last check and the seal
		c.unsealEmptied()
		return c.abandon(errOverwrittenMeanwhile)
	}
	// The first seal must be durable before any other byte changes.
	if err := c.File.Sync(); err != nil {
		return c.unfinished(err)
	}
	return c.sealEndAndFinish(h.atEnd(h.OldEnd))
}

// unsealEmptied takes the seal out of a target that holds nothing else, as another program has just emptied it.
func (c *copying) unsealEmptied() {
	if info, err := c.File.Stat(); err == nil && info.Size() == c.header.headSize() && info.Size() < c.header.OldSize {
		_ = c.File.Truncate(0) // if the seal stays, the file is refused, with the reason
	}
}

// sealEndAndFinish is for a target that has the first seal, and the given bytes in the place of the second.
func (c *copying) sealEndAndFinish(present splice.Mark) error {
	seal := c.header.atEnd(c.header.Seal)
	if !c.has(present) {
		return c.abandon(errOverwrittenMeanwhile)
	}
	_, err := c.File.WriteAt(seal.Bytes, seal.Offset)
	if err := cmp.Or(err, c.File.Sync()); err != nil {
		return c.unfinished(err)
	}
	s, err := c.openSplice(seal)
	if err != nil {
		return c.unfinished(err)
	}
	return c.finish(s, s.Locate())
}

var errOverwrittenMeanwhile = errors.New("another program has changed it while gsort was writing over it, so it may hold a mixture")

// finish ends the copy into a sealed target, unless err says that it cannot.
func (c *copying) finish(s *splice.Splice, err error) error {
	var outcome splice.Outcome
	watch := sys.StartWatch(c.File)
	defer watch.Stop()
	if err == nil {
		outcome, err = s.Finish()
	}
	switch {
	case errors.Is(err, guard.ErrChanged) && s.HasSaved():
		return errors.Join(keptAs(c.Name, errOverwrittenMeanwhile, c.resultName),
			diag.Errorf("what had been appended to it is within %s", diag.Name(c.resultName+guard.LogSuffix)))
	case errors.Is(err, guard.ErrChanged):
		return c.abandon(errOverwrittenMeanwhile)
	case err != nil:
		return c.unfinished(err)
	}
	if warning := outcome.Warning(); warning != nil {
		c.Warn(diag.About(c.Name, warning))
	}
	if watch.HasBeenRead() {
		c.Warn(diag.About(c.Name, guard.ErrReadMeanwhile))
	}
	return cmp.Or(diag.About(c.Name, outcome.Err()), c.cleanUp())
}

// cleanUp is for a target that is whole. A last name that it has lost meanwhile leaves the result as the only copy.
func (c *copying) cleanUp() error {
	if info, err := c.File.Stat(); err == nil && sys.Identify(info).Links == 0 {
		return c.abandon(errors.New("another program has removed or replaced it meanwhile"))
	}
	sys.RemoveNote(c.File)
	if err := c.removeFiles(); err != nil { // they may be another user's, in a sticky directory
		c.Warn(diag.Errorf("warning: %s is sorted, but %w", diag.Name(c.Name), err))
	}
	return nil
}

func (c *copying) removeFiles() error {
	for _, name := range []string{c.resultName, c.resultName + guard.LogSuffix} {
		if err := os.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return diag.File("cannot remove", name, err)
		}
	}
	return nil
}

// unfinished returns the error for a target that a recovery can still finish.
func (c *copying) unfinished(cause error) error {
	if !errors.Is(cause, splice.ErrBusyWriter) && !errors.As(cause, new(*splice.Doubt)) && !errors.As(cause, new(*diag.Error)) {
		cause = diag.File("write failed", c.Name, cause)
	}
	state := &guard.Unfinished{Name: c.Name, Overwritten: true, Rest: c.resultName, Found: true}
	return errors.Join(diag.About(c.Name, cause), diag.About(c.Name, state))
}

// abandon gives the target up to the program that has changed it. The result stays, under a name that no recovery looks for.
func (c *copying) abandon(cause error) error {
	if guard.NotedPath(c.File) == guard.Absolute(c.resultName) {
		sys.RemoveNote(c.File)
	}
	stem := c.resultName[:strings.LastIndex(c.resultName, guard.CopySuffix)]
	kept, err := draft.RenameNumbered(c.resultName, stem+guard.RescueSuffix)
	if err != nil {
		return keptAs(c.Name, cause, c.resultName)
	}
	return errors.Join(keptAs(c.Name, cause, kept), c.removeFiles())
}
