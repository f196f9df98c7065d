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
	file *os.File // nil while parked
	info fs.FileInfo
	// offset is Unknown unless the file is regular and tells its size.
	offset int64
	// end, if it is positive, is where the file is taken to end.
	end int64
	// A borrowed file stays open. It is read from its own position, unless it is positional.
	borrowed, positional bool
}

func openSource(name string) (*source, error) {
	f, info, err := guard.Open(name)
	if err != nil {
		return nil, err
	}
	s := &source{name: name, file: f, info: info, offset: Unknown}
	if hasSize(info) {
		s.offset = 0
	}
	return s, nil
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
	if s.offset == Unknown || s.offset >= s.info.Size() {
		return Unknown
	}
	return s.info.Size() - s.offset
}

func (s *source) size() int64 { return cmp.Or(s.end, s.info.Size()) }

func (s *source) Read(p []byte) (n int, err error) {
	if s.end > 0 {
		p = p[:min(int64(len(p)), s.end-s.offset)]
	}
	switch {
	case s.end > 0 && s.offset == s.end:
		err = io.EOF
	case s.file == nil:
		n, err = s.readParked(p)
	case s.positional && s.offset == Unknown:
		err = io.EOF
	case s.positional:
		n, err = s.file.ReadAt(p, s.offset)
	default:
		n, err = s.file.Read(p)
	}
	if s.offset != Unknown {
		s.offset += int64(n)
	}
	if diag.IsEnd(err) {
		return n, io.EOF
	}
	return n, diag.File("read failed", s.name, err)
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
	if s.borrowed {
		return true
	}
	if s.offset == Unknown {
		return false
	}
	_ = s.Close() // nothing was written
	return true
}

func (s *source) readParked(p []byte) (int, error) {
	f, info, err := guard.Open(s.name)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	// While it was closed, no lock kept a sort in place away from it.
	rewritten := info.Size() <= s.info.Size() && !info.ModTime().Equal(s.info.ModTime())
	if !os.SameFile(info, s.info) || rewritten {
		return 0, errors.New("the file was replaced while it was being read")
	}
	return f.ReadAt(p, s.offset)
}

func (s *source) Close() error {
	if s.borrowed || s.file == nil {
		return nil
	}
	f := s.file
	s.file = nil
	return diag.File("close failed", s.name, f.Close())
}
