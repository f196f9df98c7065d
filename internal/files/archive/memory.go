package archive

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"

	"gsort/internal/base/sys"
)

// ErrNoRoom reports that a stream's window does not fit.
var ErrNoRoom = errors.New("more memory than is available")

// A Room is the memory that the windows of all open streams share.
type Room struct {
	// Available returns the memory of the whole process.
	Available func() int64
	// Planned, once it is positive, is what the sort's budget has left for the windows.
	Planned int64
	taken   atomic.Int64
	// ProgramThreads, if set, returns how many threads an installed decompressor may use. programs counts those that run.
	ProgramThreads func() int
	programs       atomic.Int64
}

// Most returns the memory that the windows may take.
func (r *Room) Most() int64 {
	if r.Planned > 0 {
		return max(r.Planned, r.Available()/unplannedShare)
	}
	return r.Available() / plannedShare
}

const (
	// smallWindow is a window that is not worth a look at the machine's memory.
	smallWindow = 8 << 20
	// The windows may take a half of the memory. Those that show only after the sort
	// has planned its budget may take an eighth, which any budget leaves.
	plannedShare, unplannedShare = 2, 8
)

// take reserves a window, and returns what gives it back.
func (r *Room) take(window int64) (release func(), err error) {
	release = func() {
		r.taken.Add(-window)
		if window >= smallWindow {
			sys.Collect() // or the next stream's window would lie beside this one
		}
	}
	taken := r.taken.Add(window)
	if taken > smallWindow && taken > r.Most() {
		r.taken.Add(-window)
		return nil, fmt.Errorf("it needs a window of %d MB, which is %w; compress it with a smaller one, or pipe it in", window>>20, ErrNoRoom)
	}
	return release, nil
}

// Window returns how much of its content the decoder of a stream with the given start must keep, where the stream chooses that freely.
func Window(start []byte) int64 {
	switch Format(start) {
	case "zstd":
		var h zstd.Header
		if h.Decode(start) != nil {
			return 0
		}
		if h.SingleSegment {
			h.WindowSize = h.FrameContentSize
		}
		return int64(min(h.WindowSize, 1<<62))
	case "xz":
		return xzDictionary(start)
	}
	return 0
}

// Memory returns about all that decompressing a stream with the given start takes.
func Memory(start []byte) int64 {
	// Each decoder has a buffer on either side, and tables.
	const fixed = 320 << 10
	switch Format(start) {
	case "gzip":
		return fixed
	case "zstd":
		const slack, blockBuffers = 1 << 20, 512 << 10
		return fixed + Window(start) + min(Window(start), slack) + blockBuffers
	case "xz":
		return fixed + Window(start)
	case "bzip2":
		const bytesPerLevel = 4 * 100_000 // a block has 100,000 bytes for each level, and the decoder four bytes for each
		return fixed + bytesPerLevel*int64(min(start[len("BZh")]-'0', 9))
	case "lz4":
		return fixed + lz4Buffers(start)
	}
	return 0
}

// lz4Buffers counts a block as it is stored and as it is decoded, and once more if the next block depends on it.
func lz4Buffers(start []byte) int64 {
	const flagsAt, blockSizeAt, independentBlocks, legacyBlock = 4, 5, 0x20, 8 << 20
	if len(start) <= blockSizeAt || !has(start, 0, lz4Frame) {
		return 2 * legacyBlock
	}
	block := int64(256) << (2 * (start[blockSizeAt] >> 4 & 7))
	if start[flagsAt]&independentBlocks == 0 {
		return 3 * block
	}
	return 2 * block
}
