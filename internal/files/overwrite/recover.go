package overwrite

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// ErrNone reports that no gsort was stopped while it wrote over the file.
var ErrNone = errors.New("there is no unfinished sort")

// resultNames returns all names that an interrupted run may have given its result, the likeliest first.
func (t Target) resultNames() []string {
	var names []string
	if noted := guard.NotedPath(t.File); strings.Contains(filepath.Base(noted), guard.CopySuffix) {
		dir, _ := filepath.Split(t.Path)
		names = []string{noted, dir + filepath.Base(noted)} // the second is right if the directory has moved
	}
	names = append(names, guard.CopyNames(t.Path)...)
	for _, dir := range t.TempDirs {
		names = append(names, guard.CopyNames(InTempDir(dir, t.Path))...)
	}
	return names
}

// openTrusted opens a result or a log, unless a stranger may have planted it. It returns nil if it cannot.
func (t Target) openTrusted(name string, access int) *os.File {
	f, err := sys.Open(name, access|sys.Own, 0)
	if err != nil {
		return nil
	}
	if info, err := f.Stat(); err != nil || !guard.Trusts(t.Info, info, name, false) {
		_ = f.Close() // nothing was written
		return nil
	}
	return f
}

// leftovers yields each log that may be the target's, with its result, and with the error if the log cannot be read.
// The files are open until the next is yielded.
func (t Target) leftovers() iter.Seq2[*copying, error] {
	return func(yield func(*copying, error) bool) {
		for _, name := range t.resultNames() {
			if !t.withLeftover(name, yield) {
				return
			}
		}
	}
}

func (t Target) withLeftover(name string, use func(*copying, error) bool) (more bool) {
	c := &copying{Target: t, resultName: name}
	if c.log = t.openTrusted(name+guard.LogSuffix, os.O_RDWR); c.log == nil {
		if c.log = t.openTrusted(name+guard.LogSuffix, os.O_RDONLY); c.log == nil {
			return true
		}
	}
	defer c.log.Close()
	var err error
	if c.header, err = readHeader(c.logFile()); errors.Is(err, guard.ErrChanged) {
		return true
	}
	c.running = errors.Is(sys.Lock(c.log), sys.ErrLocked)
	if err != nil {
		return use(c, err)
	}
	if c.result = t.openTrusted(name, os.O_RDONLY); c.result != nil {
		defer c.result.Close()
	} else if _, err := os.Lstat(name); !errors.Is(err, fs.ErrNotExist) || !c.isSameInode() {
		return true // the log may be needed with a result that is out of reach
	}
	return use(c, nil)
}

// withUnfinished calls use for the copy that has left the target unfinished, and tells whether there is one.
// Unless the splice has begun, end is what lies in the place of the second seal.
func (t Target) withUnfinished(use func(c *copying, s *splice.Splice, end splice.Mark) error) (found bool, _ error) {
	for c, err := range t.leftovers() {
		if err != nil {
			return false, err
		}
		if c.result == nil {
			continue
		}
		if s, end, err := c.locate(); err != nil {
			return false, diag.About(t.Name, err)
		} else if s != nil {
			return true, use(c, s, end)
		}
	}
	return false, nil
}

// locate returns the splice of a target that this copy has left unfinished, and nil for any other target.
func (c *copying) locate() (s *splice.Splice, end splice.Mark, err error) {
	s, err = c.openSplice(end)
	if err == nil && s.Begun() { // both seals were durable before the log's first entry
		s, err = c.openSplice(c.header.atEnd(c.header.Seal))
	}
	if err != nil {
		return nil, end, err
	}
	fits, err := holds(s.Locate())
	if err != nil {
		return nil, end, err
	}
	sealed, err := holds(c.expectSeal(min(s.HeadSize(), c.header.headSize())))
	if fits && sealed && !s.Begun() {
		end, err = c.presentEnd()
		fits, err = holds(err)
	}
	switch isOurs := sealed || fits && s.HasGap(); {
	case err != nil || !isOurs:
		return nil, end, err
	case c.running:
		return nil, end, guard.ErrOverwriting
	case !fits:
		return nil, end, diag.Errorf("%w, since gsort was stopped while it wrote over it; it is left as it is, and the complete result of that sort is in %s",
			guard.ErrChanged, diag.Name(c.resultName))
	}
	if err = c.expectIntactResult(); errors.Is(err, guard.ErrChanged) {
		err = diag.Errorf("the complete result of its sort, %s, has been changed or damaged", diag.Name(c.resultName))
	}
	return s, end, err
}

// open opens a target with one of os.O_RDONLY and os.O_RDWR. It fails with ErrNone if that is not possible,
// which leaves it to the recovery of a sort in place to say why.
func open(name string, access int, tempDirs []string, warn func(error)) (t Target, err error) {
	t = Target{Name: name, TempDirs: tempDirs, Warn: warn}
	if t.Path, err = filepath.EvalSymlinks(name); err != nil || guard.HasJournal(name) {
		return t, ErrNone
	}
	if t.File, err = sys.Open(t.Path, access|sys.NoWait, 0); err != nil {
		return t, ErrNone
	}
	if t.Info, err = t.File.Stat(); err != nil || !t.Info.Mode().IsRegular() || sys.IsBeingSorted(t.File) {
		_ = t.File.Close() // nothing was written
		return t, ErrNone
	}
	return t, nil
}

// Recover finishes a file that a gsort was writing over when it stopped, or fails with ErrNone.
// It writes only what it can prove to belong there, or else keeps what the file holds.
func Recover(name string, tempDirs []string, warn func(error)) (err error) {
	t, err := open(name, os.O_RDWR, tempDirs, warn)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, diag.File("close failed", name, t.File.Close())) }()
	if found, err := t.withUnfinished((*copying).resume); found || err != nil {
		return err
	}
	if earlier := t.findEarlier(); earlier != nil {
		defer earlier.result.Close()
		return earlier.finish()
	}
	var unfinished *guard.Unfinished
	switch err := guard.CheckContent(t.File, name); {
	case errors.As(err, &unfinished) && unfinished.Overwritten && unfinished.Found:
		return diag.Errorf("%s: gsort was stopped while it wrote over it, but %s cannot be proven to be the result that belongs there; both are left as they are",
			diag.Name(name), diag.Name(unfinished.Rest))
	case errors.As(err, new(*diag.Error)): // a read has failed
		return err
	case err != nil:
		return ErrNone
	}
	return t.recoverWhole()
}

// resume finishes the copy into a target that locate has found unfinished.
func (c *copying) resume(s *splice.Splice, end splice.Mark) error {
	if !c.isSameInode() { // an editor may have saved it, and the edit would be written over
		if err := c.keepTarget("it is not the file that gsort was writing over, but a copy"); err != nil {
			return err
		}
	}
	if s.Begun() {
		return c.finish(s, nil)
	}
	return c.sealEndAndFinish(end)
}

// keepTarget copies what the target holds, before a recovery writes over it without proof.
func (t Target) keepTarget(why string) error {
	kept, err := draft.KeepCopy(t.File, t.Info.Size(), t.Path+guard.KeptSuffix)
	if err != nil {
		return diag.File("cannot keep a copy as", t.Path+guard.KeptSuffix, err)
	}
	t.Warn(diag.Errorf("%s: %s; what the file held is kept as %s", diag.Name(t.Name), why, diag.Name(kept)))
	return nil
}

// recoverWhole is for a target without a seal: its gsort stopped before the copy or after it, or it has been written anew since.
func (t Target) recoverWhole() error {
	for c, err := range t.leftovers() {
		if err != nil {
			return err
		}
		if err := c.recoverWhole(); !errors.Is(err, ErrNone) {
			return err
		}
	}
	return ErrNone
}

func (c *copying) recoverWhole() error {
	if c.running {
		return ErrNone
	}
	if c.result == nil {
		_ = c.removeFiles() // what stays only takes space
		return ErrNone
	}
	if unbegun, err := c.isUnbegun(); err != nil {
		return err
	} else if unbegun {
		return c.sealAndFinish()
	}
	if isNew, err := holds(c.expectNew()); err != nil {
		return err
	} else if isNew {
		return c.cleanUp()
	}
	if c.isSameInode() {
		c.Warn(diag.Errorf("%s: it has been written anew since a sort of it was stopped; the result of that sort is in %s",
			diag.Name(c.Name), diag.Name(c.resultName)))
	}
	return ErrNone
}

// isUnbegun tells whether the copy can start from its beginning. An empty old content proves nothing, as every file starts with that.
func (c *copying) isUnbegun() (bool, error) {
	s, err := c.openSplice(splice.Mark{})
	if err != nil || s.Begun() || !c.isSameInode() || c.header.OldSize == 0 && c.Info.Size() > 0 {
		return false, err
	}
	if err := c.expectOld(); err != nil {
		return holds(err)
	}
	return holds(c.expectIntactResult())
}

// RecoverTo writes what Recover would make of an unfinished file to dst, and changes nothing. It fails with ErrNone for any other file.
func RecoverTo(dst io.Writer, name string, tempDirs []string, warn func(error)) error {
	t, err := open(name, os.O_RDONLY, tempDirs, warn)
	if err != nil {
		return err
	}
	defer t.File.Close()
	found, err := t.withUnfinished(func(c *copying, s *splice.Splice, _ splice.Mark) error {
		appended, err := s.Appended()
		if err != nil {
			return diag.About(name, err)
		}
		return t.writeBoth(dst, io.NewSectionReader(c.resultFile(), 0, c.header.ResultSize), appended)
	})
	if found || err != nil {
		return err
	}
	earlier := t.findEarlier()
	if earlier == nil {
		return ErrNone
	}
	defer earlier.result.Close()
	return t.writeBoth(dst, earlier.result, io.NewSectionReader(t.File, earlier.oldSize, t.Info.Size()-earlier.oldSize))
}

func (t Target) writeBoth(dst io.Writer, result io.Reader, appended *io.SectionReader) error {
	if warning := (splice.Outcome{Appended: appended.Size()}).Warning(); warning != nil {
		t.Warn(diag.About(t.Name, warning))
	}
	_, err := io.Copy(dst, io.MultiReader(result, appended))
	return diag.About(t.Name, err)
}
