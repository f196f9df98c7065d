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

func (c *copying) hasOldBody() bool {
	return hasChecksum(c.File, c.header.headSize(), c.header.OldSize, c.header.OldSum)
}

func (c *copying) startsWith(head []byte) bool {
	return splice.Expect(splice.OSFile{File: c.File}, 0, splice.Mark{Bytes: head}) == nil
}

// targetIsOld tells whether the target starts with all that the result was to replace.
func (c *copying) targetIsOld() bool {
	return c.startsWith(c.header.OldHead[:c.header.headSize()]) && c.hasOldBody()
}

// targetIsNew tells whether the target starts with the whole result.
func (c *copying) targetIsNew() bool {
	return c.header.ResultSize > 0 && hasChecksum(c.File, 0, c.header.ResultSize, c.header.ResultSum)
}

func (c *copying) openSplice() (*splice.Splice, error) {
	h := c.header
	result := io.NewSectionReader(c.result, 0, h.ResultSize)
	return splice.Open(splice.Job{
		File:     splice.OSFile{File: c.File},
		Log:      c.log,
		LogStart: roundsOffset,
		Seal:     h.Seal,
		OldSize:  h.OldSize,
		Result:   result,
		Verify:   c.verifyCopy,
	})
}

// verifyCopy catches a program that has cut the target, or written into it, during the copy.
func (c *copying) verifyCopy() error {
	from, to := int64(guard.SealSize), max(c.header.ResultSize, guard.SealSize)
	sum, _, err := guard.Checksum(io.NewSectionReader(c.result, from, to-from))
	if err == nil && !hasChecksum(c.File, from, to, sum) {
		return guard.ErrChanged
	}
	return err
}

// sealAndFinish is for a target that still has its old content.
func (c *copying) sealAndFinish() error {
	guard.Note(c.File, c.Info, c.resultName)
	if _, err := c.File.WriteAt(c.header.Seal[:c.header.headSize()], 0); err != nil {
		return c.unfinished(err)
	}
	// The seal must be durable before any other byte changes.
	if err := c.File.Sync(); err != nil {
		return c.unfinished(err)
	}
	if !c.hasOldBody() { // it was written anew between the last check and the seal
		return c.abandon(errOverwrittenMeanwhile)
	}
	s, err := c.openSplice()
	if err != nil {
		return c.unfinished(err)
	}
	return c.finish(s, s.Locate())
}

var errOverwrittenMeanwhile = errors.New("another program has changed it while gsort was writing over it, so it may hold a mixture")

// finish ends the copy into a sealed target, unless err says that it cannot.
func (c *copying) finish(s *splice.Splice, err error) error {
	var outcome splice.Outcome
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
	return cmp.Or(diag.About(c.Name, outcome.Err()), c.cleanUp())
}

// cleanUp is for a target that is whole. A last name that it has lost meanwhile leaves the result as the only copy.
func (c *copying) cleanUp() error {
	if info, err := c.File.Stat(); err == nil && sys.Identify(info).Links == 0 {
		return c.abandon(errors.New("another program has removed or replaced it meanwhile"))
	}
	sys.RemoveNote(c.File)
	return c.removeFiles()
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
	if !errors.Is(cause, splice.ErrBusyWriter) {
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
