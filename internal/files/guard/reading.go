package guard

import (
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// ErrRewritten reports that the bytes which were read of a file are not all from one version of it.
var ErrRewritten = errors.New("the file was changed while it was being read, other than by appending")

// A Reading remembers what has been read of a regular file, to prove at the end that no one has rewritten it meanwhile.
//
// That proof is one call of stat if the file's times have not moved. If they have, it may only have been
// appended to or touched, which is no reason to fail. So the bytes are read again, and their checksums compared.
type Reading struct {
	opened sys.Stamp
	// fresh is set if the file was so new that a further change might get the same time.
	fresh bool

	lock  sync.Mutex
	spans []span
}

// A span is a range of the file, with the CRC-32 of the bytes that were read there.
type span struct {
	from, to int64
	sum      uint32
}

// A file system's clock ticks with the kernel's timer, or every two seconds where it has no fractions.
const fineTick, coarseTick = 10 * time.Millisecond, 2 * time.Second

// StartReading must be called before the file is checked, so that no change can fall between the two.
func StartReading(f *os.File) (*Reading, error) {
	stamp, err := sys.StampOf(f)
	tick := fineTick
	if stamp.Modified%int64(time.Second) == 0 {
		tick = coarseTick
	}
	age := time.Since(time.Unix(0, stamp.Modified))
	return &Reading{opened: stamp, fresh: stamp.Stored && age.Abs() < tick}, err
}

// Add notes bytes that have been read at an offset. Threads may call it at the same time, in any order.
func (r *Reading) Add(offset int64, data []byte) {
	if len(data) == 0 {
		return
	}
	added := span{offset, offset + int64(len(data)), crc32.ChecksumIEEE(data)}
	r.lock.Lock()
	defer r.lock.Unlock()
	if before, ok := r.take(func(s span) bool { return s.to == added.from }); ok {
		added = before.joined(added)
	}
	if after, ok := r.take(func(s span) bool { return s.from == added.to }); ok {
		added = added.joined(after)
	}
	r.spans = append(r.spans, added)
}

// take removes the first span that matches, and returns it.
func (r *Reading) take(matches func(span) bool) (found span, ok bool) {
	i := slices.IndexFunc(r.spans, matches)
	if i < 0 {
		return found, false
	}
	found = r.spans[i]
	r.spans = slices.Delete(r.spans, i, i+1)
	return found, true
}

func (s span) joined(next span) span {
	return span{s.from, next.to, joinChecksums(s.sum, next.sum, next.to-next.from)}
}

// End returns the size of the version of the file that was read. What lies beyond was appended too late.
func (r *Reading) End() int64 {
	end := r.opened.Size
	for _, s := range r.spans {
		end = max(end, s.to)
	}
	return end
}

// MayHaveChanged is false if the file's size and times show that no one has written to it.
func (r *Reading) MayHaveChanged(f *os.File) bool {
	now, err := sys.StampOf(f)
	return err != nil || now != r.opened || r.fresh
}

// Verify fails unless the file is whole, and still has all the bytes that were read. It must follow the last Add.
// f may be any descriptor of the file that can be read, and the name is for messages.
func (r *Reading) Verify(f *os.File, name string) error {
	if !r.MayHaveChanged(f) {
		return nil
	}
	if sys.IsBeingSorted(f) {
		return ErrBusy
	}
	now, err := sys.StampOf(f)
	if err != nil {
		return err
	}
	if now.Size < r.opened.Size {
		return ErrRewritten
	}
	// A sort in place that has stalled leaves the same scrambled bytes for both reads, so the seal is looked for on either side.
	if err := CheckContent(f, name); err != nil {
		return err
	}
	for _, s := range r.spans {
		sum, size, err := Checksum(io.NewSectionReader(f, s.from, s.to-s.from))
		if err != nil {
			return diag.File("read failed", name, err)
		}
		if sum != s.sum || size != s.to-s.from {
			return ErrRewritten
		}
	}
	return CheckContent(f, name)
}
