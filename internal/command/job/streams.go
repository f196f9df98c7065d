package job

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"gsort/extsort"
	"gsort/internal/base/meter"
	"gsort/internal/engine/plan"
	"gsort/internal/files/input"
	"gsort/internal/files/output"
	"gsort/internal/format/csv"
	"gsort/internal/keys/locale"
)

func (j *job) sortOptions(s shape) extsort.Options {
	spec := &j.spec
	options := extsort.Options{Format: s.format, Order: s.order, Count: spec.Count, ByCount: spec.ByCount, Top: spec.Top,
		Memory: spec.Memory, Threads: spec.Threads, BatchSize: spec.BatchSize, Algorithm: spec.Algorithm,
		TempDirs: spec.TempDirs, TempCompression: spec.TempCompression, CompressProgram: spec.CompressProgram,
		Progress: j.progress, Warn: j.warn, Stats: j.stats}
	if spec.HasTop && spec.Top == 0 {
		options.Top = extsort.NoRecords
	}
	return options
}

func (j *job) check() error {
	inputs := input.NewSet(j.spec.Inputs, j.inputOptions(j.spec.Request))
	defer inputs.Close()
	_ = inputs.Survey() // for the size; GNU sort reports here what fails when it is opened
	s, err := j.settle(j.spec.Request, inputs)
	if err != nil {
		return err
	}
	err = extsort.Check(j.ctx, inputs.Inputs()[0], j.sortOptions(s))
	var disorder *extsort.Disorder
	if !errors.As(err, &disorder) {
		return err
	}
	if !s.format.Terminated {
		disorder.Record = fmt.Appendf(nil, "%.64x\n", disorder.Record)
	}
	if !j.spec.Quiet {
		j.display.Say(fmt.Sprintf("%s:%d: disorder: %s", j.spec.Inputs[0], disorder.Number+j.headerRecords(inputs), disorder.Record))
	}
	return ErrDisorder
}

func (j *job) headerRecords(inputs *input.Set) int64 {
	if len(j.spec.HeaderPrefixes) > 0 {
		return int64(bytes.Count(inputs.Head, []byte{inputs.Format.Terminator}))
	}
	return int64(j.spec.Header)
}

// tempDirs returns the directories of -T, and then the default one.
func (j *job) tempDirs() []string { return append(slices.Clip(j.spec.TempDirs), os.TempDir()) }

func (j *job) openOutput(inputs *input.Set) (*output.Output, error) {
	spec := &j.spec
	return output.Open(output.Options{Name: spec.Output, Named: spec.HasOutput, Stdout: spec.Stdout,
		IsInput: inputs.Has, Track: inputs.Track, TempDir: j.tempDirs()[0], Warn: j.warn,
		BeforeReplacing: j.onInterrupt,
		Compression:     spec.CompressOutput, Threads: func() int { return j.machine.Threads(plan.Limits{Threads: spec.Threads}) }})
}

func (j *job) sortToOutput() error {
	inputs := input.NewSet(j.spec.Inputs, j.inputOptions(j.spec.Request))
	defer inputs.Close()
	if err := inputs.Survey(); err != nil {
		return err
	}
	out, err := j.openOutput(inputs)
	if err != nil {
		return err
	}
	return out.Close(j.sortInto(out, inputs))
}

func (j *job) sortInto(out *output.Output, inputs *input.Set) error {
	s, err := j.settle(j.spec.Request, inputs)
	if err != nil {
		return err
	}
	if (!s.format.Terminated || j.spec.CompressOutput != "") && meter.IsTerminal(out.File()) {
		return errors.New("refusing to write binary data to a terminal; use -o FILE or a pipe")
	}
	for _, in := range inputs.Inputs() {
		in.Overwritten = out.OverwritesInput()
	}
	options := j.sortOptions(s)
	var size int64
	if inputs.NPY != nil {
		options.Sized = func(bytes int64) error {
			size = bytes
			return nil
		}
	}
	out.Head = func() ([]byte, error) {
		return slices.Concat(npyHeader(inputs, size), inputs.Head), inputs.CheckEncodings()
	}
	if inputs.CSV != nil && inputs.CSV.Encoding != csv.Bytes {
		out.Encode = inputs.CSV.Encoding.Append
	}
	dst, err := j.present(out, s)
	if err != nil {
		return err
	}
	// The header of a .npy result needs its length first, and sorting sorted inputs merges them.
	if j.spec.Mode == Merge && inputs.NPY == nil {
		return cmp.Or(extsort.Merge(j.ctx, dst, inputs.Readers(), options), inputs.CheckEncodings())
	}
	return extsort.Sort(j.ctx, dst, inputs.Readers(), options)
}

// npyHeader returns that of a result with so many bytes of sorted records, if it has one.
func npyHeader(inputs *input.Set, size int64) []byte {
	if inputs.NPY == nil {
		return nil
	}
	return inputs.NPY.WithCount((size + int64(len(inputs.Head))) / int64(inputs.Format.Size))
}

func (j *job) present(out io.Writer, s shape) (io.Writer, error) {
	if !j.spec.Debug {
		return out, nil
	}
	l, err := locale.Open(locale.Names(j.spec.Text.Locale))
	return output.Underline(out, s.format, s.order, l), err
}
