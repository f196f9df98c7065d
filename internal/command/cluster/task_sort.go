package cluster

import (
	"cmp"
	"context"
	"os"

	"gsort/internal/engine/input"
)

func (t *task) sortRange(f *os.File) error {
	m := t.paths.manifest
	from, to := m.Bounds[t.number], m.Bounds[t.number+1]
	var parts []*input.Part
	var inputs []*input.Input
	for at := from; at.compare(to) < 0; at = (position{Input: at.Input + 1}) {
		var end int64
		if at.Input == to.Input {
			end = to.Offset
		}
		part := t.sort.Inputs.Part(at.Input, at.Offset, end)
		parts = append(parts, part)
		inputs = append(inputs, part.Input)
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
	w := newRunWriter(f, t.sort.Job.Runs.Format, t.number, m.Shards)
	err := t.sort.FormRuns(context.Background(), w, w.endRun, inputs)
	t.boundsInDoubt = err != nil && m.BoundsGuessed && (from.Offset > 0 || to.Offset > 0)
	t.result.Runs = w.runs
	t.result.Encodings = t.sort.Plan().Encodings.Evidence()
	if t.sort.Gaps != nil {
		t.result.Gaps = t.sort.Gaps.Counts()
	}
	if len(parts) > 0 {
		t.result.Lines = parts[len(parts)-1].Lines()
	}
	return cmp.Or(checkInputs(), err)
}
