package external

import (
	"gsort/internal/base/diag"
	"gsort/internal/engine/input"
	"gsort/internal/engine/merge"
	"gsort/internal/tag"
)

// watch returns what reports the records of a stream that are out of order, or nil if the job leaves them alone.
// It must be called before the stream is read.
func (c call) watch(name string, stream *input.Stream) *merge.Watch {
	if c.job.Disorder == nil {
		return nil
	}
	shape, firstLine, hasWarned := &c.job.Input.Shape, int64(stream.Line()), false
	return &merge.Watch{Disorder: func(previous, record []byte, lines int64) error {
		at := func(err error) error {
			switch {
			case shape.Has(tag.Position):
				err = diag.Errorf("line %d: %w", shape.Number(record, tag.Position), err)
			case shape.Terminated:
				err = diag.Errorf("line %d: %w", firstLine+lines, err)
			default:
				err = diag.Errorf("record %d: %w", 1+lines, err)
			}
			return diag.About(name, err)
		}
		warning, fault := c.job.Disorder(shape.Trim(previous), shape.Trim(record))
		if fault != nil {
			return at(fault)
		}
		if !hasWarned {
			hasWarned = true
			c.job.Warning(at(warning))
		}
		return nil
	}}
}
