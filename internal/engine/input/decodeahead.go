package input

import (
	"io"
	"sync/atomic"

	"gsort/internal/base/blocks"
	"gsort/internal/base/par"
	"gsort/internal/base/sys"
)

// One thread at a time cuts chunks, and so decompresses. With several compressed files, that thread
// would hold all others up. So the files after the current one are decompressed meanwhile, each by a goroutine.

const (
	// decodedBlockBytes is the unit in which decoded bytes wait, and decodedBlocks how many may wait for each file.
	decodedBlockBytes, decodedBlocks = 512 << 10, 64
	// smallDecoder is the most memory that a decoder may take to be run ahead. That is enough for a window of 8 MB.
	smallDecoder = 10 << 20
)

// A decodedBlock is bytes of an input, and the error that has come after them.
type decodedBlock struct {
	data []byte
	err  error
}

// An aheadDecoder passes on the records that its goroutine has decoded.
type aheadDecoder struct {
	blocks chan decodedBlock
	// spare has used blocks, for all decoders of a set.
	spare   chan []byte
	current decodedBlock
	stopped atomic.Bool
}

// decodeAhead has a goroutine read the stream's records from now on.
func (s *Stream) decodeAhead(spare chan []byte) {
	d := &aheadDecoder{blocks: make(chan decodedBlock, decodedBlocks), spare: spare}
	go d.decode(s.records)
	s.records = &blocks.Reader{Next: d.next}
	s.ahead = d
}

func (d *aheadDecoder) decode(records io.Reader) {
	defer close(d.blocks)
	for err := error(nil); err == nil && !d.stopped.Load(); {
		var data []byte
		select {
		case data = <-d.spare:
		default:
			data = sys.Scratch[byte](0, decodedBlockBytes)
		}
		err = par.Share(func() (err error) {
			for len(data) < cap(data) && err == nil {
				var n int
				n, err = records.Read(data[len(data):cap(data)])
				data = data[:len(data)+n]
			}
			return err
		})
		d.blocks <- decodedBlock{data, err}
	}
}

func (d *aheadDecoder) next() ([]byte, error) {
	if d.current.data != nil {
		select {
		case d.spare <- d.current.data[:0]:
		default:
		}
	}
	d.current = <-d.blocks
	return d.current.data, d.current.err
}

// stop returns once the goroutine no longer reads the stream.
func (d *aheadDecoder) stop() {
	d.stopped.Store(true)
	for range d.blocks {
	}
}

// filesAhead returns how many files are decoded beside the current one. A stated budget has no room for that.
func (s *Set) filesAhead() int {
	options := s.options
	if !options.Decompress || options.AllAtOnce || options.Limits.Memory != 0 {
		return 0
	}
	const budgetShare = 8 // the default budget is half of the memory, so this fits beside it
	fitting := options.Machine.Needs(options.Limits, 0, false).Budget / budgetShare / (decodedBlocks*decodedBlockBytes + smallDecoder)
	return int(min(int64(options.Machine.Threads(options.Limits)-1), fitting))
}

// decodeFollowing starts on the compressed files that follow an input.
func (s *Set) decodeFollowing(index int) {
	if index+1 >= s.wantedEnd {
		return
	}
	for i := index + 1; i <= index+s.filesAhead() && i < s.wantedEnd; i++ {
		if in := s.inputs[i]; !in.Reopens || in.Reserved > smallDecoder {
			return
		}
		stream, err := s.openEarly(i)
		if err != nil {
			return // it shows again when that file's turn comes
		}
		if stream.decoder != nil && stream.ahead == nil {
			if s.spareBlocks == nil {
				s.spareBlocks = make(chan []byte, decodedBlocks)
			}
			stream.decodeAhead(s.spareBlocks)
		}
	}
}
