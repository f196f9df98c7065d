package spill

import (
	"errors"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"syscall"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// A tempFile holds runs one after the other.
type tempFile struct {
	*os.File
	dir string
	// size is where the next run starts.
	size int64
	// streamed is set if the file is written behind and read ahead, in aligned blocks. direct is set while those bypass the page cache.
	streamed bool
	direct   atomic.Bool
}

func newTempFile(dir string) (*tempFile, error) {
	f, err := sys.TempFile(dir)
	return &tempFile{File: f, dir: dir}, diag.Wrap(diag.Textf("cannot create temporary file in %s", diag.QuotedName(dir)), err)
}

// Copy copies an input that must be read twice to a temporary file, in the first of the directories or else in os.TempDir.
// Unless the Closer is nil, it must be closed, also after an error.
func Copy(r io.Reader, dirs []string) (*io.SectionReader, io.Closer, error) {
	file, err := newTempFile(append(slices.Clip(dirs), os.TempDir())[0])
	if err != nil {
		return new(io.SectionReader), nil, err
	}
	size, err := io.Copy(appender{new(Store), file}, r)
	return io.NewSectionReader(file, 0, size), file, err
}

func alignDown(offset int64) int64 { return offset &^ (sys.DirectAlignment - 1) }

func alignUp(offset int64) int64 { return alignDown(offset + sys.DirectAlignment - 1) }

// transfer reads or writes a block. Some file systems refuse direct I/O only when it is tried, and then get the page cache after all.
func (f *tempFile) transfer(call func(block []byte, offset int64) (int, error), block []byte, offset int64) (int, error) {
	wasDirect := f.direct.Load()
	n, err := call(block, offset)
	if wasDirect && errors.Is(err, syscall.EINVAL) && sys.BypassCache(f.File, false) {
		f.direct.Store(false)
		return call(block, offset)
	}
	return n, err
}

func (f *tempFile) writeFailed(err error) error {
	return diag.Wrap(diag.Textf("write failed: temporary file in %s", diag.QuotedName(f.dir)), err)
}
