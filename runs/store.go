package runs

import "gsort/internal/engine/spill"

// Compression says when spilled runs are compressed with zstd.
type Compression string

// The choices. Auto compresses when the disk is slow, short of space, or memory.
const (
	Auto = Compression(spill.Auto)
	Zstd = Compression(spill.Zstd)
	None = Compression(spill.None)
)

// Check fails unless c is one of the choices, or empty, which means Auto.
func (c Compression) Check() error { return spill.Compression(c).Check() }

// StoreOptions configure a [Store].
type StoreOptions struct {
	// Dirs take runs in turn. None means os.TempDir.
	Dirs        []string
	Compression Compression
	// Program, if set, compresses instead of zstd, and decompresses when given -d. Warn is told if it cannot be started.
	Program string
	Warn    func(error)
	// Expected is how many bytes will be stored, if that is known.
	Expected int64
	// CacheBytes, if set, returns how much is stored through the page cache. Further runs bypass that, from BehindBytes of buffers.
	CacheBytes  func() int64
	BehindBytes int
}

// These names keep the engine's types from being fields that a caller could reach.
type (
	store   = spill.Store
	run     = spill.Run
	encoder = spill.Encoder
)

// A Store keeps runs in checksummed temporary files that have no names.
type Store struct{ *store }

// A Run is a stored run. It can be read once.
type Run struct{ *run }

// An Encoder turns records into frames, for one goroutine.
type Encoder struct{ *encoder }

// NewStore returns an empty Store. It touches no directory until a run is created.
//
// Deprecated: A Store is only how package extsort spills. Use that.
func NewStore(o StoreOptions) *Store {
	return &Store{spill.NewStore(spill.StoreOptions{Dirs: o.Dirs, Compression: spill.Compression(o.Compression),
		Program: o.Program, Warn: o.Warn, Expected: o.Expected, CacheBytes: o.CacheBytes, BehindBytes: o.BehindBytes})}
}

// NewEncoder returns an Encoder for the store's runs.
func (s *Store) NewEncoder() *Encoder { return &Encoder{s.store.NewEncoder()} }

// Write stores a run. fill must pass its frames, as made by an [Encoder], to write.
func (s *Store) Write(fill func(write func(frames []byte) error) error) (*Run, error) {
	run, err := s.store.Write(fill)
	return &Run{run}, err
}

// Add stores records as a run, through the page cache and without any Program. Several threads may call it at the
// same time, each with its own Encoder, but not beside Write, and not once ExceedsCache.
func (s *Store) Add(encoder *Encoder, records []byte) (*Run, error) {
	run, err := s.store.Add(encoder.encoder, records)
	return &Run{run}, err
}
