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
	// bypassed is the Stream that leads to the same file. Finish tells it the size.
	bypassed *Stream
}

// A Sink takes the result of a sort.
type Sink interface {
	io.Writer
	// Position returns the rest of the sink as a file for all threads to write to, or nil if it is no such file.
	Position() (*Positioned, error)
	// Written returns how many bytes have reached the sink.
	Written() int64
}

// A Stream is the Sink of any writer.
type Stream struct {
	io.Writer
	written int64
}

// Written counts the bytes written through Position once [Positioned.Finish] is called.
func (s *Stream) Written() int64 { return s.written }

// Write reports a short write as an error, even if the writer does not.
func (s *Stream) Write(data []byte) (int, error) {
	n, err := s.Writer.Write(data)
	s.written += int64(n)
	if err == nil && n < len(data) {
		err = io.ErrShortWrite
	}
	return n, err
}

// Position is only for speed: a file that is hidden within another writer gets the same bytes by Write.
func (s *Stream) Position() (*Positioned, error) {
	file, isFile := s.Writer.(*os.File)
	if !isFile {
		return nil, nil
	}
	return s.position(file, func(err error) error { return err })
}

// Position returns nil if the output is compressed, or is no regular file.
func (o *Output) Position() (*Positioned, error) {
	if o.options.Compression != "" {
		return nil, nil
	}
	if _, err := o.Write(nil); err != nil {
		return nil, err
	}
	if o.replacement != nil {
		return o.written.position(o.replacement.draft.File, o.replacement.failed)
	}
	if err := o.plain.flush("write failed"); err != nil {
		return nil, err
	}
	return o.written.position(o.file, func(err error) error { return o.plain.failed("write failed", err) })
}

func (s *Stream) position(file *os.File, failed func(error) error) (*Positioned, error) {
	if !sys.WritesAtOffsets(file) {
		return nil, nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, failed(err)
	}
	return &Positioned{file: file, start: start, failed: failed, bypassed: s}, nil
}

// WriteAt counts offsets from where the file was.
func (p *Positioned) WriteAt(data []byte, at int64) (int, error) {
	n, err := p.file.WriteAt(data, p.start+at)
	return n, p.failed(err)
}

// Finish moves the file's position past the bytes that have been written.
func (p *Positioned) Finish(size int64) error {
	p.bypassed.written += size
	_, err := p.file.Seek(p.start+size, io.SeekStart)
	return p.failed(err)
}

func (f *plainFile) failed(action string, err error) error {
	if err == nil {
		return nil
	}
	return errors.Join(diag.File(action, f.name, err), ErrWrite)
}
