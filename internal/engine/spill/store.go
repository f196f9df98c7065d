// Package spill keeps the runs that memory cannot hold in temporary files.
package spill

import (
	"cmp"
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
	// CacheBytes, if set, returns how much the page cache can be expected to hold. Once that much has been stored,
	// further runs are written past the cache, from BehindBytes of buffers.
	CacheBytes  func() int64
	BehindBytes int
}

// A Store keeps runs in checksummed temporary files. However many runs there are, each directory gets one file
// for those that go through the page cache, and one for those that bypass it. The files have no names, so they cannot outlive
// the process. [Store.Write] takes one run at a time, and [Store.Add] several. Runs may be read concurrently.
type Store struct {
	options  StoreOptions
	files    []*tempFile
	created  int
	compress atomic.Bool
	decoder  *zstd.Decoder
	// written counts bytes, and writing the nanoseconds that their calls took.
	written, writing atomic.Int64
	// adding is held while Add takes its place in a file.
	adding sync.Mutex
	// idleBlocks are the buffers for writing behind that are not in use.
	idleBlocks [][]byte
}

// NewStore returns an empty Store. It touches no directory until a run is created.
func NewStore(options StoreOptions) *Store {
	if len(options.Dirs) == 0 {
		options.Dirs = []string{os.TempDir()}
	}
	return &Store{options: options}
}

// Written returns the bytes written to temporary files so far.
func (s *Store) Written() int64 { return s.written.Load() }

func (s *Store) noteWrite(size int, took time.Duration) {
	s.written.Add(int64(size))
	s.writing.Add(int64(took))
}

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

// nextFile returns the file for the next run. If no descriptor is left for another file, the first file serves.
func (s *Store) nextFile(streamed bool) (*tempFile, error) {
	dir := s.options.Dirs[s.created%len(s.options.Dirs)]
	s.created++
	for _, file := range s.files {
		if file.dir == dir && file.streamed == streamed {
			return file, nil
		}
	}
	file, err := newTempFile(dir)
	if sys.OutOfDescriptors(err) && len(s.files) > 0 {
		return s.files[0], nil
	}
	if err != nil {
		return nil, err
	}
	file.streamed = streamed
	file.direct.Store(streamed && sys.BypassCache(file.File, true))
	s.files = append(s.files, file)
	return file, nil
}

// worthCompressing is Auto's rule.
func (s *Store) worthCompressing(dir string) bool {
	const slowDisk = 150 << 20 // bytes a second; about what zstd takes on one core
	free, inMemory := sys.FreeSpace(dir)
	written, writing := s.written.Load(), time.Duration(s.writing.Load())
	coming := max(s.options.Expected-written, written) / int64(len(s.options.Dirs))
	return inMemory || free/4*3 < coming || writing > time.Second && float64(written) < slowDisk*writing.Seconds()
}

// chooseCompression turns zstd on for good, once the options or the disk call for it.
func (s *Store) chooseCompression(file *tempFile) {
	if s.options.Program == "" && !s.compress.Load() {
		s.compress.Store(s.options.Compression == Zstd || s.options.Compression != None && s.worthCompressing(file.dir))
	}
}

// needDecoder must follow each run that may be compressed.
func (s *Store) needDecoder() (err error) {
	if s.compress.Load() && s.decoder == nil {
		s.decoder, err = zstd.NewReader(nil, zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxMemory(math.MaxInt32), zstd.WithDecodeAllCapLimit(true))
	}
	return err
}

// ExceedsCache tells whether the runs are, or will be, more than the page cache can hold.
func (s *Store) ExceedsCache() bool {
	return s.isBeyondCache(max(s.options.Expected, s.written.Load()))
}

// shouldStream tells whether the next run is to bypass the page cache. That takes a further file, which must
// not use up the descriptors that a merge has counted on for its inputs or its compress programs.
func (s *Store) shouldStream() bool {
	const ampleDescriptors = 64
	return s.isBeyondCache(s.written.Load()) && sys.FreeDescriptors(ampleDescriptors) >= ampleDescriptors
}

func (s *Store) isBeyondCache(size int64) bool {
	return s.options.CacheBytes != nil && size > s.options.CacheBytes()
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
	file, err := s.nextFile(s.shouldStream())
	if err != nil {
		return nil, err
	}
	var sink io.WriteCloser = appender{s, file}
	if file.streamed {
		file.size = alignUp(file.size)
		sink = s.newBehindWriter(file)
	}
	run := &Run{store: s, file: file, offset: file.size}
	if s.options.Program != "" {
		sink = s.throughProgram(sink)
		run.program = s.options.Program
	}
	s.chooseCompression(file)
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
	return run, cmp.Or(err, s.needDecoder())
}

// Add stores records as a run, through the page cache and without any Program. Several threads may call it at the
// same time, each with its own Encoder, but not beside Write, and not once [Store.ExceedsCache].
func (s *Store) Add(encoder *Encoder, records []byte) (*Run, error) {
	run, err := s.beginAdding()
	if err != nil {
		return nil, err
	}
	frames := encoder.Encode(records)
	run.plain = int64(len(records))
	run.bytes = int64(len(frames))
	s.adding.Lock()
	run.offset = run.file.size
	run.file.size += run.bytes
	s.adding.Unlock()
	start := time.Now()
	n, err := run.file.WriteAt(frames, run.offset)
	s.noteWrite(n, time.Since(start))
	return run, run.file.writeFailed(err)
}

func (s *Store) beginAdding() (*Run, error) {
	s.adding.Lock()
	defer s.adding.Unlock()
	file, err := s.nextFile(false)
	if err != nil {
		return nil, err
	}
	s.chooseCompression(file)
	return &Run{store: s, file: file}, s.needDecoder()
}

// throughProgram puts the program before a sink. If it cannot be started, the store does without it from then on.
func (s *Store) throughProgram(sink io.WriteCloser) io.WriteCloser {
	filter, err := startCompressor(s.options.Program, sink)
	if err == nil {
		return closingBoth{filter, sink}
	}
	s.options.Program = ""
	if s.options.Warn != nil {
		s.options.Warn(err)
	}
	return sink
}

// closingBoth closes a compressor, and then the sink that it has written to.
type closingBoth struct {
	io.WriteCloser
	sink io.Closer
}

func (c closingBoth) Close() error {
	err := c.WriteCloser.Close()
	return cmp.Or(c.sink.Close(), err)
}

type appender struct {
	store *Store
	file  *tempFile
}

func (a appender) Write(b []byte) (int, error) {
	start := time.Now()
	n, err := a.file.WriteAt(b, a.file.size)
	a.file.size += int64(n)
	a.store.noteWrite(n, time.Since(start))
	return n, a.file.writeFailed(err)
}

func (appender) Close() error { return nil }

// Open returns the run's records. A run can be read once: closing frees its space.
func (r *Run) Open() (io.ReadCloser, error) { return r.OpenAhead(2 * frameBytes) }

// OpenAhead is Open with so much memory for reading ahead, which is taken only if the run has bypassed the page cache.
func (r *Run) OpenAhead(memory int) (io.ReadCloser, error) {
	var stored io.ReadCloser
	if r.file.streamed {
		stored = newAheadReader(r.file, r.offset, r.bytes, memory)
	} else {
		stored = io.NopCloser(io.NewSectionReader(r.file, r.offset, r.bytes))
	}
	reader := &frameReader{run: r, stored: stored, source: stored, left: r.plain}
	if r.program != "" {
		var err error
		if reader.source, err = startDecompressor(r.program, stored); err != nil {
			return nil, errors.Join(err, stored.Close())
		}
	}
	return reader, nil
}

// Size returns the length of the run's records.
func (r *Run) Size() int64 { return r.plain }
