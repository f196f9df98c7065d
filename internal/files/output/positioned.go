package output

import (
	"errors"
	"io"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// A Positioned is the rest of a regular file, which several threads may write at once.
type Positioned struct {
	file  *os.File
	start int64
	// failed words an error.
	failed func(error) error
}

// Position returns the rest of a writer if that is an Output or a file that allows it, or else nil.
func Position(w io.Writer) (*Positioned, error) {
	p := &Positioned{failed: func(err error) error { return err }}
	switch w := w.(type) {
	case *os.File:
		p.file = w
	case *Output:
		if err := w.position(p); err != nil {
			return nil, err
		}
	}
	if p.file == nil || !sys.WritesAtOffsets(p.file) {
		return nil, nil
	}
	var err error
	if p.start, err = p.file.Seek(0, io.SeekCurrent); err != nil {
		return nil, p.failed(err)
	}
	return p, nil
}

// position gives p the output's file, if records go there as they are.
func (o *Output) position(p *Positioned) error {
	if o.Encode != nil || o.options.Compression != "" {
		return nil
	}
	if _, err := o.Write(nil); err != nil {
		return err
	}
	if o.replacement != nil {
		p.file = o.replacement.draft.File
		p.failed = o.replacement.failed
		return nil
	}
	p.file = o.file
	p.failed = func(err error) error { return o.plain.failed("write failed", err) }
	return o.plain.flush("write failed")
}

// WriteAt counts offsets from where the file was.
func (p *Positioned) WriteAt(data []byte, at int64) (int, error) {
	n, err := p.file.WriteAt(data, p.start+at)
	return n, p.failed(err)
}

// Finish moves the file's position past the bytes that have been written.
func (p *Positioned) Finish(size int64) error {
	_, err := p.file.Seek(p.start+size, io.SeekStart)
	return p.failed(err)
}

func (f *plainFile) failed(action string, err error) error {
	if err == nil {
		return nil
	}
	return errors.Join(diag.File(action, f.name, err), ErrWrite)
}
