package cluster

import (
	"cmp"
	"context"
	"io"
	"os"

	"gsort/extsort"
	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
	"gsort/internal/files/input"
)

func (t *task) sortRange(f *os.File) error {
	m := t.paths.manifest
	from, to := m.Bounds[t.number], m.Bounds[t.number+1]
	var parts []*input.Part
	var readers []io.Reader
	for at := from; at.compare(to) < 0; at = (position{Input: at.Input + 1}) {
		var end int64
		if at.Input == to.Input {
			end = to.Offset
		}
		part := t.sort.Inputs.Part(at.Input, at.Offset, end)
		parts = append(parts, part)
		readers = append(readers, part.Input)
	}
	checkInputs := func() (err error) {
		for i := 0; i < len(parts) && err == nil; i++ {
			err = m.checkInput(from.Input + i)
		}
		return err
	}
	if err := checkInputs(); err != nil {
		return err
	}
	w := &runWriter{file: f, format: t.sort.Options.Format, step: m.IndexStep, current: run{Task: t.number}}
	err := extsort.FormRuns(context.Background(), w, w.endRun, readers, t.sort.Options)
	if err != nil && w.format.Quoted && to.Offset > 0 {
		t.findEnd(to, parts[len(parts)-1])
	}
	t.result.Runs = w.runs
	t.result.Encodings = t.sort.Inputs.Encodings()
	if len(parts) > 0 {
		t.result.Lines = parts[len(parts)-1].Lines()
	}
	return cmp.Or(checkInputs(), err)
}

// findEnd notes if the range's end was a wrong guess. Where it cannot tell, the error stands as it is.
func (t *task) findEnd(to position, last *input.Part) {
	start := last.Start()
	if start == input.Unknown {
		return
	}
	longest := plan.Machine{Available: sys.AvailableMemory}.LongestRecord()
	if end, err := recordEndFrom(last.Name, start, to.Offset, t.sort.Options.Format, longest); err == nil && end > to.Offset {
		t.end = end
	}
}
