package spill

import (
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"

	"gsort/internal/base/diag"
	"gsort/internal/base/sys"
)

// A frame is three little-endian uint32 (stored size, plain size, CRC-32C of
// the plain bytes) and the stored bytes, which are zstd if they are fewer.
const (
	frameHeader = 12
	frameBytes  = 32 << 10
)

var errDamaged = errors.New("its content is damaged")

func checksum(b []byte) uint32 { return crc32.Checksum(b, crc32.MakeTable(crc32.Castagnoli)) }

var errNotFrames = errors.New("a run must be written as the frames of an Encoder, not as plain records")

// plainSize returns the length of the records in frames.
func plainSize(frames []byte) (size int64, err error) {
	for len(frames) >= frameHeader {
		stored, plain := frameSizes(frames)
		if stored > plain || plain > frameBytes || stored > int64(len(frames)-frameHeader) {
			break
		}
		size += plain
		frames = frames[frameHeader+stored:]
	}
	if len(frames) > 0 {
		return 0, errNotFrames
	}
	return size, nil
}

func frameSizes(header []byte) (stored, plain int64) {
	return int64(binary.LittleEndian.Uint32(header)), int64(binary.LittleEndian.Uint32(header[4:]))
}

// An Encoder turns records into frames, for one goroutine.
type Encoder struct {
	store  *Store
	zstd   *zstd.Encoder
	frames []byte
}

// NewEncoder returns an Encoder for the store's runs.
func (s *Store) NewEncoder() *Encoder { return &Encoder{store: s} }

// Encode returns the frames of data, which are valid until the next call.
func (e *Encoder) Encode(data []byte) []byte {
	if e.zstd == nil && e.store.compress.Load() {
		// The defaults take 19 MiB per encoder. Only invalid options give an error.
		e.zstd, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(frameBytes),
			zstd.WithEncoderConcurrency(1), zstd.WithLowerEncoderMem(true), zstd.WithEncoderCRC(false))
	}
	out := slices.Grow(e.frames[:0], len(data)+(len(data)/frameBytes+1)*frameHeader)
	for plain := range slices.Chunk(data, frameBytes) {
		start := len(out) + frameHeader
		out = append(out, make([]byte, frameHeader)...)
		if e.zstd != nil {
			out = e.zstd.EncodeAll(plain, out)
		}
		if e.zstd == nil || len(out)-start >= len(plain) {
			out = append(out[:start], plain...)
		}
		binary.LittleEndian.PutUint32(out[start-12:], uint32(len(out)-start))
		binary.LittleEndian.PutUint32(out[start-8:], uint32(len(plain)))
		binary.LittleEndian.PutUint32(out[start-4:], checksum(plain))
	}
	e.frames = out
	return out
}

type frameReader struct {
	run *Run
	// source gives the frames. It is stored, or a program that reads that.
	source, stored io.ReadCloser
	left           int64 // plain bytes in the frames not yet read
	header         [frameHeader]byte
	// hasHeader is set if header is that of the next frame already.
	hasHeader     bool
	packed, plain []byte
	unread        []byte
}

func (r *frameReader) Read(b []byte) (n int, err error) {
	for n < len(b) {
		if len(r.unread) == 0 {
			if r.left == 0 {
				return n, io.EOF
			}
			if n > 0 && len(b)-n < frameBytes { // the next frame would have to be copied
				return n, nil
			}
			if err := r.next(b[n:]); err != nil {
				return n, r.explain(err)
			}
		}
		copied := copy(b[n:], r.unread)
		r.unread = r.unread[copied:]
		n += copied
	}
	return n, nil
}

func (r *frameReader) explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		if err := r.source.Close(); err != nil {
			return err // the decompressor failed
		}
		err = errDamaged
	}
	return diag.Wrap(diag.Textf("read failed: temporary file in %s", diag.QuotedName(r.run.file.dir)), err)
}

// next reads a frame. If that is not compressed and fits the room, it goes there, which saves a copy.
func (r *frameReader) next(room []byte) (err error) {
	if !r.hasHeader {
		if _, err := io.ReadFull(r.source, r.header[:]); err != nil {
			return err
		}
	}
	sum := binary.LittleEndian.Uint32(r.header[8:])
	stored, plain := frameSizes(r.header[:])
	if plain > min(frameBytes, r.left) || stored > plain || stored < plain && r.run.store.decoder == nil {
		return errDamaged
	}
	if stored < plain || stored > int64(len(room)) {
		r.packed = slices.Grow(r.packed[:0], int(stored))
		room = r.packed
	}
	// The same read brings the next frame's header, if there is room.
	wanted := stored
	r.hasHeader = r.left > plain && stored+frameHeader <= int64(len(room))
	if r.hasHeader {
		wanted += frameHeader
	}
	if _, err := io.ReadFull(r.source, room[:wanted]); err != nil {
		return err
	}
	copy(r.header[:], room[stored:wanted])
	r.unread = room[:stored]
	if stored < plain {
		r.plain, err = r.run.store.decoder.DecodeAll(r.unread, slices.Grow(r.plain[:0], int(plain)))
		r.unread = r.plain
	}
	if err != nil || int64(len(r.unread)) != plain || checksum(r.unread) != sum {
		r.unread = nil
		return errDamaged
	}
	r.left -= plain
	return nil
}

func (r *frameReader) Close() error {
	err := r.source.Close()
	if r.left > 0 { // a program that is no longer read dies of that
		err = nil
	}
	err = cmp.Or(err, r.stored.Close())
	sys.PunchHole(r.run.file.File, r.run.offset, r.run.bytes)
	return err
}
