package spill

import (
	"errors"
	"os"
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
