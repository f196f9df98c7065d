package cluster

import (
	"cmp"
	"errors"
	"io"
	"os"

	"gsort/internal/base/diag"
)

// copy writes the task's range of the draft. A task that runs twice writes the same bytes again.
func (t *task) copy(*os.File) error {
	var plan mergePlan
	if err := readJSON(t.paths.mergePlan(), &plan); err != nil {
		return err
	}
	draft, err := os.OpenFile(t.paths.draft(), os.O_WRONLY, 0)
	if err != nil {
		return diag.File("open failed", t.paths.draft(), err)
	}
	defer draft.Close()
	size, err := draft.Seek(0, io.SeekEnd)
	parts := len(plan.Splitters) + 1
	from, to := copyRange(size, t.number, parts)
	t.result.Stats.WrittenBytes = to - from
	if err == nil {
		_, err = draft.Seek(from, io.SeekStart)
	}
	for part, start := 0, int64(0); part < parts && start < to && err == nil; part++ {
		info, statErr := os.Stat(t.paths.part(part))
		if statErr != nil {
			return diag.File("stat failed", t.paths.part(part), statErr)
		}
		if n := min(start+info.Size(), to) - from; n > 0 {
			err = copyPart(draft, t.paths.part(part), from-start, n)
			from += n
		}
		start += info.Size()
	}
	if err == nil && from < to {
		err = errors.New("the parts are shorter than they were")
	}
	return diag.About(t.paths.draft(), cmp.Or(err, draft.Sync()))
}
