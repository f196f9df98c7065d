package job

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"gsort/internal/base/meter"
	"gsort/internal/base/par"
	"gsort/internal/core"
	"gsort/internal/engine/external"
	"gsort/internal/engine/input"
	"gsort/internal/files/output"
	"gsort/internal/keys/locale"
)

// newSort opens nothing.
func (j *job) newSort() (*core.Sort, error) {
	spec := &j.spec
	return core.New(input.Arguments(spec.Inputs, spec.Stdin),
		core.Options{Request: spec.Request, Limits: spec.Limits, Observer: j.observer(), Mode: spec.Mode})
}

func (j *job) check() error {
	sort, err := j.newSort()
	if err != nil {
		return err
	}
	defer sort.Close()
	_ = sort.Inputs.Survey() // for the size; GNU sort reports here what fails when it is opened
	if err := sort.Resolve(); err != nil {
		return err
	}
	err = sort.Check(j.ctx)
	var disorder *external.Disorder
	if !errors.As(err, &disorder) {
		return err
	}
	if !sort.Plan().Layout.Terminated {
		disorder.Record = fmt.Appendf(nil, "%.64x\n", disorder.Record)
	}
	if !j.spec.Quiet {
		j.display.Say(fmt.Sprintf("%s:%d: disorder: %s", j.spec.Inputs[0], disorder.Number, disorder.Record))
	}
	return ErrDisorder
}

// tempDirs returns the directories of -T, and then the default one.
func (j *job) tempDirs() []string { return append(slices.Clip(j.spec.TempDirs), os.TempDir()) }

func (j *job) openOutput(inputs *input.Set, blocks int) (*output.Output, error) {
	spec := &j.spec
	return output.Open(output.Options{
		Name:            spec.Output,
		Named:           spec.HasOutput,
		Stdout:          spec.Stdout,
		IsInput:         inputs.Has,
		IsBinary:        inputs.IsBinary,
		Track:           inputs.Track,
		TempDir:         j.tempDirs()[0],
		Warn:            j.warn,
		BeforeReplacing: j.onInterrupt,
		Compression:     spec.CompressOutput,
		Blocks:          blocks,
	})
}

func (j *job) sortToOutput() error {
	sort, err := j.newSort()
	if err != nil {
		return err
	}
	defer sort.Close()
	if err := sort.Inputs.Survey(); err != nil {
		return err
	}
	out, err := j.openOutput(sort.Inputs, sort.ReserveForCompression())
	if err != nil {
		return err
	}
	return j.closeOutput(out, par.Guard(func() error { return j.sortInto(out, sort) }))
}

// closeOutput closes the output, and then notes its size, which a compressor settles only when it is closed.
func (j *job) closeOutput(out *output.Output, outcome error) error {
	err := out.Close(outcome)
	if j.stats != nil {
		j.stats.WrittenBytes = out.Written() + j.stats.TempBytes
	}
	return err
}

func (j *job) sortInto(out *output.Output, sort *core.Sort) error {
	if err := sort.Resolve(); err != nil {
		return err
	}
	records := sort.Plan().Layout
	if (!records.Terminated || j.spec.CompressOutput != "") && meter.IsTerminal(out.File()) {
		return errors.New("refusing to write binary data to a terminal; use -o FILE or a pipe")
	}
	for _, in := range sort.Inputs.Inputs() {
		in.Overwritten = out.OverwritesInput()
	}
	if j.spec.Debug {
		l, err := locale.Open(locale.Names(j.spec.By.Locale))
		if err != nil {
			return err
		}
		sort.Job.Instead = nil // it would not know of this Show
		underline, tagged := output.Underline(records, sort.Plan().Order, l), sort.Job.Result
		sort.Job.Show = func(dst, record []byte) []byte { return underline(dst, tagged.Own(record)) }
	}
	return sort.Write(j.ctx, out)
}
