package input

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
	"gsort/internal/engine/plan"
	"gsort/internal/files/archive"
	"gsort/internal/files/guard"
	"gsort/internal/format/csv"
	"gsort/internal/format/npy"
	"gsort/layout"
)

// Options say what the files of a Set hold.
type Options struct {
	// Format is that of the records, unless a CSV or .npy header gives it.
	Format layout.Format
	// The leading lines with one of the Prefixes stay on top, and Header records after them.
	Prefixes   []string
	Header     int
	CSV        *csv.Options
	NPY        bool
	Decompress bool
	// AllAtOnce is set if the files will be open at the same time.
	AllAtOnce bool
	// Stdin is what "-" stands for.
	Stdin   *os.File
	Machine plan.Machine
	Warn    func(error)
}

// A Set is the files of one job. The first that is not blank is the model: its
// header goes on top of the output, and the others must be like it.
type Set struct {
	// These are the model's, from Start on.
	Format layout.Format
	Head   []byte
	CSV    *csv.File
	NPY    *npy.Header
	// Inspect, if it is set before the inputs are read, sees all their records.
	Inspect diag.Inspector
	// SameColumns, if it is set by then, refuses an input whose last header line is not the model's.
	SameColumns bool

	options    Options
	inputs     []*Input
	model      string // its name; empty while there is none
	locked     *os.File
	lockedSize int64
	// written is the input that is also the output, if one is, and readings are those of that file.
	written   fs.FileInfo
	readings  []*guard.Reading
	early     map[int]*Stream // opened by Start, and not handed out yet
	room      archive.Room
	encodings []*encodingEvidence
	warnOnce  sync.Once
}

// NewSet returns the set of the named files. It opens none.
func NewSet(names []string, options Options) *Set {
	s := &Set{Format: options.Format, options: options, early: map[int]*Stream{}, room: archive.Room{Available: options.Machine.Available}}
	for i, name := range names {
		s.inputs = append(s.inputs, &Input{Name: name, Size: Unknown, open: func() (*Stream, error) { return s.handOut(i) }})
	}
	return s
}

// NewLockedSet returns the set of the first size bytes of a file that the caller has opened and locked.
// Some file systems refuse I/O on such a file through any other descriptor.
func NewLockedSet(name string, f *os.File, size int64, options Options) *Set {
	s := NewSet([]string{name}, options)
	s.locked = f
	s.lockedSize = size
	return s
}

// Inputs returns the files' records, in order.
func (s *Set) Inputs() []*Input { return s.inputs }

// Model returns the name of the first input that is not blank, from Start on.
func (s *Set) Model() string { return s.model }

// Blank tells whether there is no such input.
func (s *Set) Blank() bool { return s.model == "" }

// Readers returns the same as Inputs.
func (s *Set) Readers() []io.Reader {
	readers := make([]io.Reader, len(s.inputs))
	for i, in := range s.inputs {
		readers[i] = in
	}
	return readers
}

// Survey finds unreadable files before any is read, and notes their sizes.
func (s *Set) Survey() error {
	for _, in := range s.inputs {
		if in.Name != "-" {
			if err := sys.Readable(in.Name); err != nil {
				return diag.File("cannot read", in.Name, err)
			}
		}
		info, err := s.stat(in.Name)
		switch {
		case err != nil || !hasSize(info):
		case s.options.Decompress:
			in.Reopens = in.Name != "-"
			in.Reserved = windowOf(in.Name)
		case in.Name == "-":
			if src, err := borrowSource(in.Name, s.options.Stdin); err == nil {
				in.Size = src.left()
			}
		default:
			in.Size = info.Size()
		}
	}
	return nil
}

func (s *Set) stat(name string) (fs.FileInfo, error) {
	if name == "-" {
		return s.options.Stdin.Stat()
	}
	return os.Stat(name)
}

// windowOf returns the memory that decompressing a regular file takes. Any trouble shows again when it is read.
func windowOf(name string) int64 {
	f, err := sys.Open(name, os.O_RDONLY|sys.NoWait, 0)
	if err != nil {
		return 0
	}
	defer f.Close()
	start := make([]byte, archive.SniffBytes)
	n, _ := f.ReadAt(start, 0)
	return archive.Window(start[:n])
}

// Has tells whether a file is in the set.
func (s *Set) Has(file fs.FileInfo) bool {
	return slices.ContainsFunc(s.inputs, func(in *Input) bool {
		info, err := s.stat(in.Name)
		return err == nil && os.SameFile(info, file)
	})
}

// Track returns what tells, at any later time, all that has been read of one of the files. It must come before Start.
func (s *Set) Track(file fs.FileInfo) func() []*guard.Reading {
	s.written = file
	return func() []*guard.Reading { return s.readings }
}

// Start opens the files up to the model.
func (s *Set) Start() error {
	for _, in := range s.inputs {
		if size := s.Format.Size; size > 0 && in.Size != Unknown {
			if err := CheckRecordSize(in.Size, size); err != nil {
				return diag.About(in.Name, err)
			}
		}
	}
	for i := 0; i < len(s.inputs) && s.model == ""; i++ {
		stream, err := s.open(i)
		if err != nil {
			return err
		}
		s.early[i] = stream
	}
	if s.options.Decompress {
		s.reserveWindows()
	}
	return nil
}

// Sample returns about size bytes of the first records, which are still to be read after that.
func (s *Set) Sample(size int) (sample []byte, err error) {
	for i := 0; i < len(s.inputs) && len(sample) < size; i++ {
		stream := s.early[i]
		if stream == nil {
			if stream, err = s.open(i); err != nil {
				return nil, err
			}
			s.early[i] = stream
		}
		wanted := size - len(sample)
		start, err := io.ReadAll(io.LimitReader(stream, int64(wanted)))
		if err != nil {
			return nil, err
		}
		sample = append(sample, start...)
		if len(start) == wanted {
			stream.records = io.MultiReader(bytes.NewReader(start), stream.records)
			break
		}
		stream.records = bytes.NewReader(start)
		if stream.name == s.model { // which stays open, so that it can still be read in parts
			continue
		}
		if err := stream.finishEarly(); err != nil {
			return nil, err
		}
	}
	return sample, nil
}

// reserveWindows settles the memory that decompression takes, so that a plan can leave it.
func (s *Set) reserveWindows() {
	var windows int64
	for _, in := range s.inputs {
		if s.options.AllAtOnce {
			windows += in.Reserved
		} else {
			windows = max(windows, in.Reserved)
		}
	}
	windows = min(windows, s.room.Most())
	s.room.Planned = max(windows, 1)
	for _, in := range s.inputs {
		in.Reserved = windows
	}
}

// Close closes what Start has opened and no one has taken.
func (s *Set) Close() {
	for _, stream := range s.early {
		_ = stream.Close() // nothing was written
	}
}

func (s *Set) handOut(index int) (stream *Stream, err error) {
	stream = s.early[index]
	if stream != nil {
		delete(s.early, index)
	} else if stream, err = s.open(index); err != nil {
		return nil, err
	}
	stream.format = s.Format
	stream.inspect = s.Inspect
	if s.CSV != nil && len(s.inputs) > 1 {
		stream.inspect = s.watchEncoding(stream.name)
	}
	stream.warn = func(err error) { s.warnOnce.Do(func() { s.options.Warn(RecordWarning{err}) }) }
	return stream, nil
}

func (s *Set) open(index int) (*Stream, error) {
	in := s.inputs[index]
	src, err := s.openSource(in.Name)
	if err != nil {
		return nil, err
	}
	if s.written != nil && src.reading != nil && os.SameFile(src.info, s.written) {
		s.readings = append(s.readings, src.reading)
	}
	stream := newStream(in.Name, src, s.Format)
	if err := s.unwrap(in, stream); err != nil {
		return nil, errors.Join(diag.About(in.Name, err), stream.Close())
	}
	return stream, nil
}

func (s *Set) openSource(name string) (*source, error) {
	if s.locked == nil && name != "-" {
		return openSource(name)
	}
	src, err := borrowSource(name, cmp.Or(s.locked, s.options.Stdin))
	switch {
	case err != nil:
		return nil, err
	case s.locked != nil:
		src.positional = true
		src.offset = min(src.offset, 0)
		src.end = s.lockedSize
		return src, nil
	}
	return src, src.check("")
}
