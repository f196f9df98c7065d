package job

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"gsort/internal/csvfile"
	"gsort/internal/diag"
	"gsort/internal/sys"
)

// An output is opened before any input is read, so that trouble shows early,
// and is left as it is until begin.
type output struct {
	*job
	name string
	file *os.File
	info fs.FileInfo
	// replacement takes the bytes if -o names an input.
	replacement *replacement
	// overwritesInput is set if standard output is an input.
	overwritesInput bool
	created, begun  bool
	written         int64
	compressor      io.WriteCloser
}

func (j *job) openOutput() (o *output, err error) {
	o = &output{job: j, name: "standard output", file: j.Stdout}
	if j.HasOutput {
		o.name = j.Output
		if err := j.refuseUnfinished(o.name); err != nil {
			return nil, err
		}
		o.file, err = sys.Open(o.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if o.created = err == nil; errors.Is(err, fs.ErrExist) {
			o.file, err = sys.Open(o.name, os.O_WRONLY|os.O_CREATE, 0o666)
		}
		if err != nil {
			return nil, diag.File("open failed", o.name, err)
		}
	}
	if o.info, err = o.file.Stat(); err != nil {
		return nil, diag.File("stat failed", o.name, err)
	}
	isInput := o.info.Mode().IsRegular() && !o.created && slices.ContainsFunc(j.Inputs, func(name string) bool {
		info, err := j.stat(name)
		return err == nil && os.SameFile(info, o.info)
	})
	if o.overwritesInput = isInput && !j.HasOutput; isInput && j.HasOutput {
		o.replacement, err = j.newReplacement(o.name, o.file, o.info)
		o.file = nil
	}
	return o, err
}

func (o *output) refuseTerminal() error {
	if (!o.Format.Terminated || o.CompressOutput != "") && isTerminal(o.file) {
		return errors.New("refusing to write binary data to a terminal; use -o FILE or a pipe")
	}
	return nil
}

func (o *output) Write(data []byte) (n int, err error) {
	if len(data) == 0 {
		return 0, nil
	}
	if o.replacement != nil {
		return o.replacement.Write(data)
	}
	if n, err = o.file.Write(data); err != nil {
		action := "write failed"
		if o.written+int64(len(data)) <= 4096 && (o.meter.read.Load() <= 4096 || o.Text.Unique) {
			action = "fflush failed" // where C's buffered output would notice
		}
		err = errors.Join(diag.File(action, o.name, err), errors.New("write error"))
	}
	o.written += int64(n)
	return n, err
}

// begin empties the output and writes the head. emit takes whole records, which
// carry counts if counted is set. finish takes the outcome of the last emit.
func (o *output) begin(counted bool) (emit func([]byte) error, finish func(error) error, err error) {
	if o.begun = true; o.HasOutput && o.replacement == nil && o.info.Mode().IsRegular() && !o.created {
		if err := o.file.Truncate(0); err != nil {
			return nil, nil, diag.Wrap(diag.Textf("%s: error truncating", diag.Name(o.name)), err)
		}
	}
	var sink io.Writer = o
	if o.CompressOutput != "" {
		if o.compressor, err = compressor(o.CompressOutput, o, o.plan.threads); err != nil {
			return nil, nil, err
		}
		sink = o.compressor
	}
	var encoded []byte
	emit = func(data []byte) error {
		if o.csv != nil && o.csv.Encoding != csvfile.Bytes {
			encoded = o.csv.Encoding.Append(encoded[:0], data)
			data = encoded
		}
		_, err := sink.Write(data)
		return err
	}
	if err := emit(o.head); err != nil {
		return nil, nil, err
	}
	emit, flush, err := o.present(emit, counted)
	return emit, func(err error) error {
		if err == nil && flush != nil {
			err = flush()
		}
		if err = unlessEnough(err); err == nil && o.compressor != nil {
			err = o.compressor.Close()
		}
		return err
	}, err
}

// present puts --count, --top and --debug before emit. flush may be nil.
func (o *output) present(emit func([]byte) error, counted bool) (_ func([]byte) error, flush func() error, err error) {
	if o.Debug {
		if emit, err = o.underlining(emit); err != nil {
			return nil, nil, err
		}
	}
	if o.Count {
		emit = showCounts(o.Format, emit)
	}
	if o.HasTop {
		emit = firstRecords(o.Format, o.Top, emit)
	}
	if counted || !o.Count {
		return emit, nil, nil
	}
	same := bytes.Equal
	if len(o.Lines.Keys) > 0 {
		groups, err := o.groupOrder()
		if err != nil {
			return nil, nil, err
		}
		same = func(a, b []byte) bool { return groups.Compare(a, b) == 0 }
	}
	emit, flush = countNeighbours(o.Format, same, emit)
	return emit, flush, nil
}

// close completes the output if the job went well, and otherwise undoes what it can.
func (o *output) close(outcome error) error {
	if o.replacement != nil {
		return o.replacement.close(outcome)
	}
	err := o.file.Close()
	if outcome != nil && o.created && !o.begun {
		_ = os.Remove(o.name) // it is empty, so leaving it does no harm either
	}
	return cmp.Or(outcome, diag.File("close failed", o.name, err))
}
