// Package output writes records to a file or to standard output, safely. An output
// is opened before any input is read, so that trouble shows early, and is left
// as it is until the first record comes. One that is also an input is replaced whole or not at all.
package output

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/files/archive"
	"gsort/internal/files/guard"
)

// stdioBuffer is how much C's buffered output holds. GNU sort words a failure to write no more than that otherwise.
const stdioBuffer = 4096

// Options say where the output goes.
type Options struct {
	// Name is the file to write if Named is set. Otherwise that is Stdout.
	Name   string
	Named  bool
	Stdout *os.File
	// IsInput tells whether a file is one of the inputs.
	IsInput func(fs.FileInfo) bool
	// Track, if set, is told of the input that the output replaces. It returns what tells, at the end, all that has been read of that file.
	Track func(fs.FileInfo) func() []*guard.Reading
	// IsBinary, if set, tells at the end whether the records have a fixed size.
	IsBinary func() bool
	// Warn, if set, is told of what does not stop the output.
	Warn func(error)
	// BeforeReplacing is called before the draft for an input is made. It gets what tells,
	// at any time, what to say if the process dies then.
	BeforeReplacing func(unfinished func() error)
	// TempDir takes the replacement of a file whose own directory cannot.
	TempDir string
	// Compression is a format for archive.Compress, or empty. Blocks is how many it may compress at a time.
	Compression string
	Blocks      int
}

// An Output takes whole records.
type Output struct {
	options Options
	name    string
	file    *os.File
	info    fs.FileInfo
	created bool
	// replacement takes the bytes if the named file is an input.
	replacement *replacement
	overwrites  bool

	sink       io.Writer // nil until the output has begun
	compressor io.WriteCloser
	// written lies beneath the compressor, so it counts the bytes as the file gets them.
	written Stream
	plain   plainFile
}

// Open opens an output, and creates it if need be.
func Open(options Options) (*Output, error) {
	o := &Output{options: options, name: "standard output", file: options.Stdout}
	if options.Named {
		o.name = options.Name
		if err := o.openNamed(); err != nil {
			return nil, err
		}
	}
	if err := o.check(); err != nil {
		return nil, o.Close(err)
	}
	isInput := o.info.Mode().IsRegular() && !o.created && options.IsInput(o.info)
	o.overwrites = isInput && !options.Named
	if !isInput || !options.Named {
		return o, nil
	}
	var err error
	o.replacement, err = newReplacement(options, o.file, o.info)
	o.file = nil
	return o, err
}

func (o *Output) openNamed() (err error) {
	if err := guard.CheckName(o.name); err != nil {
		return diag.About(o.name, err)
	}
	o.file, err = sys.Open(o.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	o.created = err == nil
	if errors.Is(err, fs.ErrExist) {
		o.file, err = sys.Open(o.name, os.O_WRONLY|os.O_CREATE, 0o666)
	}
	return diag.File("open failed", o.name, err)
}

// check fails if the file must not be written, as it holds records that are nowhere else.
func (o *Output) check() (err error) {
	if o.info, err = o.file.Stat(); err != nil {
		return diag.File("stat failed", o.name, err)
	}
	return diag.About(o.name, guard.CheckOutput(o.file, o.info, o.options.Name))
}

// File returns the file that is written, or nil if that is a replacement.
func (o *Output) File() *os.File { return o.file }

// OverwritesInput tells whether writing changes an input at once, as in gsort f 1<>f.
func (o *Output) OverwritesInput() bool { return o.overwrites }

// Written returns the size of the output after any compression. The size is final once Close has succeeded.
func (o *Output) Written() int64 { return o.written.Written() }

// begin empties the output.
func (o *Output) begin() error {
	o.plain = plainFile{name: o.name, file: o.file}
	o.written.Writer = &o.plain
	o.sink = &o.written
	if o.replacement != nil {
		o.written.Writer = o.replacement
	} else if o.options.Named && o.info.Mode().IsRegular() && !o.created {
		if err := o.check(); err != nil { // a sort in place may have begun since the file was opened
			return err
		}
		if err := o.file.Truncate(0); err != nil {
			return diag.Wrap(diag.Textf("%s: error truncating", diag.Name(o.name)), err)
		}
	}
	if o.options.Compression != "" {
		o.compressor = archive.Compress(o.options.Compression, o.sink, o.options.Blocks)
		o.sink = o.compressor
	}
	return nil
}

func (o *Output) Write(data []byte) (int, error) {
	if o.sink == nil {
		if err := o.begin(); err != nil {
			return 0, err
		}
	}
	return o.sink.Write(data)
}

// complete writes what is still held back.
func (o *Output) complete() error {
	if _, err := o.Write(nil); err != nil {
		return err
	}
	if o.compressor != nil {
		if err := o.compressor.Close(); err != nil {
			return err
		}
	}
	return o.plain.flush("fflush failed")
}

// Close completes the output if the outcome of the job is nil, and otherwise undoes what it can. It returns the final outcome.
func (o *Output) Close(outcome error) error {
	if outcome == nil {
		outcome = o.complete()
	}
	if o.replacement != nil {
		return o.replacement.close(outcome)
	}
	err := o.file.Close()
	if outcome != nil && o.created && o.sink == nil {
		_ = os.Remove(o.name) // it is empty, so leaving it does no harm either
	}
	return cmp.Or(outcome, diag.File("close failed", o.name, err))
}

// ErrWrite comes with each failure to write an output that replaces no input.
var ErrWrite = errors.New("write error")

// A plainFile holds the start of the output back, to fail in the same words as GNU sort.
type plainFile struct {
	name    string
	file    *os.File
	held    []byte
	flowing bool
	widened bool
}

// pipeBytes is what a pipe holds by default. A larger write would wait for the reader many times.
const pipeBytes = 64 << 10

func (f *plainFile) Write(data []byte) (int, error) {
	if !f.flowing && len(f.held)+len(data) <= stdioBuffer {
		f.held = append(f.held, data...)
		return len(data), nil
	}
	if !f.widened && len(data) >= pipeBytes {
		f.widened = true
		sys.WidenPipe(f.file) // it does nothing to any other file
	}
	if err := f.flush("write failed"); err != nil {
		return 0, err
	}
	return len(data), f.write("write failed", data)
}

func (f *plainFile) flush(action string) error {
	held := f.held
	f.held = nil
	f.flowing = true
	return f.write(action, held)
}

func (f *plainFile) write(action string, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	_, err := f.file.Write(data)
	return f.failed(action, err)
}
