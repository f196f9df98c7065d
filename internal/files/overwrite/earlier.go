package overwrite

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/draft"
	"gsort/internal/files/guard"
	"gsort/internal/files/splice"
)

// An earlierCopy is a result that one of the releases before the log was writing over the target.
//
// The release of journal format 2 noted the result's name on the target, and sealed the target's end.
// That of format 1 marked nothing, so only the result's first bytes in the target hint at it.
type earlierCopy struct {
	Target
	resultName string
	result     *os.File
	// oldSize is where the bytes begin that have been appended since.
	oldSize int64
	// proven is set if the target has both the note and the seal.
	proven bool
}

// findEarlier returns nil if the target is not such a file.
func (t Target) findEarlier() *earlierCopy {
	start, _ := splice.Read(t.File, 0, min(t.Info.Size(), guard.SealSize)) // zeros if it fails, and they match nothing
	noted := guard.NotedPath(t.File)
	if guard.StartsWithSeal(start) && t.Info.Size() > guard.SealSize && guard.FindSortSeal(t.File, 0, guard.SealSize) != 0 ||
		strings.HasSuffix(noted, guard.JournalSuffix) {
		return nil
	}
	for _, name := range t.resultNames() {
		result := t.openTrusted(name, os.O_RDONLY)
		if result == nil {
			continue
		}
		e := &earlierCopy{Target: t, resultName: name, result: result}
		if e.matches(noted) {
			return e
		}
		_ = result.Close() // nothing was written
	}
	return nil
}

// hintBytes is a page: a kill leaves at least that much of a write.
const hintBytes = 4096

// matches sets oldSize and proven. noted is the path in the target's note.
func (e *earlierCopy) matches(noted string) bool {
	info, err := e.result.Stat()
	if err != nil {
		return false
	}
	resultSize, size := info.Size(), e.Info.Size()
	isNoted := filepath.Base(noted) == filepath.Base(e.resultName)
	// The seal ended where the longer of the old content and the result did.
	if seal := guard.FindSortSeal(e.File, max(resultSize-guard.SealSize, 0), size); seal >= 0 && seal+guard.SealSize <= size {
		e.oldSize = seal + guard.SealSize
		e.proven = isNoted
		return isNoted || noted == "" && (seal > 0 || resultSize <= guard.SealSize)
	}
	e.oldSize = size
	if _, err := os.Lstat(e.resultName + guard.LogSuffix); err == nil {
		return false
	}
	if guard.EndsInPieceOfSeal(e.File, resultSize, size) && e.startsWithResult(resultSize) {
		e.proven = true
		return true
	}
	isDone := size == resultSize && e.startsWithResult(resultSize)
	return noted == "" && resultSize > 0 && !isDone && e.startsWithResult(min(resultSize, hintBytes))
}

func (e *earlierCopy) startsWithResult(size int64) bool {
	return expectSame(e.File, e.result, 0, size) == nil
}

// finish gives the result a log, and goes on as with any other.
func (e *earlierCopy) finish() error {
	if !e.proven {
		if err := e.keepTarget("the result beside it is from an earlier gsort, and cannot be proven to belong to it"); err != nil {
			return err
		}
	}
	c := &copying{Target: e.Target, resultName: e.resultName, result: e.result}
	log, err := e.addLog(c)
	if err != nil {
		return diag.File("cannot create", e.resultName+guard.LogSuffix, err)
	}
	defer func() { _ = log.Close() }() // it has been synced
	return c.sealAndFinish()
}

func (e *earlierCopy) addLog(c *copying) (log *draft.File, err error) {
	if c.header, err = describe(e.Target, e.oldSize, c.resultFile()); err != nil {
		return nil, err
	}
	name := e.resultName + guard.LogSuffix
	if log, err = draftLog(name, c.header); err != nil {
		return nil, err
	}
	// A log that has the name already is that of a recovery which stopped before it sealed the target.
	if err := log.Replace(); err != nil {
		return nil, errors.Join(err, log.Close())
	}
	c.log = log.File
	return log, sys.SyncEntry(name, log.File)
}
