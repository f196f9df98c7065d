package cluster

import (
	"errors"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/engine/input"
	"gsort/internal/format/textfile"
	"gsort/report"
)

// A failure is what a task says about its own.
type failure struct {
	finding
	// BoundsInDoubt is set if the cause may be a wrong guess of where a record starts.
	BoundsInDoubt bool `json:",omitempty"`
}

// A finding is a message. If it is Relative, it is about the record so many Lines into a range that starts within an input.
type finding struct {
	Message  string
	Relative bool `json:",omitempty"`
	Lines    int  `json:",omitempty"`
}

func findingOf(err error) finding {
	var inPart *input.PartError
	if errors.As(err, &inPart) {
		return finding{Message: inPart.Err.Error(), Relative: true, Lines: inPart.Lines}
	}
	return finding{Message: err.Error()}
}

// explain gives a finding of a task its line in the input. The tasks before it must be done.
func (s *submission) explain(f finding, task int) error {
	err := errors.New(f.Message)
	if !f.Relative {
		return err
	}
	bounds, line := s.manifest.Bounds, f.Lines
	for before := task; bounds[before].Offset > 0 && bounds[before].Input == bounds[task].Input; before-- {
		r, readErr := readResult(s.paths.result(sortStage, before-1))
		if readErr != nil {
			return errors.Join(err, readErr)
		}
		line += r.Lines
	}
	return diag.About(s.manifest.Request.Inputs[bounds[task].Input], diag.Errorf("line %d: %w", line, err))
}

func (s *submission) runSorts() ([]result, error) {
	m := &s.manifest
	s.meter.Begin(report.Sorting, m.size(m.Bounds[0], m.Bounds[len(m.Bounds)-1]))
	return s.runStage(sortStage, len(m.Bounds)-1, func(task int) int64 { return m.size(m.Bounds[task], m.Bounds[task+1]) })
}

func (s *submission) sortStage() ([]result, error) {
	results, err := s.runSorts()
	if errors.Is(err, errBoundsInDoubt) {
		if err = s.proveBounds(); err == nil {
			results, err = s.runSorts()
		}
	}
	if err != nil {
		return nil, err
	}
	var encodings []textfile.Evidence
	warned := false
	for task, r := range results {
		encodings = append(encodings, r.Encodings...)
		if s.sort.Gaps != nil {
			s.sort.Gaps.Add(r.Gaps)
		}
		if r.Warning != nil && !warned {
			warned = true
			s.Warn(s.explain(*r.Warning, task))
		}
	}
	s.sort.WarnOfGaps()
	return results, textfile.CheckEvidence(encodings)
}

func (s *submission) makePartsDir() error {
	return diag.File("cannot create directory", s.paths.parts(), os.MkdirAll(s.paths.parts(), 0o777))
}

func (s *submission) mergeStage(plan mergePlan) ([]result, error) {
	tasks := len(plan.Splitters) + 1
	if err := s.makePartsDir(); err != nil {
		return nil, err
	}
	if err := s.forgetLostParts(tasks); err != nil {
		return nil, err
	}
	share := plan.size()/int64(tasks) + 1
	s.meter.Begin(report.Merging, share*int64(tasks))
	return s.runStage(mergeStage, tasks, func(int) int64 { return share })
}

// forgetLostParts removes the result of each task of the merge whose part the user has removed.
func (s *submission) forgetLostParts(tasks int) error {
	results, err := list(s.dir.path) // first, since a task publishes its part before its result
	if err != nil {
		return err
	}
	parts, err := list(s.paths.parts())
	for task := 0; task < tasks && err == nil; task++ {
		if result := s.paths.result(mergeStage, task); results.has(result) && !parts.has(s.paths.part(task)) {
			err = diag.File("cannot remove", result, os.Remove(result))
		}
	}
	return err
}
