package input

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"

	"gsort/internal/base/diag"
	"gsort/internal/files/guard"
)

// A source is the raw bytes of a file.
type source struct {
	name string
	file *os.File // nil while parked, and once closed
	info fs.FileInfo
	// offset is Unknown unless the file is regular and tells its size.
	offset int64
	// end, if it is positive, is where the file is taken to end.
	end int64
	// A borrowed file stays open. It is read from its own position, unless it is positional.
	borrowed, positional bool
	parked               bool
	// reading is told of all that is read of a regular file, unless the caller has locked that. unsized counts for it while offset cannot.
	reading *guard.Reading
	unsized int64
}

func openSource(name string) (*source, error) {
	f, info, err := guard.OpenUnchecked(name)
	if err != nil {
		return nil, err
	}
	s := &source{name: name, file: f, info: info, offset: Unknown}
	if hasSize(info) {
		s.offset = 0
	}
	if err := s.check(name); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return s, nil
}

// check fails if the file is not whole, and has Close prove that it has stayed so. path is empty if it is not known.
func (s *source) check(path string) (err error) {
	if !s.info.Mode().IsRegular() {
		return nil
	}
	if s.reading, err = guard.StartReading(s.file); err != nil {
		return diag.File("stat failed", s.name, err)
	}
	return diag.About(s.name, guard.CheckInput(s.file, s.info, path))
}

func borrowSource(name string, f *os.File) (*source, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, diag.File("stat failed", name, err)
	}
	s := &source{name: name, file: f, info: info, offset: Unknown, borrowed: true}
	if hasSize(info) {
		s.offset, _ = f.Seek(0, io.SeekCurrent) // 0 where there is none
	}
	return s, nil
}

// hasSize is false for the files in /proc too, which claim to be empty.
func hasSize(info fs.FileInfo) bool { return info.Mode().IsRegular() && info.Size() > 0 }

// left returns how many bytes are still to be read, or Unknown.
func (s *source) left() int64 {
	if s.offset == Unknown || s.offset >= s.size() {
		return Unknown
	}
	return s.size() - s.offset
}

func (s *source) size() int64 { return cmp.Or(s.end, s.info.Size()) }

func (s *source) Read(p []byte) (n int, err error) {
	if s.end > 0 {
		p = p[:max(min(int64(len(p)), s.end-s.offset), 0)]
	}
	switch {
	case s.end > 0 && s.offset >= s.end:
		err = io.EOF
	case s.parked:
		err = s.reopened(func(f *os.File) (err error) {
			n, err = f.ReadAt(p, s.offset)
			return err
		})
	case s.positional && s.offset == Unknown:
		err = io.EOF
	case s.positional:
		n, err = s.file.ReadAt(p, s.offset)
	default:
		n, err = s.file.Read(p)
	}
	s.advance(p[:n])
	if diag.IsEnd(err) {
		return n, io.EOF
	}
	return n, diag.File("read failed", s.name, err)
}

// advance moves past bytes that have been read.
func (s *source) advance(data []byte) {
	position := &s.offset
	if s.offset == Unknown {
		position = &s.unsized
	}
	s.note(*position, data)
	*position += int64(len(data))
}

// note is told of all bytes that are taken from the file, in any order and by any thread.
func (s *source) note(offset int64, data []byte) {
	if s.reading != nil {
		s.reading.Add(offset, data)
	}
}

func (s *source) seek(offset int64) (err error) {
	s.offset = offset
	if !s.positional {
		_, err = s.file.Seek(offset, io.SeekStart)
	}
	return err
}

// park gives the descriptor back, if the file can be opened again for each read.
func (s *source) park() bool {
	if s.borrowed || s.file == nil {
		return true
	}
	if s.offset == Unknown {
		return false
	}
	_ = s.file.Close() // nothing was written
	s.file = nil
	s.parked = true
	return true
}

// reopened calls use with a parked file, opened anew.
func (s *source) reopened(use func(*os.File) error) error {
	f, info, err := guard.OpenUnchecked(s.name)
	if err != nil {
		return err
	}
	defer f.Close()
	if !os.SameFile(info, s.info) {
		return errors.New("the file was replaced while it was being read")
	}
	return use(f)
}

// verify fails if the bytes that have been read may be a mixture of two versions of the file.
func (s *source) verify() error {
	reading := s.reading
	s.reading = nil
	check := func(f *os.File) error { return reading.Verify(f, s.name) }
	var err error
	switch {
	case reading == nil:
	case s.parked:
		err = s.reopened(check)
	default:
		err = check(s.file)
	}
	if errors.As(err, new(*diag.Error)) { // it names its call already
		return err
	}
	return diag.File("read failed", s.name, err)
}

// Close fails if the file has been rewritten while it was read. It may be called more than once.
func (s *source) Close() error {
	err := s.verify()
	if s.borrowed || s.file == nil {
		return err
	}
	f := s.file
	s.file = nil
	return cmp.Or(err, diag.File("close failed", s.name, f.Close()))
}
