package runs

import (
	"errors"
	"io"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/klauspost/compress/zstd"

	"gsort/internal/base/diag"
	"gsort/internal/base/par"
	"gsort/internal/base/sys"
)

// Compression says when spilled runs are compressed with zstd.
type Compression string

// The choices. Auto compresses when the disk is slow, short of space, or memory.
const (
	Auto Compression = "auto"
	Zstd Compression = "zstd"
	None Compression = "none"
)

// Check fails unless c is one of the choices, or empty, which means Auto.
func (c Compression) Check() error {
	if c != "" && c != Auto && c != Zstd && c != None {
		return diag.Errorf("unknown compression %s", diag.Quote(string(c)))
	}
	return nil
}

// StoreOptions configure a [Store].
type StoreOptions struct {
	// Dirs take runs in turn. None means os.TempDir.
	Dirs        []string
	Compression Compression
	// Program, if set, compresses instead of zstd, and decompresses when given -d.
	Program string
	// Warn is told if Program cannot be started; runs are then written without it.
	Warn func(error)
	// Expected is how many bytes will be stored, if that is known.
	Expected int64
}

// A Store keeps runs in checksummed temporary files, one file per directory
// however many runs there are. The files have no names, so they cannot outlive
// the process. Runs are written one at a time, and may be read concurrently.
type Store struct {
	options  StoreOptions
	files    []*tempFile
	created  int
	compress atomic.Bool
	decoder  *zstd.Decoder
	written  int64
	writing  time.Duration
}

type tempFile struct {
	*os.File
	dir  string
	size int64
}

// NewStore returns an empty Store. It touches no directory until a run is created.
//
// Deprecated: A Store is only how package extsort spills. Use that.
func NewStore(options StoreOptions) *Store {
	if len(options.Dirs) == 0 {
		options.Dirs = []string{os.TempDir()}
	}
	return &Store{options: options}
}

// Written returns the bytes written to temporary files so far.
func (s *Store) Written() int64 { return s.written }

// Close frees all runs.
func (s *Store) Close() (err error) {
	for _, f := range s.files {
		err = errors.Join(err, diag.File("close failed", f.dir, f.Close()))
	}
	s.files = nil
	if s.decoder != nil {
		s.decoder.Close()
	}
	return err
}

func (s *Store) nextFile() (*tempFile, error) {
	turn := s.created % len(s.options.Dirs)
	s.created++
	if turn < len(s.files) {
		return s.files[turn], nil
	}
	dir := s.options.Dirs[len(s.files)]
	f, err := sys.TempFile(dir)
	if sys.OutOfDescriptors(err) && len(s.files) > 0 {
		return s.files[0], nil
	}
	if err != nil {
		return nil, diag.Wrap(diag.Textf("cannot create temporary file in %s", diag.QuotedName(dir)), err)
	}
	s.files = append(s.files, &tempFile{File: f, dir: dir})
	return s.files[len(s.files)-1], nil
}

// worthCompressing is Auto's rule.
func (s *Store) worthCompressing(dir string) bool {
	const slowDisk = 150 << 20 // bytes a second; about what zstd takes on one core
	free, inMemory := sys.FreeSpace(dir)
	coming := max(s.options.Expected-s.written, s.written) / int64(len(s.options.Dirs))
	return inMemory || free/2 < coming || s.writing > time.Second && float64(s.written) < slowDisk*s.writing.Seconds()
}

// A Run is a stored run.
type Run struct {
	store         *Store
	file          *tempFile
	offset, bytes int64
	plain         int64 // bytes of records
	program       string
}

// Write stores a run. fill must pass its frames, as made by an [Encoder], to write.
func (s *Store) Write(fill func(write func(frames []byte) error) error) (*Run, error) {
	if err := s.options.Compression.Check(); err != nil {
		return nil, err
	}
	file, err := s.nextFile()
	if err != nil {
		return nil, err
	}
	run := &Run{store: s, file: file, offset: file.size}
	var sink io.WriteCloser = appender{s, file}
	if s.options.Program != "" {
		sink = s.throughProgram(sink)
		run.program = s.options.Program
	}
	if run.program == "" && !s.compress.Load() {
		s.compress.Store(s.options.Compression == Zstd || s.options.Compression != None && s.worthCompressing(file.dir))
	}
	write := func(frames []byte) error {
		plain, err := plainSize(frames)
		if err != nil {
			return err
		}
		run.plain += plain
		_, err = sink.Write(frames)
		return err
	}
	closeSink := sync.OnceValue(sink.Close)
	defer closeSink() //nolint:errcheck // this only ends the compressor if fill panics
	err = fill(write)
	if closeErr := closeSink(); closeErr != nil && !par.IsPanic(err) {
		err = closeErr // a compressor's failure explains a broken pipe
	}
	run.bytes = file.size - run.offset
	if err == nil && s.compress.Load() && s.decoder == nil {
		s.decoder, err = zstd.NewReader(nil, zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxMemory(math.MaxInt32), zstd.WithDecodeAllCapLimit(true))
	}
	return run, err
}

// throughProgram puts the program before a sink. If it cannot be started, the store does without it from then on.
func (s *Store) throughProgram(sink io.WriteCloser) io.WriteCloser {
	filter, err := startCompressor(s.options.Program, sink)
	if err == nil {
		return filter
	}
	s.options.Program = ""
	if s.options.Warn != nil {
		s.options.Warn(err)
	}
	return sink
}

type appender struct {
	store *Store
	file  *tempFile
}

func (a appender) Write(b []byte) (int, error) {
	start := time.Now()
	n, err := a.file.WriteAt(b, a.file.size)
	a.file.size += int64(n)
	a.store.written += int64(n)
	a.store.writing += time.Since(start)
	return n, diag.Wrap(diag.Textf("write failed: temporary file in %s", diag.QuotedName(a.file.dir)), err)
}

func (appender) Close() error { return nil }

// Open returns the run's records. A run can be read once: closing frees its space.
func (r *Run) Open() (io.ReadCloser, error) {
	source := io.NopCloser(io.NewSectionReader(r.file, r.offset, r.bytes))
	if r.program != "" {
		var err error
		if source, err = startDecompressor(r.program, source); err != nil {
			return nil, err
		}
	}
	return &frameReader{run: r, source: source, left: r.plain}, nil
}

// Size returns the length of the run's records.
func (r *Run) Size() int64 { return r.plain }
