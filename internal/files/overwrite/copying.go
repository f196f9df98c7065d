package overwrite

import (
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

// All reads and writes go through these three, so that an error names its call and its file.
func (t Target) targetFile() splice.OSFile { return splice.OSFile{File: t.File, Shown: t.Name} }
func (c *copying) resultFile() splice.OSFile {
	return splice.OSFile{File: c.result, Shown: c.resultName}
}
func (c *copying) logFile() splice.OSFile {
	return splice.OSFile{File: c.log, Shown: c.resultName + guard.LogSuffix}
}

// isSameInode tells whether the target is the file that the log was made for, and not a copy.
func (c *copying) isSameInode() bool { return c.header.Inode == sys.Inode(c.File) }

func (c *copying) openSplice(end splice.Mark) (*splice.Splice, error) {
	h := c.header
	result := io.NewSectionReader(c.resultFile(), 0, h.ResultSize)
	return splice.Open(splice.Job{
		File:      c.targetFile(),
		Log:       c.logFile(),
		LogStart:  roundsOffset,
		NoNotices: h.Version == 1,
		Seal:      h.Seal,
		EndSeal:   end,
		OldSize:   h.OldSize,
		Result:    result,
		Binary:    h.Binary,
		Inode:     h.Inode,
		Verify:    func() error { return c.expectResultUpTo(h.ResultSize) },
	})
}

// sealAndFinish is for a target that still has its old content.
func (c *copying) sealAndFinish() error {
	h := &c.header
	guard.Note(c.File, c.resultName)
	if _, err := c.targetFile().WriteAt(h.Seal[:h.headSize()], 0); err != nil {
		return c.unfinished(err)
	}
	err := c.expectOldAfterHead()
	if errors.Is(err, guard.ErrChanged) { // it was written anew between the last check and the seal
		c.unsealEmptied()
	}
	if err != nil {
		return c.stop(err)
	}
	// The first seal must be durable before any other byte changes.
	if err := c.targetFile().Sync(); err != nil {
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
	if err := c.expect(present); err != nil {
		return c.stop(err)
	}
	_, err := c.targetFile().WriteAt(seal.Bytes, seal.Offset)
	if err := cmp.Or(err, c.targetFile().Sync()); err != nil {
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
	case err != nil:
		return c.stop(err)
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

// stop gives up a sealed target if another program has changed it. After any other error, a recovery can finish the target.
func (c *copying) stop(cause error) error {
	if errors.Is(cause, guard.ErrChanged) {
		return c.abandon(errOverwrittenMeanwhile)
	}
	return c.unfinished(cause)
}

// unfinished returns the error for a target that a recovery can still finish.
func (c *copying) unfinished(cause error) error {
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
