package layout

import (
	"errors"
	"math"
	"os"

	"github.com/edsrzf/mmap-go"

	"gsort/internal/base/sys"
)

// A Mapping is a file in memory. If the file shrinks, reaching for the lost
// bytes is a fault; see runtime/debug.SetPanicOnFault.
type Mapping struct {
	pages    mmap.MMap
	writable bool
}

// Map maps the first size bytes of f for reading. It outlives the descriptor.
func Map(f *os.File, size int64) (*Mapping, error) { return newMapping(f, size, mmap.RDONLY) }

// MapWritable is like Map, and writes go to the file. Sorting such a mapping is not safe against a crash.
func MapWritable(f *os.File, size int64) (*Mapping, error) { return newMapping(f, size, mmap.RDWR) }

func newMapping(f *os.File, size int64, access int) (*Mapping, error) {
	if size == 0 {
		return &Mapping{}, nil // mmap refuses empty files
	}
	if size > math.MaxInt {
		return nil, errors.ErrUnsupported
	}
	pages, err := mmap.MapRegion(f, int(size), access, 0, 0)
	if err != nil {
		return nil, err
	}
	return &Mapping{pages, access == mmap.RDWR}, nil
}

// Bytes returns the file's content.
func (m *Mapping) Bytes() []byte { return m.pages }

// Release stops the bytes in [from, to) counting as resident. They stay readable.
func (m *Mapping) Release(from, to int) {
	// A fault maps neighbouring pages too, up to a huge page of them.
	const span = 2 << 20
	if from < to {
		sys.Release(m.pages[from&^(span-1) : min(len(m.pages), (to+span-1)&^(span-1))])
	}
}

// Close writes changes to the disk and unmaps the file.
func (m *Mapping) Close() error {
	if m.pages == nil {
		return nil
	}
	var err error
	if m.writable {
		err = m.pages.Flush() // Unmap alone does not sync
	}
	return errors.Join(err, m.pages.Unmap())
}
