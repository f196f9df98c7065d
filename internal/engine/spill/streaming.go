package spill

import (
	"cmp"
	"io"
	"time"

	"gsort/internal/base/blocks"
	"gsort/internal/base/sys"
)

// Once the runs have filled their share of the page cache, going through the cache only costs: each byte is copied once more, and
// pushes another program's data out. Later runs are written and read directly. The cache no longer hides the disk's delay, so
// a goroutine writes one block while the next is filled, and reads one while the last is used up.

// A transferred is a block that has been written or read, or has failed to.
type transferred struct {
	block []byte
	err   error
}

// A behindWriter appends one run to a streamed file.
type behindWriter struct {
	store *Store
	file  *tempFile
	// filling is the block for the next bytes, which goes to offset.
	filling []byte
	offset  int64
	// toWrite takes full blocks to the goroutine, and written brings each back. underWay counts those in between.
	toWrite  chan []byte
	written  chan transferred
	underWay int
}

// blocksBehind is how many blocks the memory for writing is divided into.
const blocksBehind = 4

func (s *Store) newBehindWriter(file *tempFile) *behindWriter {
	for len(s.idleBlocks) < blocksBehind {
		s.idleBlocks = append(s.idleBlocks, sys.Aligned(int(alignUp(int64(s.options.BehindBytes/blocksBehind+1)))))
	}
	w := &behindWriter{store: s, file: file, offset: file.size, toWrite: make(chan []byte, blocksBehind), written: make(chan transferred, blocksBehind)}
	go w.writeAll(file.size)
	return w
}

func (w *behindWriter) writeAll(offset int64) {
	for block := range w.toWrite {
		start := time.Now()
		_, err := w.file.transfer(w.file.WriteAt, block, offset)
		if !w.file.direct.Load() {
			sys.Evict(w.file.File, 0, offset+int64(len(block)))
		}
		w.store.noteWrite(len(block), time.Since(start))
		offset += int64(len(block))
		w.written <- transferred{block, w.file.writeFailed(err)}
	}
}

// reclaim waits for the oldest block that is under way.
func (w *behindWriter) reclaim() error {
	done := <-w.written
	w.underWay--
	w.store.idleBlocks = append(w.store.idleBlocks, done.block)
	return done.err
}

func (w *behindWriter) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		if w.filling == nil {
			if err := w.takeBlock(); err != nil {
				return 0, err
			}
		}
		n := min(len(rest), cap(w.filling)-len(w.filling))
		w.filling = append(w.filling, rest[:n]...)
		rest = rest[n:]
		if len(w.filling) == cap(w.filling) {
			w.send()
		}
	}
	w.file.size += int64(len(data))
	return len(data), nil
}

func (w *behindWriter) takeBlock() error {
	idle := &w.store.idleBlocks
	if len(*idle) == 0 {
		if err := w.reclaim(); err != nil {
			return err
		}
	}
	w.filling = (*idle)[len(*idle)-1][:0]
	*idle = (*idle)[:len(*idle)-1]
	return nil
}

// send hands the block over, padded to a size that can be written directly.
func (w *behindWriter) send() {
	w.toWrite <- w.filling[:alignUp(int64(len(w.filling)))]
	w.filling = nil
	w.underWay++
}

// Close returns once all is written, with the first error.
func (w *behindWriter) Close() (err error) {
	if w.filling != nil {
		w.send()
	}
	close(w.toWrite)
	for w.underWay > 0 {
		err = cmp.Or(err, w.reclaim())
	}
	return err
}

// An aheadReader reads one run of a streamed file.
type aheadReader struct {
	blocks.Reader
	file *tempFile
	// The next block is read at offset. The run lies between start and end.
	offset, start, end int64
	// current is the block that is in use. next brings the other once it is read; it is nil if no read is under way.
	current []byte
	next    chan transferred
}

func newAheadReader(file *tempFile, start, size int64, memory int) *aheadReader {
	r := &aheadReader{file: file, offset: alignDown(start), start: start, end: start + size}
	blockBytes := int(alignUp(min(int64(memory/2+1), r.end-r.offset)))
	r.Next = r.nextBlock
	r.current = sys.Aligned(blockBytes)
	r.readInto(sys.Aligned(blockBytes))
	return r
}

// readInto starts to read the next block, if the run has one.
func (r *aheadReader) readInto(block []byte) {
	r.next = nil
	if r.offset >= r.end {
		return
	}
	offset, wanted := r.offset, min(int64(cap(block)), r.end-r.offset)
	next := make(chan transferred, 1)
	r.next = next
	r.offset += wanted
	go func() {
		n, err := r.file.transfer(r.file.ReadAt, block[:alignUp(wanted)], offset)
		if int64(n) >= wanted { // the file may end within the padding
			err = nil
		}
		if !r.file.direct.Load() {
			sys.Evict(r.file.File, offset, wanted)
		}
		next <- transferred{block[:wanted], err}
	}()
}

func (r *aheadReader) nextBlock() ([]byte, error) {
	if r.next == nil {
		return nil, io.EOF
	}
	done := <-r.next
	r.next = nil
	if done.err != nil {
		return nil, done.err
	}
	blockOffset := r.offset - int64(len(done.block))
	r.readInto(r.current)
	r.current = done.block
	return done.block[max(r.start-blockOffset, 0):], nil
}

// Close waits for a read that is under way.
func (r *aheadReader) Close() error {
	if r.next != nil {
		<-r.next
		r.next = nil
	}
	return nil
}
