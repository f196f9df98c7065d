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

// A Copy is a temporary file for an input that must be read twice. Its errors name its directory.
type Copy struct {
	io.ReaderAt
	io.Closer
	file *tempFile
}

// NewCopy returns an empty Copy in the first of the directories, or else in os.TempDir.
func NewCopy(dirs []string) (*Copy, error) {
	file, err := newTempFile(append(slices.Clip(dirs), os.TempDir())[0])
	if err != nil {
		return nil, err
	}
	return &Copy{file, file, file}, nil
}

func (c *Copy) Write(data []byte) (int, error) {
	n, err := c.file.Write(data)
	return n, c.file.writeFailed(err)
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
