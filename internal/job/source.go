package job

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"gsort/internal/diag"
	"gsort/internal/sys"
)

// A source is the raw bytes of an input.
type source struct {
	name   string
	file   *os.File // nil while parked
	info   fs.FileInfo
	offset int64 // unknown unless the file is regular and tells its size
	shared bool  // standard input, which stays open
	meter  *meter
}

func (j *job) openSource(name string) (s *source, err error) {
	s = &source{name: name, file: j.Stdin, offset: unknown, shared: name == "-", meter: j.meter}
	if !s.shared {
		if s.file, err = sys.Open(name, os.O_RDONLY, 0); err != nil {
			return nil, diag.File("open failed", name, err)
		}
	}
	if s.info, err = s.file.Stat(); err != nil {
		return nil, errors.Join(diag.File("stat failed", name, err), s.Close())
	}
	if s.info.Mode().IsRegular() && s.info.Size() > 0 {
		if s.offset = 0; s.shared {
			s.offset = offsetOf(s.file)
		}
	}
	return s, nil
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.file != nil {
		n, err = s.file.Read(p)
	} else {
		n, err = s.readParked(p)
	}
	if s.meter.read.Add(int64(n)); s.offset != unknown {
		s.offset += int64(n)
	}
	if errors.Is(err, io.EOF) {
		return n, io.EOF
	}
	return n, diag.File("read failed", s.name, err)
}

// park gives the descriptor back, if the file can be opened again for each read.
func (s *source) park() bool {
	if s.shared {
		return true
	}
	if s.offset == unknown {
		return false
	}
	_ = s.Close() // nothing was written
	return true
}

func (s *source) readParked(p []byte) (int, error) {
	f, err := sys.Open(s.name, os.O_RDONLY, 0)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || !os.SameFile(info, s.info) {
		return 0, errors.New("the file was replaced while it was being read")
	}
	return f.ReadAt(p, s.offset)
}

func (s *source) Close() error {
	if s.shared || s.file == nil {
		return nil
	}
	f := s.file
	s.file = nil
	return diag.File("close failed", s.name, f.Close())
}
