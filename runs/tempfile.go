package runs

import (
	"errors"
	"io"
	"os"
	"sync"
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
	// streamed is set once the file is written behind and read ahead, in aligned blocks. direct is set while those bypass the page cache.
	streamed bool
	direct   atomic.Bool
	// cachedReaders counts the open runs that are read at any offset. The file must not be streamed while there is one.
	cachedReaders atomic.Int64
}

// A cachedReader reads a run through the page cache.
type cachedReader struct {
	io.Reader
	release func()
}

func (r cachedReader) Close() error {
	r.release()
	return nil
}

func (f *tempFile) openCached(offset, size int64) io.ReadCloser {
	f.cachedReaders.Add(1)
	return cachedReader{io.NewSectionReader(f, offset, size), sync.OnceFunc(func() { f.cachedReaders.Add(-1) })}
}

func alignDown(offset int64) int64 { return offset &^ (sys.DirectAlignment - 1) }

func alignUp(offset int64) int64 { return alignDown(offset + sys.DirectAlignment - 1) }

// stream switches the file to aligned blocks, and past the page cache where its file system allows.
func (f *tempFile) stream() {
	if !f.streamed {
		f.streamed = true
		f.direct.Store(sys.BypassCache(f.File, true))
	}
}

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
